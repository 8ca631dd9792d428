// The loops of the invariant checks. Each returns what is broken, or null.
#pragma once

#include <algorithm>
#include <utility>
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

// The family laid out in preorder, so that the checks need not climb it.
template <class Dual>
class Nesting {
 public:
  explicit Nesting(const Forest<Dual>& forest) : forest_(forest), spans_(forest.blossoms.size() + 1) {
    std::vector<BlossomId> stack;
    for (BlossomId h = 0; h < static_cast<BlossomId>(forest.blossoms.size()); ++h) {
      if (forest.blossoms[h].unit != kNone) stack.push_back(h);
    }
    while (!stack.empty()) {
      const BlossomId h = stack.back();
      stack.pop_back();
      const auto& blossom = forest.blossoms[h];
      preorder.push_back(h);
      const int number = static_cast<int>(preorder.size());
      spans_[h + 1] = {number, number, around(blossom.parent) + forest.q(h)};
      stack.insert(stack.end(), blossom.children.begin(), blossom.children.end());
    }
    for (auto h = preorder.rbegin(); h != preorder.rend(); ++h) {
      int& last = spans_[forest.blossoms[*h].parent + 1].last;
      last = std::max(last, spans_[*h + 1].last);
    }
  }

  std::vector<BlossomId> preorder;

  bool holds(BlossomId h, Vertex v) const {
    const int number = spans_[forest_.details[v].home + 1].first;
    return spans_[h + 1].first <= number && number <= spans_[h + 1].last;
  }

  Dual potential(Vertex v) const {
    const Dual value = forest_.y(v) - around(forest_.details[v].home);
    return forest_.tableau.in_base(v) ? value : -value;
  }

  // The sum of q over h and the blossoms that hold it.
  const Dual& around(BlossomId h) const { return spans_[h + 1].around; }

  Dual slack(Vertex u, Vertex v) const {
    if (spans_[forest_.details[v].home + 1].first < spans_[forest_.details[u].home + 1].first)
      std::swap(u, v);
    BlossomId common = forest_.unit_of(u) == forest_.unit_of(v) ? forest_.details[u].home : kNone;
    while (!holds(common, v)) common = forest_.blossoms[common].parent;
    return around(common) * 2 - forest_.y(u) - forest_.y(v);
  }

 private:
  struct Span {
    int first = 0, last = 0;
    Dual around = 0;
  };
  const Forest<Dual>& forest_;
  std::vector<Span> spans_;  // by blossom + 1; the first stands for all vertices
};

template <class Dual>
const char* audit_blossoms(const Forest<Dual>& forest, const Nesting<Dual>& nesting) {
  for (BlossomId h : nesting.preorder) {
    const Vertex tip = forest.blossoms[h].tip;
    if (forest.is_confined() && (tip == kNone || !forest.in_scope(tip))) continue;
    if (forest.q(h) < 0) return "q >= 0";
    if (tip == kNone) continue;
    if (!forest.tableau.adjacent(mate(tip), tip) || !(nesting.slack(mate(tip), tip) == 0)) return "(DF3)";
    for (Vertex w : forest.tableau.neighbours(tip)) {
      if (w != mate(tip) && !nesting.holds(h, w)) return "the tip's half of (BT2)";
    }
  }
  return nullptr;
}

// `weights` holds p(v) + p(mate) for each line.
template <class Dual>
const char* audit_duals(const Forest<Dual>& forest, const std::vector<Dual>& weights) {
  const Nesting nesting(forest);
  for (Vertex v = 0; v < static_cast<Vertex>(forest.details.size()); ++v) {
    if (forest.unit_of(v) == kNone || !forest.in_scope(v)) continue;
    if (v < forest.columns && v % 2 == 0 &&
        !(nesting.potential(v) + nesting.potential(v + 1) == weights[v / 2])) {
      return "(DF1)";
    }
    const bool buried = forest.details[v].home != kNone && forest.details[v].slot == kNone;
    for (Vertex w : forest.tableau.neighbours(v)) {
      if (buried && forest.unit_of(w) != forest.unit_of(v)) return "a buried vertex has no edge out";
      if (v < w && forest.in_scope(w) && nesting.slack(v, w) < 0) return "(DF2)";
    }
  }
  return audit_blossoms(forest, nesting);
}

// Each vertex but the tip that has an edge out of the maximal blossom h, with the child of h that holds it.
template <class Dual>
std::vector<std::pair<Vertex, BlossomId>> reachable(const Forest<Dual>& forest, BlossomId h) {
  const UnitId unit = forest.blossoms[h].unit;
  const auto inside = [&](Vertex w) { return forest.unit_of(w) == unit; };
  std::vector<std::pair<Vertex, BlossomId>> found;
  for (Vertex v : forest.units[unit].exposed) {
    if (v == forest.blossoms[h].tip || std::ranges::all_of(forest.tableau.neighbours(v), inside)) continue;
    BlossomId child = kNone;
    for (BlossomId at = forest.details[v].home; at != h; at = forest.blossoms[at].parent) child = at;
    found.emplace_back(v, child);
  }
  return found;
}

// Before the edge from `first` is taken, no earlier vertex has a tight edge to another plus unit.
template <class Dual>
const char* audit_earliest(const Forest<Dual>& forest, Vertex first) {
  const auto is_plus = [&](Vertex v) {
    return forest.unit_of(v) != kNone && forest.rate_of(v) == kPlus && forest.in_scope(v);
  };
  for (Vertex v = 0; v < static_cast<Vertex>(forest.details.size()); ++v) {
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
  std::vector<int> position(forest.details.size(), kNone), degree(size), leaves;
  for (int i = 0; i < size; ++i) {
    if (std::exchange(position[path[i]], i) != kNone || size % 2 != 0) return false;
  }
  for (int i = 0; i < size; i += 2) {
    if (!forest.tableau.adjacent(path[i], path[i + 1]) || !(slack(forest, path[i], path[i + 1]) == 0))
      return false;
  }
  for (int i = 0; i < size; ++i) {
    for (Vertex w : forest.tableau.neighbours(path[i])) degree[i] += position[w] != kNone;
    if (degree[i] == 1) leaves.push_back(i);
  }
  int peeled = 0;
  while (!leaves.empty()) {
    const int leaf = leaves.back();
    leaves.pop_back();
    if (position[path[leaf]] == kNone) continue;
    position[path[leaf]] = position[path[leaf ^ 1]] = kNone;
    peeled += 2;
    for (Vertex w : forest.tableau.neighbours(path[leaf ^ 1])) {
      if (position[w] != kNone && --degree[position[w]] == 1) leaves.push_back(position[w]);
    }
  }
  return peeled == size;
}

}  // namespace parity
