// The graph of a problem with unit columns: a vertex for each row, and an edge for each line.
#pragma once

#include <cstdint>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "../duals.hpp"
#include "../matrix/columns.hpp"
#include "../pages.hpp"

namespace parity::matching {

// Edge e is the arcs 2e and 2e + 1. Like column j of the matrix, arc j starts at that column's row.
using Arc = std::int32_t;
inline Arc reverse(Arc arc) { return arc ^ 1; }

// Duals are for the costs times this, which keeps them integers.
inline constexpr std::int64_t kScale = 4;

// Starts to load what will be read soon. A large search spends most of its time waiting for memory.
inline void prefetch([[maybe_unused]] const void* address) {
#ifdef __GNUC__
  __builtin_prefetch(address);
#endif
}

template <class Dual>
class Graph {
 public:
  struct Neighbour {
    Dual cost;
    Vertex head;
    Arc arc;
  };

  // A line with a zero column comes as a loop, or as two ends of kNone. No loop is listed as a
  // neighbour. Nor is an edge that costs twice the cap on y, or more: it gains nothing, and is never
  // underpriced.
  Graph(Vertex size, std::span<const Vertex> ends, std::vector<Dual> costs, const std::optional<Dual>& cap)
      : size_(size), ends_(ends), costs_(std::move(costs)), starts_(size + 2) {
    for (Dual& cost : costs_) cost = stored<Dual>(kScale * cost);
    const auto is_listed = [&](Arc arc) { return !is_loop(arc) && (!cap || cost(arc) < *cap + *cap); };
    for (Arc arc = 0; arc < arcs(); ++arc) {
      if (is_listed(arc)) ++starts_[tail(arc) + 2];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    neighbours_.resize(starts_.back());
    for (Arc arc = 0; arc < arcs(); ++arc) {
      if (is_listed(arc)) neighbours_[starts_[tail(arc) + 1]++] = {cost(arc), head(arc), arc};
    }
  }

  Vertex size() const { return size_; }
  Arc arcs() const { return static_cast<Arc>(ends_.size()); }
  Vertex tail(Arc arc) const { return ends_[arc]; }
  Vertex head(Arc arc) const { return ends_[reverse(arc)]; }
  bool is_loop(Arc arc) const { return tail(arc) == head(arc); }
  const Dual& cost(Arc arc) const { return costs_[arc / 2]; }

  std::span<const Neighbour> around(Vertex v) const {
    return {neighbours_.data() + starts_[v], neighbours_.data() + starts_[v + 1]};
  }

 private:
  Vertex size_;
  std::span<const Vertex> ends_;
  std::vector<Dual> costs_;
  std::vector<Arc> starts_;
  LargeVector<Neighbour> neighbours_;
};

}  // namespace parity::matching
