// The invariant checks. They read the search from outside; each returns what is broken, or null.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "nesting.hpp"
#include "state.hpp"

namespace parity {

template <class Dual>
class Audit {
 public:
  // Notes the weight of each line, so it must be made before the search starts.
  explicit Audit(const State<Dual>& state) : state_(state), tableau_(state.tableau), units_(state.units) {
    const Nesting nesting(tableau_, units_);
    for (Vertex v = 0; v < units_.vertex_end(); v += 2) weights_.push_back(weight(nesting, v));
  }

  const char* duals() const {
    const Nesting nesting(tableau_, units_);
    std::vector<char> is_on_rim(units_.vertex_end());
    for (UnitId u = 0; u < units_.unit_end(); ++u) {
      if (!units_.is_live(u)) continue;
      for (Vertex v : units_.rim(u)) is_on_rim[v] = true;
    }
    for (Vertex v = 0; v < units_.vertex_end(); ++v) {
      if (!in_scope(v)) continue;
      if (v % 2 == 0 && v / 2 < std::ssize(weights_) && !(weight(nesting, v) == weights_[v / 2]))
        return "(DF1)";
      for (Vertex w : tableau_.neighbours(v)) {
        if (!is_on_rim[v] && units_.unit_of(w) != units_.unit_of(v)) return "a buried vertex has no edge out";
        if (v < w && in_scope(w) && nesting.slack(v, w) < 0) return "(DF2)";
      }
    }
    return blossoms(nesting);
  }

  // Before the edge from `first` to `second` is taken, no earlier vertex has a tight edge to another plus
  // unit. One that can wait does not count, unless the edge that is taken could wait too. A line that is
  // held back waits longer than either. While an expanded blossom regrows, all edges wait but Step 4-1's.
  const char* earliest(Vertex first, Vertex second) const {
    const auto is_plus = [&](Vertex v) { return in_scope(v) && units_.rate_of(v) == kPlus; };
    const bool is_urgent = !is_plus(second) || !state_.scanner.can_wait(first, second);
    if (!is_tight_edge(first, second)) return "the edge taken is tight";
    for (Vertex v = 0; v < units_.vertex_end(); ++v) {
      if (!is_plus(v) || units_.rank_of(v) >= units_.rank_of(first)) continue;
      for (Vertex w : tableau_.neighbours(v)) {
        if (!is_plus(w) || units_.unit_of(w) == units_.unit_of(v) || !is_tight(v, w)) continue;
        if (state_.scanner.is_regrowing() && w != second) continue;
        if (!(is_urgent || units_.is_late(w)) || !state_.scanner.can_wait(v, w))
          return "the edge taken has the earliest end";
      }
    }
    return nullptr;
  }

  const char* path(const std::vector<Vertex>& vertices) {
    return is_triangular(vertices) ? nullptr : "(AP3), an augmenting path has one tight perfect matching";
  }

  // For each vertex by which a path can leave the maximal blossom h, or only the ear that it just took in.
  const char* routes(BlossomId h, bool is_ear) {
    const auto& blossom = units_.blossom(h);
    const auto inside = [&](Vertex w) { return units_.unit_of(w) == blossom.unit; };
    for (Vertex v : blossom.exposed) {
      if (v == blossom.tip || (is_ear && !is_on_branches(h, v))) continue;
      if (std::ranges::all_of(tableau_.neighbours(v), inside)) continue;
      const Leg leg{h, v};
      std::vector<Vertex> route = state_.routes.trace({&leg, 1}, {}).vertices;
      route.pop_back();
      if (!is_triangular(route)) return "(BR4), a route has one tight perfect matching";
    }
    return nullptr;
  }

 private:
  static Dual weight(const Nesting<Dual>& nesting, Vertex v) {
    return nesting.potential(v) + nesting.potential(v + 1);
  }

  bool in_scope(Vertex v) const { return units_.unit_of(v) != kNone && state_.watch.in_scope(v); }

  const char* blossoms(const Nesting<Dual>& nesting) const {
    for (BlossomId h : nesting.preorder) {
      const Vertex tip = units_.blossom(h).tip;
      if (state_.watch.is_confined() && (tip == kNone || !in_scope(tip))) continue;
      if (units_.q(h) < 0) return "q >= 0";
      if (tip == kNone) continue;
      if (!tableau_.adjacent(mate(tip), tip) || !(nesting.slack(mate(tip), tip) == 0)) return "(DF3)";
      for (Vertex w : tableau_.neighbours(tip)) {
        if (w != mate(tip) && !nesting.holds(h, w)) return "the tip's half of (BT2)";
      }
    }
    return nullptr;
  }

  bool is_on_branches(BlossomId h, Vertex v) const {
    BlossomId child = kNone;
    for (BlossomId at = units_.home_of(v); at != h; at = units_.blossom(at).parent) child = at;
    const auto holds = [&](Leg leg) { return leg.blossom == child && (child != kNone || leg.vertex == v); };
    return std::ranges::any_of(state_.branches[0], holds) || std::ranges::any_of(state_.branches[1], holds);
  }

  bool is_tight(Vertex u, Vertex v) const {
    Dual slack = -units_.y(u) - units_.y(v);
    if (units_.unit_of(u) != units_.unit_of(v)) return slack == 0;
    BlossomId a = units_.home_of(u), b = units_.home_of(v);
    while (a != b) {  // a blossom is larger than its children
      BlossomId& smaller = units_.blossom(a).size < units_.blossom(b).size ? a : b;
      smaller = units_.blossom(smaller).parent;
    }
    for (; a != kNone; a = units_.blossom(a).parent) slack = slack + units_.q(a) * 2;
    return slack == 0;
  }

  bool is_tight_edge(Vertex u, Vertex v) const { return tableau_.adjacent(u, v) && is_tight(u, v); }

  // Whether the consecutive pairs of `path` are tight edges, and its only perfect matching in C*. If so,
  // peeling off the vertices that have one neighbour left uses up the path.
  bool is_triangular(const std::vector<Vertex>& path) {
    const int size = static_cast<int>(path.size());
    std::vector<int> position(units_.vertex_end(), kNone), degree(size), leaves;
    for (int i = 0; i < size; ++i) {
      if (std::exchange(position[path[i]], i) != kNone || size % 2 != 0) return false;
    }
    for (int i = 0; i < size; i += 2) {
      if (!is_tight_edge(path[i], path[i + 1])) return false;
    }
    for (int i = 0; i < size; ++i) {
      for (Vertex w : tableau_.neighbours(path[i])) degree[i] += position[w] != kNone;
      if (degree[i] == 1) leaves.push_back(i);
    }
    int peeled = 0;
    while (!leaves.empty()) {
      const int leaf = leaves.back();
      leaves.pop_back();
      if (position[path[leaf]] == kNone) continue;
      position[path[leaf]] = position[path[leaf ^ 1]] = kNone;
      peeled += 2;
      for (Vertex w : tableau_.neighbours(path[leaf ^ 1])) {
        if (position[w] != kNone && --degree[position[w]] == 1) leaves.push_back(position[w]);
      }
    }
    return peeled == size;
  }

  const State<Dual>& state_;
  Tableau& tableau_;
  const Units<Dual>& units_;
  std::vector<Dual> weights_;  // by line
};

}  // namespace parity
