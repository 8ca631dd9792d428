// Chooses which of a problem's many edges to give the search next.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "graph.hpp"

namespace parity::matching {

// For each vertex, the `quota` edges of least key among those offered, and one at random. Vertices tend to
// agree on which others are cheap: without chance they would crowd into those, and clusters would stay apart.
class Shortlist {
 public:
  Shortlist(Vertex size, int quota) : quota_(quota), kept_(std::size_t(size) * quota), gates_(size) {}

  void offer(Vertex u, Vertex v, std::int64_t edge, double key) {
    const std::uint64_t hash = scramble(edge);
    offer(u, {key, static_cast<std::uint32_t>(hash), static_cast<std::int32_t>(edge)});
    offer(v, {key, static_cast<std::uint32_t>(hash >> 32), static_cast<std::int32_t>(edge)});
  }

  // Ascending.
  std::vector<std::int64_t> edges() const {
    std::vector<std::int64_t> found;
    for (const Entry& entry : kept_) found.push_back(entry.edge);
    for (const Gate& gate : gates_) found.push_back(gate.lucky);
    std::erase(found, kNone);
    std::ranges::sort(found);
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
  }

 private:
  struct Entry {
    double key = std::numeric_limits<double>::infinity();
    std::uint32_t chance = 0;  // breaks ties
    std::int32_t edge = kNone;

    bool operator<(const Entry& other) const {
      return key < other.key || (key == other.key && chance < other.chance);
    }
  };
  // All that most offers read.
  struct Gate {
    Entry worst;
    std::uint32_t luck = 0;
    std::int32_t lucky = kNone;
  };

  void offer(Vertex v, const Entry& entry) {
    Gate& gate = gates_[v];
    if (entry.chance >= gate.luck) {
      gate.luck = entry.chance;
      gate.lucky = entry.edge;
    }
    if (entry.key > gate.worst.key || !(entry < gate.worst)) return;
    const auto heap = std::span(kept_).subspan(std::size_t(v) * quota_, quota_);
    std::pop_heap(heap.begin(), heap.end());
    heap.back() = entry;
    std::push_heap(heap.begin(), heap.end());
    gate.worst = heap.front();
  }

  static std::uint64_t scramble(std::uint64_t x) {
    for (int round = 0; round < 2; ++round) x = (x ^ x >> 31) * 0x9e3779b97f4a7c15;
    return x ^ x >> 29;
  }

  int quota_;
  std::vector<Entry> kept_;  // a heap for each vertex
  std::vector<Gate> gates_;
};

}  // namespace parity::matching
