// The check that ends every search, so that a fault raises instead of giving a wrong answer.
#pragma once

#include <optional>
#include <stdexcept>
#include <vector>

#include "prices.hpp"

namespace parity::matching {

struct Fault : std::logic_error {
  using std::logic_error::logic_error;
};

inline void ensure(bool holds, const char* otherwise) {
  if (!holds) throw Fault(otherwise);
}

// A ray is checked against costs of zero.
template <class Dual>
void audit_duals(const Graph<Dual>& graph, const Duals<Dual>& duals, const Prices<Dual>& prices,
                 bool is_ray) {
  for (const Dual& z : duals.z) ensure(!(z < 0), "a blossom has a negative dual");
  for (Arc arc = 0; arc < graph.arcs(); arc += 2) {
    const Dual cost = is_ray ? Dual(0) : graph.cost(arc);
    ensure(!prices.is_underpriced(graph.tail(arc), graph.head(arc), cost), "an edge has a negative slack");
  }
}

// Complementary slackness: the matching is tight, it fills every blossom, and who is single is at the cap.
template <class Dual>
void audit(const Graph<Dual>& graph, const Snapshot<Dual>& found, const std::optional<Dual>& cap) {
  const Duals<Dual>& duals = found.duals;
  const Prices prices(duals);
  audit_duals(graph, duals, prices, false);
  std::vector<Vertex> unfilled(duals.z.size());  // its vertices that are not matched inside it
  for (Vertex v = 0; v < graph.size(); ++v) {
    ensure(!cap || !(*cap < duals.y[v]), "a dual has passed the cap");
    if (duals.parents[v] != kNone) ++unfilled[duals.parents[v]];
    const Arc arc = found.mates[v];
    if (arc == kNone) {
      ensure(!cap || duals.y[v] == *cap, "a vertex is left single below the cap");
      continue;
    }
    const Vertex w = graph.head(arc);
    ensure(graph.tail(arc) == v && w != v && found.mates[w] == reverse(arc), "the edges are not a matching");
    if (w < v) continue;
    ensure(prices.slack(v, w, graph.cost(arc)) == 0, "an edge of the matching is not tight");
    if (const int blossom = prices.common_blossom(v, w); blossom != kNone) unfilled[blossom] -= 2;
  }
  for (int b = 0; b < std::ssize(unfilled); ++b) {
    ensure(unfilled[b] == 1, "the matching does not fill a blossom");
    if (prices.parent(b) != kNone) ++unfilled[prices.parent(b)];
  }
}

}  // namespace parity::matching
