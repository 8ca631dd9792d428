// A Steiner tree that hangs from a terminal, and changes by exchanges that can be taken back. Each costs
// time in proportion to the cycle that it closes, whatever the size of the tree.
//
// A key node is a terminal or has degree 3 or more. A key path joins two key nodes and has none inside.
#pragma once

#include "graph.hpp"

namespace steiner {

using Rough = std::int64_t;  // a length, scaled and perhaps rounded

class MovingTree {
 public:
  // The part of a key path that lies on a cycle, from `low` up to `high`.
  struct Stretch {
    Node low, high;
    Rough length;
    Node start;  // the end of the cycle's new path that lies below it
  };

  MovingTree(const Graph<Rough>& graph, const Tree<Rough>& tree, Meter& meter)
      : graph_(graph), meter_(meter), links_(graph.size), seen_(graph.size) {
    std::vector<char> used(graph.edges.size());
    for (int edge : tree.edges) used[edge] = true;
    for (Node terminal : graph.terminals) links_[terminal].terminal = true;
    for (Nodes stack{graph.terminals[0]}; !stack.empty();) {
      const Node v = stack.back();
      stack.pop_back();
      for (const auto& arc : graph.around(v)) {
        if (std::exchange(used[arc.edge], false)) hang(arc.head, v, arc.length), stack.push_back(arc.head);
      }
    }
    keep();
  }

  Rough weight() const { return weight_; }
  int degree(Node v) const { return links_[v].degree; }
  bool holds(Node v) const { return degree(v) > 0; }
  bool is_branch(Node v) const { return degree(v) > 2 && !links_[v].terminal; }
  bool is_key(Node v) const { return degree(v) > 2 || links_[v].terminal; }
  bool adjacent(Node a, Node b) const { return links_[a].parent == b || links_[b].parent == a; }

  bool passes(const Stretch& stretch, Node v) const {
    Node at = stretch.low;
    while (at != v && at != stretch.high) at = links_[at].parent;
    return at == v;
  }

  void keep() { log_.clear(), kept_weight_ = weight_; }

  void take_back() {
    for (; !log_.empty(); log_.pop_back()) links_[log_.back().first] = log_.back().second;
    weight_ = kept_weight_;
  }

  // `child` has no parent.
  void hang(Node child, Node parent, Rough length) {
    Link& link = change(child);
    link.parent = parent, link.length = length, ++link.degree;
    ++change(parent).degree;
    weight_ += length;
  }

  // Takes out a stretch, and turns the part that falls off so that `stretch.start` is its top.
  void cut(const Stretch& stretch) {
    for (Node v = stretch.low; v != stretch.high;) v = unhang(v);
    Node below = kNone;
    Rough length = 0;
    for (Node v = stretch.start; v != kNone;) {
      Link& link = change(v);
      std::swap(link.length, length);
      const Node above = std::exchange(link.parent, below);
      below = std::exchange(v, above);
    }
  }

  // Calls `visit` for each stretch of the tree's path between two different nodes.
  template <class Visit>
  void for_stretches(Node a, Node b, Visit visit) {
    const Node top = meeting(a, b);
    for (Node start : {a, b}) {
      Stretch stretch{start, start, 0, start};
      while (stretch.high != top) {
        stretch.length += links_[stretch.high].length;
        stretch.high = links_[stretch.high].parent;
        if (stretch.high != top && !is_key(stretch.high)) continue;
        visit(stretch);
        stretch.low = stretch.high, stretch.length = 0;
      }
    }
  }

  // Adds to `ends` the far end of each key path from `v`, and returns the length of those paths.
  Rough key_paths(Node v, Nodes& ends) const {
    Rough length = 0;
    meter_.add(graph_.degree(v));
    for (const auto& arc : graph_.around(v)) {
      if (!adjacent(v, arc.head)) continue;
      Node before = v, at = arc.head;
      for (length += arc.length; !is_key(at);) {
        meter_.add(graph_.degree(at));
        const auto onward = [&](const auto& next) { return next.head != before && adjacent(at, next.head); };
        const auto& next = *std::ranges::find_if(graph_.around(at), onward);
        length += next.length;
        before = std::exchange(at, next.head);
      }
      ends.push_back(at);
    }
    return length;
  }

 private:
  struct Link {
    Node parent = kNone;
    int degree : 31 = 0;
    unsigned terminal : 1 = false;
    Rough length = 0;  // to the parent
  };

  Link& change(Node v) {
    log_.emplace_back(v, links_[v]);
    return links_[v];
  }

  Node unhang(Node child) {
    Link& link = change(child);
    --link.degree, --change(link.parent).degree;
    weight_ -= link.length;
    return std::exchange(link.parent, kNone);
  }

  // The lowest common ancestor. Both climb in turn, so neither goes far past it.
  Node meeting(Node a, Node b) {
    ++visit_;
    for (int steps = 0;; ++steps, std::swap(a, b)) {
      if (a == kNone) continue;
      if (std::exchange(seen_[a], visit_) == visit_) return meter_.add(steps), a;
      a = links_[a].parent;
    }
  }

  const Graph<Rough>& graph_;  // simple
  Meter& meter_;
  std::vector<Link> links_;
  std::vector<std::pair<Node, Link>> log_;
  Rough weight_ = 0, kept_weight_ = 0;
  std::vector<std::int64_t> seen_;
  std::int64_t visit_ = 0;
};

}  // namespace steiner
