// Simulated annealing by short moves. It only proposes branching nodes, and the tree on them is then built
// and weighed exactly. So it works on 64-bit lengths, whatever the type of the graph's.
#pragma once

#include <bit>

#include "moving_tree.hpp"

namespace steiner {

class Annealing {
 public:
  Annealing(const Graph<Rough>& graph, const Tree<Rough>& start, Random random, Meter& meter)
      : graph_(graph), random_(random), meter_(meter), tree_(graph, start, meter), reached_(graph.size) {
    // The lower quartile is the scale of a move even where all terminals hang from long edges.
    std::vector<Rough> lengths;
    for (int edge : start.edges) {
      if (graph.edges[edge].length > 0) lengths.push_back(graph.edges[edge].length);
    }
    if (!lengths.empty()) scale_ = lengths[lengths.size() / 4], longest_ = lengths.back();
  }

  // The branching nodes of the lightest tree met. The heat falls evenly to 0.
  Nodes run(std::int64_t work) {
    const std::int64_t end = meter_.work() + work;
    Rough least = tree_.weight();
    Nodes best = branches();
    while (meter_.work() < end) {
      for (int step = 0; step < graph_.size && meter_.work() < end; ++step) {
        const Rough left = (end - meter_.work()) / (work / 1024 + 1);
        const Node v = random_.below(graph_.size);
        move(v, scale_ * kHeat / 100 * left / 1024 * exponential() / 16);
      }
      if (tree_.weight() <= least) least = tree_.weight(), best = branches();
    }
    return best;
  }

 private:
  using Stretch = MovingTree::Stretch;
  static constexpr int kHeat = 15;                        // at the start, in percent of a short edge
  static constexpr int kMostArcs = 512, kMostPaths = 16;  // from the start of one search

  struct Reach {
    std::int64_t search = 0;
    Rough distance;
    Node from;
  };

  Nodes branches() const {
    Nodes found;
    for (Node v = 0; v < graph_.size; ++v) {
      if (tree_.is_branch(v)) found.push_back(v);
    }
    return found;
  }

  // Roughly exponential, with a mean of 16.
  int exponential() { return 11 * std::countr_zero(1u << 20 | random_.below(1 << 20)) + random_.below(11); }

  // Tries one move at `v`, and keeps it if the tree gets heavier by at most `allowance`.
  void move(Node v, Rough allowance) {
    meter_.add(8);
    const Rough limit = tree_.weight() + allowance;
    if (tree_.is_branch(v) && random_.below(4)) {
      remove(v, limit);
    } else {
      const Node weakest = connect(v);
      if (tree_.degree(v) == 1 && !graph_.is_terminal[v]) return tree_.take_back();
      if (tree_.weight() > limit && weakest != kNone && tree_.is_branch(weakest)) remove(weakest, limit);
    }
    tree_.weight() <= limit ? tree_.keep() : tree_.take_back();
  }

  // Gives `v` new paths to the tree, each in place of a stretch that is about as long or longer.
  // Returns a branching node that this has left with few edges, or kNone.
  Node connect(Node v) {
    // An edge counts as longer at a branching node of low degree: without it, that node may go next.
    const Rough bonus = scale_ * random_.below(60) / 100;
    const auto extra = [&](Node u, int degree) {
      return graph_.is_terminal[u] || u == v ? 0 : bonus / std::max(1, degree - 2);
    };
    Node weakest = kNone;
    int paths = 0, few = 5;
    explore(v, longest_ << random_.below(2), [&](Node end) {
      if (!tree_.holds(v)) return hang_path(v, end, end), false;
      const Node fork = fork_of(end);
      if (tree_.adjacent(fork, end)) return false;
      Stretch best{};
      Rough most = -1;
      tree_.for_stretches(fork, end, [&](const Stretch& stretch) {
        if (stretch.length + 2 * bonus < most) return;
        Rough worth = stretch.length + random_.below(16);
        for (Node u : {stretch.low, stretch.high}) {
          worth += extra(u, tree_.degree(u) + (u == fork || u == end));
        }
        if (worth > most) most = worth, best = stretch;
      });
      if (most >= reached_[end].distance - reached_[fork].distance + extra(end, tree_.degree(end) + 1)) {
        exchange(best, fork, end);
        for (Node u : {best.low, best.high}) {
          if (u != v && tree_.is_branch(u) && tree_.degree(u) < few) few = tree_.degree(u), weakest = u;
        }
      }
      return ++paths == kMostPaths || !tree_.holds(v);
    });
    return weakest;
  }

  // Joins the key neighbours of the branch `v` in other ways, while the weight may still end within `limit`.
  void remove(Node v, Rough limit) {
    ends_.clear();
    Rough doomed = tree_.key_paths(v, ends_);
    for (int i = 1; i < std::ssize(ends_); ++i) std::swap(ends_[i], ends_[random_.below(i + 1)]);
    // Leaves have the least choice, so a hopeless move fails soonest on them.
    for (int i = 0, leaves = 0; i < std::ssize(ends_); ++i) {
      if (tree_.degree(ends_[i]) == 1) std::swap(ends_[i], ends_[leaves++]);
    }
    int failures = 0;
    for (Node start : ends_) {
      if (!tree_.holds(v)) return;
      if (!tree_.holds(start)) continue;
      const bool moved = explore(start, limit + doomed - tree_.weight(), [&](Node end) {
        const Node fork = fork_of(end);
        if (end == v || tree_.adjacent(fork, end)) return false;
        Stretch found{kNone, kNone, -1, kNone};
        tree_.for_stretches(fork, end, [&](const Stretch& stretch) {
          if (stretch.length > found.length && tree_.passes(stretch, v)) found = stretch;
        });
        if (found.low == kNone) return false;
        doomed -= found.length;
        return exchange(found, fork, end), true;
      });
      if (!moved && ++failures > 1) return;
    }
  }

  // Dijkstra's method from `start`, outside the tree and for a few arcs only. It calls `meet` for each node
  // of the tree within `radius`, nearest first, and returns true as soon as that does.
  template <class Meet>
  bool explore(Node start, Rough radius, Meet meet) {
    queue_.clear();
    reached_[start] = {++search_, 0, kNone};
    int arcs = 12 << random_.below(4);
    const auto scan = [&](Node v, int most) {
      for (const auto& arc : graph_.around(v)) {
        const Rough further = reached_[v].distance + arc.length;
        if (further > radius || most-- == 0) break;
        Reach& reach = reached_[arc.head];
        meter_.add(2), --arcs;
        if (reach.search == search_ && reach.distance <= further) continue;
        if (arcs <= 0 && !tree_.holds(arc.head)) continue;
        reach = {search_, further, v};
        // Ties go to the tree, and otherwise by chance.
        queue_.push({further, random_.below(1 << 16) - (tree_.holds(arc.head) << 16), arc.head});
      }
    };
    scan(start, kMostArcs);
    while (!queue_.empty()) {
      meter_.add(4);
      const auto [distance, chance, v] = queue_.pop();
      if (distance > reached_[v].distance) continue;
      if (tree_.holds(v)) {
        if (meet(v)) return true;
      } else if (arcs > 0) {
        scan(v, 16 + arcs);
      }
    }
    return false;
  }

  // Where the path that was found to `end` last leaves the tree; its start if it never does.
  Node fork_of(Node end) const {
    Node v = reached_[end].from;
    while (!tree_.holds(v) && reached_[v].from != kNone) v = reached_[v].from;
    return v;
  }

  // Adds the path that was found from `fork` to `end`, hanging from `top`, which is one of them.
  void hang_path(Node fork, Node end, Node top) {
    for (Node v = end; v != fork; v = reached_[v].from) {
      const Node from = reached_[v].from;
      const Rough length = reached_[v].distance - reached_[from].distance;
      top == end ? tree_.hang(from, v, length) : tree_.hang(v, from, length);
    }
  }

  void exchange(const Stretch& stretch, Node fork, Node end) {
    tree_.cut(stretch);
    hang_path(fork, end, stretch.start == fork ? end : fork);
  }

  const Graph<Rough>& graph_;
  Random random_;
  Meter& meter_;
  MovingTree tree_;
  Rough scale_ = 0, longest_ = 0;
  std::vector<Reach> reached_;
  std::int64_t search_ = 0;
  Queue<Rough> queue_;
  Nodes ends_;
};

}  // namespace steiner
