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

// Starts from the tableau of (A | I) for the base I, in which the vertices of I follow the columns of A.
// A column that is independent of those chosen so far has an entry in a row of I, and takes its place.
template <class Plain>
class Greedy {
 public:
  Greedy(ValuedTableau<Plain>& tableau, Vertex rows, Vertex width, const Poll& poll)
      : tableau_(tableau), poll_(poll), rows_(rows), width_(width), lengths_(rows) {
    for (Vertex v = width; v < end(); ++v) length(v) = tableau.neighbours(v).size();
  }

  // Leaves the tableau of A for the greedy base, and returns the rank.
  Vertex run(Order order) {
    std::vector<Vertex> lines;
    for (Vertex next : order) {
      if (next < 0) {
        lines.push_back(~next);
      } else {
        try_lines(lines);
        try_column(next);
      }
    }
    for (Vertex v = width_; v < end(); ++v) tableau_.drop(v);
    for (std::size_t k = postponed_.size(); k--;) exchange(static_cast<Vertex>(end() + k), postponed_[k]);
    return rank_;
  }

 private:
  static constexpr std::size_t kLongColumn = 32, kShortLine = 16;

  Vertex end() const { return width_ + rows_; }
  std::size_t& length(Vertex v) { return lengths_[v - width_]; }

  // Finds the rows of I in which the column has an entry. Returns the number of its other entries.
  std::size_t find_candidates(Vertex column, std::vector<Vertex>& found) {
    if (++columns_read_ % 64 == 0) poll_();
    const auto entries = tableau_.neighbours(column);
    found.clear();
    std::ranges::copy_if(entries, std::back_inserter(found),
                         [&](Vertex v) { return width_ <= v && v < end(); });
    return entries.size() - found.size();
  }

  // Of lines that come together in the order, those that have grown long wait, which keeps the fill low.
  void try_lines(std::vector<Vertex>& lines) {
    for (std::size_t most = kShortLine; !lines.empty(); most *= 2) {
      std::erase_if(lines, [&](Vertex line) {
        const Vertex first = 2 * line, second = first + 1;
        if (!tableau_.is_dense() &&
            tableau_.neighbours(first).size() + tableau_.neighbours(second).size() > most)
          return false;
        try_line(first, second);
        return true;
      });
    }
  }

  void try_line(Vertex first, Vertex second) {
    if (rank_ + 2 > rows_) return;
    find_candidates(second, other_candidates_);
    if (other_candidates_.empty()) return;
    find_candidates(first, candidates_);
    if (candidates_.empty()) return;
    if (candidates_.size() == other_candidates_.size() &&
        tableau_.are_proportional(first, second, candidates_))
      return;
    try_column(first);
    try_column(second);
  }

  void try_column(Vertex column) {
    if (rank_ == rows_ || tableau_.in_base(column)) return;
    const std::size_t in_chosen_rows = find_candidates(column, candidates_);
    if (candidates_.empty()) return;
    if (!tableau_.is_dense()) {
      for (Vertex v : candidates_) length(v) = tableau_.neighbours(v).size();
    }
    // The shortest row makes the least fill.
    const Vertex best = std::ranges::min(candidates_, {}, [&](Vertex v) { return length(v); });
    const std::size_t shortest = length(best);
    for (Vertex v : candidates_) length(v) = std::min<std::size_t>(length(v) + shortest, width_);

    // Along a chain, each column would hand all its entries on to the next, in quadratic time. So a stand-in
    // with only the entries in I enters for a long column, which replaces it at the end: back substitution.
    if (!tableau_.is_dense() && in_chosen_rows > std::max(kLongColumn, shortest)) {
      const auto stand_in = static_cast<Vertex>(end() + postponed_.size());
      tableau_.add_copy(stand_in, column, candidates_);
      postponed_.push_back(std::exchange(column, stand_in));
    }
    exchange(best, column);
    ++rank_;
  }

  void exchange(Vertex leaving, Vertex entering) {
    tableau_.pivot(leaving, entering);
    tableau_.drop(leaving);
    poll_();
  }

  ValuedTableau<Plain>& tableau_;
  const Poll& poll_;
  Vertex rows_, width_, rank_ = 0;
  std::size_t columns_read_ = 0;
  std::vector<std::size_t> lengths_;  // of the rows of I; estimates in dense storage, where counting is dear
  std::vector<Vertex> candidates_, other_candidates_, postponed_;
};

}  // namespace parity
