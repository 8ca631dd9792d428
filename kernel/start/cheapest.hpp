// Chooses the lines that are awake.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "../matrix/columns.hpp"

namespace parity {

// For each row, the `quota` lines of least key among those offered that have an entry in it. A hash of the
// line and the row breaks ties, or else all rows would choose lines that crowd into the same few others.
class Cheapest {
 public:
  Cheapest(Vertex rows, int quota)
      : quota_(quota), kept_(std::size_t(rows) * quota), worst_(rows), latest_(rows, kNone) {}

  // A line with many entries is offered to only a few of its rows, lest all rows choose the same lines.
  void offer(const Pattern& pattern, std::int64_t line, double key) {
    const std::int64_t first = pattern.starts[2 * line], count = pattern.starts[2 * line + 2] - first;
    if (count <= kMostRows) {
      for (Vertex row : pattern.indices.subspan(first, count)) offer(row, line, key);
    } else {
      for (int k = 0; k < kMostRows; ++k)
        offer(pattern.indices[first + scramble(line * kMostRows + k) % count], line, key);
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
  static constexpr int kMostRows = 4;

  struct Entry {
    double key = std::numeric_limits<double>::infinity();
    std::uint64_t hash = std::numeric_limits<std::uint64_t>::max();
    std::int64_t line = kNone;

    bool operator<(const Entry& other) const {
      return key < other.key || (key == other.key && hash < other.hash);
    }
  };

  void offer(Vertex row, std::int64_t line, double key) {
    if (worst_[row].key < key) return;
    const Entry entry{key, scramble(line * std::ssize(worst_) + row), line};
    const auto heap = std::span(kept_).subspan(std::size_t(row) * quota_, quota_);
    if (!(entry < worst_[row]) || std::exchange(latest_[row], line) == line) return;
    std::pop_heap(heap.begin(), heap.end());
    heap.back() = entry;
    std::push_heap(heap.begin(), heap.end());
    worst_[row] = heap.front();
  }

  static std::uint64_t scramble(std::uint64_t x) {
    for (int round = 0; round < 2; ++round) x = (x ^ x >> 31) * 0x9e3779b97f4a7c15;
    return x ^ x >> 29;
  }

  int quota_;
  std::vector<Entry> kept_, worst_;   // a heap for each row, and its top
  std::vector<std::int64_t> latest_;  // the line that each row took last
};

}  // namespace parity
