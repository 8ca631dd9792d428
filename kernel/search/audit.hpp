// The loops of the invariant checks. Each returns what is broken, or null.
#pragma once

#include <algorithm>
#include <unordered_map>
#include <vector>

#include "forest.hpp"

namespace parity {

// p(v) - p(u) - Q_uv, for two vertices in the scope of the search.
template <class Dual>
Dual slack(const Forest<Dual>& forest, Vertex u, Vertex v) {
  Dual result = -forest.y(u) - forest.y(v);
  if (forest.unit_of(u) != forest.unit_of(v)) return result;
  BlossomId a = forest.details[u].home, b = forest.details[v].home;
  while (a != b) {  // a blossom is larger than its children
    BlossomId& smaller = forest.blossoms[a].size < forest.blossoms[b].size ? a : b;
    smaller = forest.blossoms[smaller].parent;
  }
  for (; a != kNone; a = forest.blossoms[a].parent) result = result + forest.q(a) * 2;
  return result;
}

template <class Dual>
bool holds(const Forest<Dual>& forest, BlossomId h, Vertex v) {
  BlossomId at = forest.details[v].home;
  while (at != kNone && at != h) at = forest.blossoms[at].parent;
  return at == h;
}

template <class Dual>
Dual potential(const Forest<Dual>& forest, Vertex v) {
  Dual value = forest.y(v);
  for (BlossomId h = forest.details[v].home; h != kNone; h = forest.blossoms[h].parent) {
    value = value - forest.q(h);
  }
  return forest.tableau.in_base(v) ? value : -value;
}

template <class Dual>
const char* audit_blossoms(const Forest<Dual>& forest) {
  for (BlossomId h = 0; h < static_cast<BlossomId>(forest.blossoms.size()); ++h) {
    const auto& blossom = forest.blossoms[h];
    if (blossom.size == 0 ||
        (forest.is_confined() && (blossom.tip == kNone || !forest.in_scope(blossom.tip))))
      continue;
    if (forest.q(h) < 0) return "q >= 0";
    if (blossom.tip == kNone) continue;
    const Vertex bud = mate(blossom.tip);
    if (!forest.tableau.adjacent(bud, blossom.tip) || !(slack(forest, bud, blossom.tip) == 0)) return "(DF3)";
    for (Vertex w : forest.tableau.neighbours(blossom.tip)) {
      if (w != bud && !holds(forest, h, w)) return "the tip's half of (BT2)";
    }
  }
  return nullptr;
}

// `weights` holds p(v) + p(mate) for each line.
template <class Dual>
const char* audit_duals(const Forest<Dual>& forest, const std::vector<Dual>& weights) {
  for (Vertex v = 0; v < static_cast<Vertex>(forest.members.size()); ++v) {
    if (forest.unit_of(v) == kNone || !forest.in_scope(v)) continue;
    if (v < forest.columns && v % 2 == 0 &&
        !(potential(forest, v) + potential(forest, v + 1) == weights[v / 2])) {
      return "(DF1)";
    }
    const bool buried = forest.details[v].home != kNone && forest.details[v].slot == kNone;
    for (Vertex w : forest.tableau.neighbours(v)) {
      if (buried && forest.unit_of(w) != forest.unit_of(v)) return "a buried vertex has no edge out";
      if (v < w && forest.in_scope(w) && slack(forest, v, w) < 0) return "(DF2)";
    }
  }
  return audit_blossoms(forest);
}

// Before the edge from `first` is taken, no earlier vertex has a tight edge to another plus unit.
template <class Dual>
const char* audit_earliest(const Forest<Dual>& forest, Vertex first) {
  const auto is_plus = [&](Vertex v) {
    return forest.unit_of(v) != kNone && forest.rate_of(v) == kPlus && forest.in_scope(v);
  };
  for (Vertex v = 0; v < static_cast<Vertex>(forest.members.size()); ++v) {
    if (!is_plus(v) || forest.rank_of(v) >= forest.rank_of(first)) continue;
    for (Vertex w : forest.tableau.neighbours(v)) {
      if (is_plus(w) && forest.unit_of(w) != forest.unit_of(v) && slack(forest, v, w) == 0) {
        return "the edge taken has the earliest end";
      }
    }
  }
  return nullptr;
}

// Whether the consecutive pairs of `path` are tight edges, and its only perfect matching in C*. If so,
// peeling off the vertices that have one neighbour left uses up the path.
template <class Dual>
bool is_triangular(const Forest<Dual>& forest, const std::vector<Vertex>& path) {
  const int size = static_cast<int>(path.size());
  std::unordered_map<Vertex, int> position;
  for (int i = 0; i < size; ++i) position[path[i]] = i;
  if (static_cast<int>(position.size()) != size || size % 2 != 0) return false;
  std::vector<std::vector<int>> edges(size);
  std::vector<int> degree(size), leaves;
  for (int i = 0; i < size; ++i) {
    if (!forest.tableau.adjacent(path[i], path[i ^ 1]) || !(slack(forest, path[i], path[i ^ 1]) == 0))
      return false;
    for (Vertex w : forest.tableau.neighbours(path[i])) {
      if (const auto found = position.find(w); found != position.end()) edges[i].push_back(found->second);
    }
    if ((degree[i] = static_cast<int>(edges[i].size())) == 1) leaves.push_back(i);
  }
  std::vector<char> peeled(size);
  while (!leaves.empty()) {
    const int leaf = leaves.back();
    leaves.pop_back();
    if (peeled[leaf]) continue;
    peeled[leaf] = peeled[leaf ^ 1] = true;
    for (int other : edges[leaf ^ 1]) {
      if (--degree[other] == 1) leaves.push_back(other);
    }
  }
  return std::ranges::count(peeled, 0) == 0;
}

}  // namespace parity
