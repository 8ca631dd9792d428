// The first elimination, which finds the greedy base.
#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <span>
#include <utility>
#include <vector>

#include "columns.hpp"

namespace parity {

// Takes the tableau of (A | I) for the base I, in which the vertices of I follow the columns of A. Tries all
// the columns in `order`, exchanging each for a vertex of I if it can, and deletes I. Returns the rank.
template <class Plain>
Vertex eliminate(ValuedTableau<Plain>& tableau, Vertex rows, std::span<const Vertex> order,
                 const Poll& poll) {
  constexpr std::size_t kLongColumn = 32;
  const auto width = static_cast<Vertex>(order.size()), end = width + rows;
  const auto exchange = [&](Vertex leaving, Vertex entering) {
    tableau.pivot(leaving, entering);
    tableau.drop(leaving);
    poll();
  };

  // The shortest row makes the least fill. In dense storage these are estimates, as counting is dear.
  std::vector<std::size_t> lengths(rows);
  const auto length = [&](Vertex v) -> std::size_t& { return lengths[v - width]; };
  for (Vertex v = width; v < end; ++v) length(v) = tableau.neighbours(v).size();

  Vertex rank = 0;
  std::vector<Vertex> candidates, postponed;
  for (std::size_t tried = 0; tried < order.size() && rank < rows; ++tried) {
    if (tried % 64 == 0) poll();
    Vertex column = order[tried];
    const auto entries = tableau.neighbours(column);
    candidates.clear();
    std::ranges::copy_if(entries, std::back_inserter(candidates),
                         [&](Vertex v) { return width <= v && v < end; });
    if (candidates.empty()) continue;
    const std::size_t in_chosen_rows = entries.size() - candidates.size();
    if (!tableau.is_dense()) {
      for (Vertex v : candidates) length(v) = tableau.neighbours(v).size();
    }
    const Vertex best = std::ranges::min(candidates, {}, length);
    const std::size_t shortest = length(best);
    for (Vertex v : candidates) length(v) = std::min(length(v) + shortest, order.size());

    // Along a chain, each column would hand all its entries on to the next, in quadratic time. So a stand-in
    // with only the entries in I enters for a long column, which replaces it at the end: back substitution.
    if (!tableau.is_dense() && in_chosen_rows > std::max(kLongColumn, shortest)) {
      const auto stand_in = static_cast<Vertex>(end + postponed.size());
      tableau.add_copy(stand_in, column, candidates);
      postponed.push_back(std::exchange(column, stand_in));
    }
    exchange(best, column);
    ++rank;
  }
  for (Vertex v = width; v < end; ++v) tableau.drop(v);
  for (std::size_t k = postponed.size(); k--;) exchange(static_cast<Vertex>(end + k), postponed[k]);
  return rank;
}

}  // namespace parity
