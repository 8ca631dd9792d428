// The first duals and the first matching, found greedily.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "blossoms.hpp"

namespace parity::matching {

// By vertex: is it on the larger side of a bipartite component? Some of such a side must stay single.
template <class Dual>
std::vector<std::uint8_t> larger_sides(const Graph<Dual>& graph) {
  std::vector<std::uint8_t> is_larger(graph.size());
  std::vector<int> side(graph.size());
  std::vector<Vertex> component;
  for (Vertex first = 0; first < graph.size(); ++first) {
    if (side[first]) continue;
    component.assign(1, first);
    side[first] = 1;
    bool is_bipartite = true;
    int balance = 0;
    for (std::size_t i = 0; i < component.size(); ++i) {
      const int own = side[component[i]];
      balance += own;
      for (const auto& neighbour : graph.around(component[i])) {
        is_bipartite &= side[neighbour.head] != own;
        if (side[neighbour.head]) continue;
        side[neighbour.head] = -own;
        component.push_back(neighbour.head);
      }
    }
    for (Vertex v : component) is_larger[v] = is_bipartite && side[v] * balance > 0;
  }
  return is_larger;
}

template <class Dual>
void start_greedily(const Graph<Dual>& graph, Blossoms<Dual>& blossoms, const std::optional<Dual>& cap) {
  const Vertex n = graph.size();
  // A larger side starts at the cap, where its vertices need no search. Others get half their cheapest edge.
  const auto is_larger = cap ? larger_sides(graph) : std::vector<std::uint8_t>(n);
  for (Vertex v = 0; v < n; ++v) {
    std::optional<Dual> y = cap;
    if (!is_larger[v]) {
      for (const auto& [cost, w, arc] : graph.around(v)) {
        const Dual share = is_larger[w] ? cost - *cap : half(cost);
        if (!y || share < *y) y = share;
      }
    }
    blossoms.lift(v, y.value_or(0));
  }
  // Each exposed vertex rises until an edge is tight, and takes such an edge to another exposed vertex.
  for (Vertex v = 0; v < n; ++v) {
    if (!blossoms.is_exposed(v) || (cap && blossoms.y(v) == *cap)) continue;
    std::optional<Dual> highest = cap;
    Arc taken = kNone;
    for (const auto& [cost, w, arc] : graph.around(v)) {
      const Dual room = cost - blossoms.y(w);
      if (highest && *highest < room) continue;
      if (!highest || room < *highest) taken = kNone;
      if (taken == kNone && blossoms.is_exposed(w)) taken = arc;
      highest = room;
    }
    if (highest) blossoms.lift(v, *highest - blossoms.y(v));
    if (taken != kNone) blossoms.match(taken);
  }
}

}  // namespace parity::matching
