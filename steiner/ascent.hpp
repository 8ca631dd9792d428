// A lower bound by Wong's dual ascent.
//
// Direct a tree away from one terminal, the root. It enters every set of nodes that holds a terminal and not
// the root. So if such sets are given prices, and no arc is shorter than the prices of the sets that it
// enters, then no tree is lighter than the sum of the prices. What is left of an arc's length is its slack.
#pragma once

#include <limits>

#include "graph.hpp"

namespace steiner {

template <class Length>
class Ascent {
 public:
  // The priced sets around one terminal, which are nested. A node's depth is the price of those that hold it.
  struct Moat {
    Nodes nodes;
    std::vector<Length> depths;
  };

  Length bound = 0;
  std::vector<Moat> moats;  // by terminal

  // The terminals must be connected.
  Ascent(const Graph<Length>& graph, Node root, Meter& meter)
      : graph_(graph),
        root_(root),
        meter_(meter),
        groups_(graph.size),
        state_(graph.size),
        distance_(graph.size) {
    meter.add(graph.arcs.size());
    for (const auto& arc : graph.arcs) slack_.push_back(arc.length);
    for (int number = 0; Node terminal : graph.terminals) {
      moats.push_back({{terminal}, {Length(0)}});
      if (terminal != root) turns_.push({graph.degree(terminal), number});
      ++number;
    }
  }

  Node root() const { return root_; }
  bool finished() const { return turns_.empty(); }

  // Goes on until the bound reaches `goal` or the meter `limit`, or no price can rise.
  void run(const Length& goal, std::int64_t limit) {
    // Sets with few entering arcs go first, as they use up the least slack. A turn lasts until the set has
    // a quarter more than the next in line, so each terminal has logarithmically many turns.
    while (!finished() && bound < goal && meter_.work() < limit) {
      const int number = turns_.pop().item;
      const auto most = finished() ? std::numeric_limits<std::int64_t>::max() : turns_.top().key * 5 / 4;
      const std::int64_t entering = grow(moats[number], most);
      if (entering != kNone) turns_.push({entering, number});
    }
  }

  // Of each arc, at twice the number of its edge, plus 1 if it leads to the greater node.
  std::vector<Length> slacks() const {
    std::vector<Length> found(slack_.size());
    for (Node head = 0; head < graph_.size; ++head) {
      for (int at = graph_.first_arc[head]; at < graph_.first_arc[head + 1]; ++at) {
        found[2 * graph_.arcs[at].edge + (graph_.arcs[at].head < head)] = slack_[at];
      }
    }
    return found;
  }

  // The nodes that the root reaches without slack. Once the ascent is finished, all terminals are there.
  std::vector<char> tight() const {
    const std::vector<Length> slack = slacks();
    std::vector<char> reached(graph_.size);
    reached[root_] = true;
    for (Nodes stack{root_}; !stack.empty();) {
      const Node tail = stack.back();
      stack.pop_back();
      for (const auto& arc : graph_.around(tail)) {
        if (reached[arc.head] || Length(0) < slack[2 * arc.edge + (tail < arc.head)]) continue;
        reached[arc.head] = true;
        stack.push_back(arc.head);
      }
    }
    return reached;
  }

 private:
  enum State : char { kFar, kQueued, kInside };

  // Prices the balls around a moat, with slacks as lengths, until more than `most` arcs enter the ball.
  // Returns about how many do, or kNone if the ball first meets another group, which the terminal then joins.
  std::int64_t grow(Moat& moat, std::int64_t most) {
    std::int64_t entering = 0;
    Length radius = 0;
    for (Node v : moat.nodes) state_[v] = kInside, distance_[v] = 0;
    for (Node v : moat.nodes) entering += scan(v);
    while (true) {
      const Entry<Length> next = queue_.pop();
      const Node v = next.item;
      if (state_[v] == kInside) continue;
      if (radius < next.key && entering > most) break;
      radius = next.key;
      if (graph_.is_terminal[v] && groups_.join(v, moat.nodes[0])) {
        entering = kNone;
        break;
      }
      if (graph_.degree(v) > most) {  // a hub waits, or every terminal would go through its arcs at once
        entering = std::max<std::int64_t>(entering, graph_.degree(v));
        break;
      }
      state_[v] = kInside;
      moat.nodes.push_back(v), moat.depths.push_back(0);
      entering += 2 * scan(v) - graph_.degree(v);
    }
    charge(moat, radius);
    for (Node v : moat.nodes) state_[v] = kFar;
    for (Node v : queued_) state_[v] = kFar;
    meter_.add(Queue<Length>::kWork * queued_.size());
    queued_.clear(), queue_.clear();
    return entering;
  }

  // Queues the tails of the arcs that enter the ball at `v`, and returns their number.
  int scan(Node v) {
    meter_.add(2 * graph_.degree(v));
    int outside = 0;
    for (int at = graph_.first_arc[v]; at < graph_.first_arc[v + 1]; ++at) {
      const Node tail = graph_.arcs[at].head;
      if (state_[tail] == kInside) continue;
      ++outside;
      const Length further = distance_[v] + slack_[at];
      if (state_[tail] == kQueued && !(further < distance_[tail])) continue;
      if (state_[tail] == kFar) queued_.push_back(tail);
      state_[tail] = kQueued, distance_[tail] = further;
      queue_.push({further, tail});
    }
    return outside;
  }

  void charge(Moat& moat, const Length& radius) {
    bound = bound + radius;
    for (int member = 0; Node v : moat.nodes) {
      Length& depth = moat.depths[member++];
      if (!(distance_[v] < radius)) break;
      depth = depth + radius - distance_[v];
      for (int at = graph_.first_arc[v]; at < graph_.first_arc[v + 1]; ++at) {
        const Node tail = graph_.arcs[at].head;
        const Length& outer = state_[tail] == kInside ? distance_[tail] : radius;
        if (distance_[v] < outer) slack_[at] = slack_[at] - (outer - distance_[v]);
      }
    }
  }

  const Graph<Length>& graph_;
  Node root_;
  Meter& meter_;
  std::vector<Length> slack_;  // in the order of the graph's arcs, each of which stands for its reverse
  Queue<std::int64_t> turns_;
  // In each group, the root or one terminal that still has turns reaches all the rest without slack.
  Components groups_;
  // The ball of one turn.
  std::vector<State> state_;
  std::vector<Length> distance_;
  Nodes queued_;
  Queue<Length> queue_;
};

}  // namespace steiner
