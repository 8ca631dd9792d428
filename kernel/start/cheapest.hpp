// Chooses the lines that are awake.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "../matrix/columns.hpp"

namespace parity {

// For each row, the `quota` lines of least key among those offered that have an entry in it. A hash of the
// line and the row breaks ties, or else all rows would choose lines that crowd into the same few others.
class Cheapest {
 public:
  Cheapest(Vertex rows, int quota) : quota_(quota), kept_(std::size_t(rows) * quota), worst_(rows) {}

  void offer(const Pattern& pattern, std::int64_t line, double key) {
    const auto first = pattern.rows_in(static_cast<Vertex>(2 * line));
    for (auto k = pattern.starts[2 * line], end = pattern.starts[2 * line + 2]; k < end; ++k) {
      const Vertex row = pattern.indices[k];
      if (worst_[row].key < key) continue;
      const Entry entry{key, scramble(line * pattern.rows + row), line};
      if (!(entry < worst_[row])) continue;
      if (k >= pattern.starts[2 * line + 1] && std::ranges::binary_search(first, row)) continue;
      const auto heap = std::span(kept_).subspan(std::size_t(row) * quota_, quota_);
      std::pop_heap(heap.begin(), heap.end());
      heap.back() = entry;
      std::push_heap(heap.begin(), heap.end());
      worst_[row] = heap.front();
    }
  }

  // With repeats.
  std::vector<std::int64_t> lines() const {
    std::vector<std::int64_t> found;
    for (const Entry& entry : kept_) {
      if (entry.line != kNone) found.push_back(entry.line);
    }
    return found;
  }

 private:
  struct Entry {
    double key = std::numeric_limits<double>::infinity();
    std::uint64_t hash = std::numeric_limits<std::uint64_t>::max();
    std::int64_t line = kNone;

    bool operator<(const Entry& other) const {
      return key < other.key || (key == other.key && hash < other.hash);
    }
  };

  static std::uint64_t scramble(std::uint64_t x) {
    for (int round = 0; round < 2; ++round) x = (x ^ x >> 31) * 0x9e3779b97f4a7c15;
    return x ^ x >> 29;
  }

  int quota_;
  std::vector<Entry> kept_, worst_;  // a heap for each row, and its top
};

}  // namespace parity
