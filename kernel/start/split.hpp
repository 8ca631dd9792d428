// The first split of each line's weight between its columns, and an order that leads to a base of least
// weight.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "auction.hpp"

namespace parity {

template <class Dual>
struct Split {
  std::vector<Dual> potentials;  // by column; they are even, and those of a line add up to 4 times its weight
  std::vector<Vertex> order;
};

// The columns by potential. Among equals, the greedy base first tries those that won a row, then lines that
// fit whole, then the sinks, which are the columns from `first_sink` on; few lines are then left split.
template <class Dual>
std::vector<Vertex> greedy_order(const std::vector<Dual>& potentials, const std::vector<char>& has_row,
                                 Vertex first_sink) {
  struct Entry {
    Dual potential;
    Vertex column;
  };
  std::vector<Entry> sorted;
  sorted.reserve(potentials.size());
  for (Vertex v = 0; v < std::ssize(potentials); ++v) sorted.push_back({potentials[v], v});
  std::ranges::sort(sorted, [](const Entry& a, const Entry& b) {
    return a.potential == b.potential ? a.column < b.column : a.potential < b.potential;
  });
  std::vector<Vertex> order;
  for (auto first = sorted.begin(), end = first; first != sorted.end(); first = end) {
    end = std::find_if(first, sorted.end(),
                       [&](const Entry& entry) { return !(entry.potential == first->potential); });
    const auto add = [&](bool whole, auto wanted) {
      for (auto at = first; at != end; ++at) {
        const Vertex v = at->column;
        if (wanted(v) && !(whole && v % 2)) order.push_back(whole ? ~(v / 2) : v);
      }
    };
    const auto is_level = [&](Vertex v) { return v < first_sink && potentials[mate(v)] == first->potential; };
    const auto won = [&](Vertex v) { return v < std::ssize(has_row) && has_row[v]; };
    if (end - first > 1) {
      add(true, [&](Vertex v) { return won(v) && is_level(v); });
      add(false, [&](Vertex v) { return won(v) && !is_level(v); });
      add(true, [&](Vertex v) { return !won(v) && is_level(v); });
      add(false, [&](Vertex v) { return v >= first_sink; });
    }
    add(false, [](Vertex) { return true; });
  }
  return order;
}

// Splits each weight so that both columns are equally far above the potentials of their rows. From `chain`
// on, the first column bears it all. With a ceiling, a unit line of that weight follows for each row.
template <class Dual>
Split<Dual> first_split(const Pattern& pattern, Terms<Dual> terms, const Poll& poll) {
  auto& [weights, chain, ceiling, guesses] = terms;
  // Long columns share most of their rows, so their pattern says little of which are independent. And a
  // handful of lines have no need of potentials.
  constexpr std::size_t kLongColumn = 8, kFewLines = 8;
  const Vertex width = pattern.width();
  Split<Dual> split;
  std::vector<char> has_row(width);
  for (Dual& weight : weights) weight = stored<Dual>(weight * 2);
  std::optional<Auction<Dual>> auction;
  if (weights.size() > kFewLines && pattern.indices.size() <= kLongColumn * width)
    auction.emplace(pattern, terms, poll);
  for (Vertex v = 0; v < width; v += 2) {
    const Dual& weight = weights[v / 2];
    const Dual first = stored<Dual>(v >= chain ? weight * 2 : auction ? auction->share_of(v) * 2 : weight);
    split.potentials.insert(split.potentials.end(), {first, stored<Dual>(weight * 2 - first)});
    if (!auction) continue;
    has_row[v] = auction->has_row(v) && (v >= chain || auction->has_row(v + 1));
    has_row[v + 1] = auction->has_row(v + 1) && (v >= chain || auction->has_row(v));
  }
  if (ceiling) split.potentials.resize(width + 2 * pattern.rows, stored<Dual>(*ceiling * 2));
  split.order = greedy_order(split.potentials, has_row, chain);
  return split;
}

}  // namespace parity
