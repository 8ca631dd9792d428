// Makes an earlier matching and its duals fit new edges, new costs or a lower cap, by changing little.
//
// Duals are only ever lowered, so no slack falls. Each repair exposes a few units, and the search goes on.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "blossoms.hpp"
#include "prices.hpp"

namespace parity::matching {

template <class Dual>
class Repair {
 public:
  Repair(const Graph<Dual>& graph, Blossoms<Dual>& blossoms) : graph_(graph), blossoms_(blossoms) {}

  // Mends each edge that is underpriced, and each of the matching or of a cycle that is no longer tight.
  void fit_edges(const Snapshot<Dual>& from, const std::optional<Dual>& cap) {
    const Prices prices(from.duals);
    std::vector<bool> is_used(graph_.arcs() / 2);
    for (const auto* arcs : {&from.mates, &from.links}) {
      for (Arc arc : *arcs) {
        if (arc != kNone) is_used[arc / 2] = true;
      }
    }
    for (const std::int64_t edge : from.changed) {
      const Arc arc = static_cast<Arc>(2 * edge);
      const Vertex u = graph_.tail(arc), v = graph_.head(arc);
      if (is_used[edge] ? prices.slack(u, v, graph_.cost(arc)) == 0
                        : !prices.is_underpriced(u, v, graph_.cost(arc)))
        continue;
      release(arc);
      if (const Dual slack = blossoms_.slack(arc); slack < 0) lower(end_to_lower(arc, cap), -slack);
    }
  }

  void fit_cap(const Dual& cap) {
    for (Vertex v = 0; v < graph_.size(); ++v) {
      if (cap < blossoms_.y(v)) lower(v, blossoms_.y(v) - cap);
    }
  }

  // Lowers y(v), at the expense of the blossoms around v, from the outside in. Its unit ends exposed.
  void lower(Vertex v, Dual amount) {
    blossoms_.unmatch(blossoms_.unit(v));
    while (blossoms_.is_blossom(blossoms_.unit(v)) && blossoms_.z(blossoms_.unit(v)) < amount)
      amount = amount - dissolve_around(v);
    blossoms_.lift(blossoms_.unit(v), -amount);
  }

 private:
  // Takes an edge out of all blossoms and of the matching.
  void release(Arc arc) {
    const Vertex v = graph_.tail(arc);
    while (blossoms_.unit(v) == blossoms_.unit(graph_.head(arc))) dissolve_around(v);
    if (blossoms_.mate(blossoms_.unit(v)) == arc) blossoms_.unmatch(blossoms_.unit(v));
  }

  // Spends the z of the outermost blossom around v, opens it, and returns that z.
  Dual dissolve_around(Vertex v) {
    const Unit unit = blossoms_.unit(v);
    const Dual z = blossoms_.z(unit);
    blossoms_.unmatch(unit);
    blossoms_.lift(unit, -z);
    blossoms_.open(unit, v, cycle_);
    return z;
  }

  // The end whose lowering makes fewer roots. Else the busier one, since that may mend other edges too.
  Vertex end_to_lower(Arc arc, const std::optional<Dual>& cap) const {
    const auto merit = [&](Vertex v) {
      const bool is_exposed = blossoms_.is_exposed(blossoms_.unit(v));
      const bool is_settled = is_exposed && cap && blossoms_.y(v) == *cap;
      return std::pair(is_settled ? 0 : 1 + is_exposed, graph_.around(v).size());
    };
    return merit(graph_.tail(arc)) < merit(graph_.head(arc)) ? graph_.head(arc) : graph_.tail(arc);
  }

  const Graph<Dual>& graph_;
  Blossoms<Dual>& blossoms_;
  std::vector<Member> cycle_;
};

}  // namespace parity::matching
