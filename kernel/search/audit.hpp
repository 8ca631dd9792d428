// The loops of the invariant checks. Each returns what is broken, or null.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "nesting.hpp"
#include "state.hpp"

namespace parity {

template <class Dual>
bool is_tight(const Units<Dual>& units, Vertex u, Vertex v) {
  Dual slack = -units.y(u) - units.y(v);
  if (units.unit_of(u) != units.unit_of(v)) return slack == 0;
  BlossomId a = units.home_of(u), b = units.home_of(v);
  while (a != b) {  // a blossom is larger than its children
    BlossomId& smaller = units.blossom(a).size < units.blossom(b).size ? a : b;
    smaller = units.blossom(smaller).parent;
  }
  for (; a != kNone; a = units.blossom(a).parent) slack = slack + units.q(a) * 2;
  return slack == 0;
}

template <class Dual>
const char* audit_blossoms(const State<Dual>& state, const Nesting<Dual>& nesting) {
  for (BlossomId h : nesting.preorder) {
    const Vertex tip = state.units.blossom(h).tip;
    if (state.watch.is_confined() && (tip == kNone || !state.watch.in_scope(tip))) continue;
    if (state.units.q(h) < 0) return "q >= 0";
    if (tip == kNone) continue;
    if (!state.tableau.adjacent(mate(tip), tip) || !(nesting.slack(mate(tip), tip) == 0)) return "(DF3)";
    for (Vertex w : state.tableau.neighbours(tip)) {
      if (w != mate(tip) && !nesting.holds(h, w)) return "the tip's half of (BT2)";
    }
  }
  return nullptr;
}

// `potentials` are those of the start, so those of a line add up to its weight.
template <class Dual>
const char* audit_duals(const State<Dual>& state, const std::vector<Dual>& potentials) {
  const Units<Dual>& units = state.units;
  const Nesting nesting(state.tableau, units);
  for (Vertex v = 0; v < units.vertex_end(); ++v) {
    if (units.unit_of(v) == kNone || !state.watch.in_scope(v)) continue;
    if (v < state.scanner.columns() && v % 2 == 0 &&
        !(nesting.potential(v) + nesting.potential(v + 1) == potentials[v] + potentials[v + 1])) {
      return "(DF1)";
    }
    const bool is_buried = units.is_buried(v);
    for (Vertex w : state.tableau.neighbours(v)) {
      if (is_buried && units.unit_of(w) != units.unit_of(v)) return "a buried vertex has no edge out";
      if (v < w && state.watch.in_scope(w) && nesting.slack(v, w) < 0) return "(DF2)";
    }
  }
  return audit_blossoms(state, nesting);
}

// Each vertex but the tip that has an edge out of the maximal blossom h, with the child of h that holds it.
template <class Dual>
std::vector<std::pair<Vertex, BlossomId>> reachable(const State<Dual>& state, BlossomId h) {
  const Units<Dual>& units = state.units;
  const auto& blossom = units.blossom(h);
  const auto inside = [&](Vertex w) { return units.unit_of(w) == blossom.unit; };
  std::vector<std::pair<Vertex, BlossomId>> found;
  for (Vertex v : blossom.exposed) {
    if (v == blossom.tip || std::ranges::all_of(state.tableau.neighbours(v), inside)) continue;
    BlossomId child = kNone;
    for (BlossomId at = units.home_of(v); at != h; at = units.blossom(at).parent) child = at;
    found.emplace_back(v, child);
  }
  return found;
}

// Before the edge from `first` to `second` is taken, no earlier vertex has a tight edge to another plus unit.
// One that can wait does not count, unless the edge that is taken could wait too.
template <class Dual>
const char* audit_earliest(const State<Dual>& state, Vertex first, Vertex second) {
  const Units<Dual>& units = state.units;
  const auto is_plus = [&](Vertex v) {
    return units.unit_of(v) != kNone && units.rate_of(v) == kPlus && state.watch.in_scope(v);
  };
  const bool is_urgent = !is_plus(second) || !state.scanner.can_wait(first, second);
  for (Vertex v = 0; v < units.vertex_end(); ++v) {
    if (!is_plus(v) || units.rank_of(v) >= units.rank_of(first)) continue;
    for (Vertex w : state.tableau.neighbours(v)) {
      if (!is_plus(w) || units.unit_of(w) == units.unit_of(v) || !is_tight(units, v, w)) continue;
      if (!is_urgent || !state.scanner.can_wait(v, w)) return "the edge taken has the earliest end";
    }
  }
  return nullptr;
}

// Whether the consecutive pairs of `path` are tight edges, and its only perfect matching in C*. If so,
// peeling off the vertices that have one neighbour left uses up the path.
template <class Dual>
bool is_triangular(const State<Dual>& state, const std::vector<Vertex>& path) {
  Tableau& tableau = state.tableau;
  const int size = static_cast<int>(path.size());
  std::vector<int> position(state.units.vertex_end(), kNone), degree(size), leaves;
  for (int i = 0; i < size; ++i) {
    if (std::exchange(position[path[i]], i) != kNone || size % 2 != 0) return false;
  }
  for (int i = 0; i < size; i += 2) {
    if (!tableau.adjacent(path[i], path[i + 1]) || !is_tight(state.units, path[i], path[i + 1])) return false;
  }
  for (int i = 0; i < size; ++i) {
    for (Vertex w : tableau.neighbours(path[i])) degree[i] += position[w] != kNone;
    if (degree[i] == 1) leaves.push_back(i);
  }
  int peeled = 0;
  while (!leaves.empty()) {
    const int leaf = leaves.back();
    leaves.pop_back();
    if (position[path[leaf]] == kNone) continue;
    position[path[leaf]] = position[path[leaf ^ 1]] = kNone;
    peeled += 2;
    for (Vertex w : tableau.neighbours(path[leaf ^ 1])) {
      if (position[w] != kNone && --degree[position[w]] == 1) leaves.push_back(position[w]);
    }
  }
  return peeled == size;
}

}  // namespace parity
