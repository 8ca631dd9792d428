// The nested blossoms, their duals, and the matching between the outermost ones.
//
// A unit is an outermost blossom, or a vertex in none. It is named by one of its vertices. When blossoms
// merge or part, the largest keeps its name, so only the vertices of the others are visited.
// Nothing is matched inside a unit until `match_inside` is asked: any of its vertices can be the base.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "snapshot.hpp"

namespace parity::matching {

using Unit = Vertex;

// The rate at which a unit's duals follow the clock.
enum Label : int { kMinus = -1, kFree = 0, kPlus = 1 };

// One of a cycle of units, and the arc to the next.
struct Member {
  Unit unit;
  Arc link;
};

template <class Dual>
class Blossoms {
 public:
  explicit Blossoms(const Graph<Dual>& graph)
      : graph_(graph), vertices_(graph.size()), units_(graph.size()), rims_(graph.size()) {
    nodes_.reserve(graph.size() + graph.size() / 2);
    for (Vertex v = 0; v < graph.size(); ++v) {
      vertices_[v].unit = units_[v].top = rims_[v].before = rims_[v].after = v;
      nodes_.push_back({.name = v, .peak = v});
    }
  }

  Blossoms(const Graph<Dual>& graph, const Snapshot<Dual>& from) : Blossoms(graph) {
    const Vertex n = graph.size();
    for (Vertex v = 0; v < n; ++v) vertices_[v].own = from.duals.y[v];
    std::vector<Node> first_child(from.duals.z.size());
    for (Node node = 0; node < std::ssize(from.next); ++node) {
      if (from.duals.parents[node] != kNone) first_child[from.duals.parents[node]] = node;
    }
    std::vector<Member> cycle;
    for (std::size_t b = 0; b < first_child.size(); ++b, cycle.clear()) {
      for (Node child = first_child[b]; cycle.empty() || child != first_child[b]; child = from.next[child])
        cycle.push_back({nodes_[child].name, from.links[child]});
      nodes_[units_[shrink(cycle)].top].z = from.duals.z[b];
    }
    for (Arc arc : from.mates) {
      if (arc != kNone && unit(graph.tail(arc)) != unit(graph.head(arc))) match(arc);
    }
  }

  // ---- Units and their duals

  Unit unit(Vertex v) const { return vertices_[v].unit; }
  void expect(Vertex v) const { prefetch(&vertices_[v]); }
  bool is_blossom(Unit u) const { return units_[u].top != u; }
  Label label(Unit u) const { return vertices_[u].label; }
  Vertex peak(Unit u) const { return nodes_[units_[u].top].peak; }  // its vertex of highest y

  const Dual& now() const { return now_; }
  void advance(const Dual& time) { now_ = stored(time); }
  Dual y(Vertex v) const { return vertices_[v].own + offset(unit(v)); }
  Dual z(Unit u) const { return nodes_[units_[u].top].z + offset(u); }

  // Of an edge between two units.
  Dual slack(Arc arc) const { return graph_.cost(arc) - y(graph_.tail(arc)) - y(graph_.head(arc)); }

  // Adds to the y of its vertices and to its z, which leaves the slacks inside it as they are.
  void lift(Unit u, const Dual& amount) { vertices_[u].shift = stored<Dual>(vertices_[u].shift + amount); }

  void relabel(Unit u, Label label) {
    lift(u, Dual(std::exchange(vertices_[u].label, label) - label) * now_);
  }

  // ---- The matching

  Arc mate(Unit u) const { return units_[u].mate; }  // an arc out of u, or kNone if u is exposed
  bool is_exposed(Unit u) const { return mate(u) == kNone; }
  Unit partner(Unit u) const { return unit(graph_.head(mate(u))); }
  void set_mate(Unit u, Arc arc) { units_[u].mate = arc; }

  void match(Arc arc) {
    set_mate(unit(graph_.tail(arc)), arc);
    set_mate(unit(graph_.head(arc)), reverse(arc));
  }

  void unmatch(Unit u) {
    if (!is_exposed(u)) set_mate(partner(u), kNone);
    set_mate(u, kNone);
  }

  // Calls `take(v, arc)` for each vertex of a unit. If the unit is exposed, its peak stays single.
  template <class Take>
  void match_inside(Unit u, Take take) {
    const Vertex base = is_exposed(u) ? peak(u) : graph_.tail(mate(u));
    take(base, mate(u));
    if (!is_blossom(u)) return;
    for (pending_.assign(1, {units_[u].top, base}); !pending_.empty();) {
      auto [outer, inner] = pending_.back();
      for (pending_.pop_back(); inner != outer; inner = nodes_[inner].parent) {
        for (Node a = nodes_[inner].next; a != inner; a = nodes_[nodes_[a].next].next) {
          for (auto [node, arc] : {std::pair(a, nodes_[a].link), {nodes_[a].next, reverse(nodes_[a].link)}}) {
            take(graph_.tail(arc), arc);
            pending_.emplace_back(node, graph_.tail(arc));
          }
        }
      }
    }
  }

  // ---- Blossoms

  // Makes one unit of an odd cycle of units with one label. It takes the mate of the first.
  Unit shrink(std::span<const Member> cycle) {
    const auto size_of = [&](const Member& member) { return nodes_[units_[member.unit].top].size; };
    const Unit kept = std::ranges::max_element(cycle, {}, size_of)->unit;
    const Node node = nodes_.take();
    Record made{.z = stored<Dual>(-offset(kept)), .name = kept, .peak = peak(cycle[0].unit), .size = 0};
    made.largest = units_[kept].top;
    for (std::size_t i = 0; i < cycle.size(); ++i) {
      const Unit u = cycle[i].unit;
      Record& child = nodes_[units_[u].top];
      if (is_blossom(u)) child.z = stored(z(u));
      child.parent = node;
      child.next = units_[cycle[(i + 1) % cycle.size()].unit].top;
      child.link = cycle[i].link;
      made.size += child.size;
      if (i > 0) join_rims(made.peak, child.peak);
      if (y(made.peak) < y(child.peak)) made.peak = child.peak;
      if (u == kept) continue;
      const Dual difference = offset(u) - offset(kept);
      for_each_vertex(units_[u].top, [&](Vertex v) {
        vertices_[v].own = stored<Dual>(vertices_[v].own + difference);
        vertices_[v].unit = kept;
      });
    }
    nodes_[node] = std::move(made);
    units_[kept] = {node, mate(cycle[0].unit)};
    return kept;
  }

  // Parts a blossom whose z is 0 into its cycle, which starts at the unit of `base`. That unit takes the
  // blossom's mate, the others are matched in pairs, and all keep its label.
  void open(Unit u, Vertex base, std::vector<Member>& cycle) {
    const Node node = units_[u].top;
    const Arc outward = mate(u);
    unbury(node);
    cycle.clear();
    Node child = nodes_[node].largest;
    do {
      const Unit name = nodes_[child].name;
      if (name != u) split_off(child, u);
      nodes_[child].parent = kNone;
      units_[name].top = child;
      if (is_blossom(name)) nodes_[child].z = stored<Dual>(nodes_[child].z - offset(name));
      cycle.push_back({name, nodes_[child].link});
    } while ((child = nodes_[child].next) != nodes_[node].largest);
    nodes_.give_back(node);
    std::rotate(cycle.begin(), std::ranges::find(cycle, unit(base), &Member::unit), cycle.end());
    set_mate(cycle[0].unit, outward);
    for (std::size_t i = 1; i < cycle.size(); i += 2) match(cycle[i].link);
  }

  // ---- The rim of a unit: its peak, and the vertices that may have an edge out of it

  template <class Visit>
  void for_each_on_rim(Unit u, Visit visit) const {
    if (!is_blossom(u)) return visit(u);
    Vertex v = peak(u);
    do visit(v);
    while ((v = rims_[v].after) != peak(u));
  }

  // Takes a vertex with no edge out of its unit off the rim, until that blossom opens.
  void bury(Vertex v) {
    if (v == peak(unit(v)) || rims_[v].before == kNone) return;
    leave_rim(v);
    rims_[v] = {kNone, std::exchange(nodes_[units_[unit(v)].top].buried, v)};
  }

  // ---- The result

  Snapshot<Dual> snapshot() {
    const Vertex n = graph_.size();
    Snapshot<Dual> made;
    made.mates.resize(n);
    made.duals.y.resize(n);
    std::vector<Node> inward;  // the blossoms, each before its children
    for (Vertex v = 0; v < n; ++v) {
      made.duals.y[v] = y(v);
      if (unit(v) != v) continue;
      match_inside(v, [&](Vertex w, Arc arc) { made.mates[w] = arc; });
      if (is_blossom(v)) inward.push_back(units_[v].top);
    }
    for (std::size_t i = 0; i < inward.size(); ++i) {
      for_each_child(inward[i], [&](Node child) {
        if (child >= n) inward.push_back(child);
      });
    }
    const Node count = n + static_cast<Node>(inward.size());
    std::vector<Node> numbers(nodes_.size() - n);
    for (Node i = n; i < count; ++i) numbers[inward[count - 1 - i] - n] = i;
    const auto number = [&](Node node) { return node < n ? node : numbers[node - n]; };
    made.duals.parents = made.next = made.links = std::vector<Node>(count, kNone);
    for (Node i = 0; i < count; ++i) {
      const Record& record = nodes_[i < n ? i : inward[count - 1 - i]];
      if (i >= n) made.duals.z.push_back(record.parent == kNone ? z(record.name) : record.z);
      if (record.parent == kNone) continue;
      made.duals.parents[i] = number(record.parent) - n;
      made.next[i] = number(record.next);
      made.links[i] = record.link;
    }
    return made;
  }

 private:
  // All that a scan reads of a neighbour. `shift` and `label` count only for a vertex that names a unit.
  struct alignas(32) Potential {
    Dual own = 0, shift = 0;
    Unit unit = kNone;
    Label label = kFree;
  };
  struct Outermost {
    Node top = kNone;
    Arc mate = kNone;
  };
  // A ring through a rim. A buried vertex has no `before`, and its `after` was buried in the same blossom.
  struct Rim {
    Vertex before = kNone, after = kNone;
  };
  struct Record {
    Dual z = 0;  // less the offset, while it is outermost
    Vertex name = kNone, peak = kNone, size = 1, buried = kNone;
    Node parent = kNone, next = kNone, largest = kNone;
    Arc link = kNone;
  };

  Dual offset(Unit u) const { return vertices_[u].shift + Dual(int{label(u)}) * now_; }

  template <class Visit>
  void for_each_child(Node node, Visit visit) const {
    Node child = nodes_[node].largest;
    do visit(child);
    while ((child = nodes_[child].next) != nodes_[node].largest);
  }

  template <class Visit>
  void for_each_vertex(Node node, Visit visit) {
    if (node < graph_.size()) return visit(node);
    for (stack_.assign(1, node); !stack_.empty();) {
      node = stack_.back();
      stack_.pop_back();
      for_each_child(node,
                     [&](Node child) { child < graph_.size() ? visit(child) : stack_.push_back(child); });
    }
  }

  void split_off(Node child, Unit from) {
    const Vertex name = nodes_[child].name, peak = nodes_[child].peak;
    vertices_[name].shift = vertices_[from].shift;
    vertices_[name].label = label(from);
    leave_rim(peak);
    for_each_vertex(child, [&](Vertex v) {
      vertices_[v].unit = name;
      if (v == peak || rims_[v].before == kNone) return;
      leave_rim(v);
      join_rims(peak, v);
    });
  }

  void unbury(Node node) {
    for (Vertex v = nodes_[node].buried; v != kNone;) {
      const Vertex following = std::exchange(rims_[v], {v, v}).after;
      join_rims(nodes_[node].peak, std::exchange(v, following));
    }
  }

  void leave_rim(Vertex v) {
    const auto [before, after] = std::exchange(rims_[v], {v, v});
    rims_[before].after = after;
    rims_[after].before = before;
  }

  void join_rims(Vertex a, Vertex b) {
    std::swap(rims_[rims_[a].after].before, rims_[rims_[b].after].before);
    std::swap(rims_[a].after, rims_[b].after);
  }

  const Graph<Dual>& graph_;
  Dual now_ = 0;
  LargeVector<Potential> vertices_;
  LargeVector<Outermost> units_;
  LargeVector<Rim> rims_;
  Pool<Record> nodes_;
  std::vector<Node> stack_;
  std::vector<std::pair<Node, Vertex>> pending_;  // nodes to be matched inside, each with its base
};

}  // namespace parity::matching
