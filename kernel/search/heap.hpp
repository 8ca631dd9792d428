// A heap of vertices that holds each at most once, so its size never passes the number of vertices.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include "../matrix/tableau.hpp"
#include "../pages.hpp"

namespace parity {

// With `kOrdersTies`, the lower vertex comes first among equal keys.
template <class Key, bool kOrdersTies = true, int kChildren = 2>
class Heap {
 public:
  bool empty() const { return entries_.empty(); }
  bool holds(Vertex v) const { return slots_[v] != kAbsent; }
  Vertex top() const { return entries_.front().vertex; }
  const Key& top_key() const { return entries_.front().key; }
  void reserve_vertices(std::size_t count) { slots_.resize(count, kAbsent); }

  // Inserts v, or lowers its key.
  void offer(Vertex v, const Key& key) {
    if (slots_[v] == kAbsent || key < entries_[slots_[v]].key) set(v, key);
  }

  void set(Vertex v, const Key& key) {
    if (slots_[v] == kAbsent) {
      slots_[v] = static_cast<int>(entries_.size());
      entries_.emplace_back();
    }
    settle(slots_[v], {key, v});
  }

  void erase(Vertex v) {
    const int slot = std::exchange(slots_[v], kAbsent);
    if (slot == kAbsent) return;
    Entry last = std::move(entries_.back());
    entries_.pop_back();
    if (last.vertex != v) settle(slot, std::move(last));
  }

  void clear() {
    for (const Entry& entry : entries_) slots_[entry.vertex] = kAbsent;
    entries_.clear();
  }

 private:
  static constexpr int kAbsent = -1;
  struct Entry {
    Key key;
    Vertex vertex;

    bool operator<(const Entry& other) const {
      return kOrdersTies && key == other.key ? vertex < other.vertex : key < other.key;
    }
  };

  void put(int slot, Entry&& entry) {
    slots_[entry.vertex] = slot;
    entries_[slot] = std::move(entry);
  }

  // Moves the hole at `slot` up or down until `entry` fits in it.
  void settle(int slot, Entry entry) {
    for (int parent; slot > 0 && entry < entries_[parent = (slot - 1) / kChildren]; slot = parent) {
      put(slot, std::move(entries_[parent]));
    }
    const int size = static_cast<int>(entries_.size());
    for (int child; (child = kChildren * slot + 1) < size; slot = child) {
      const int end = std::min(size, child + kChildren);
      for (int other = child + 1; other < end; ++other)
        child = entries_[other] < entries_[child] ? other : child;
      if (!(entries_[child] < entry)) break;
      put(slot, std::move(entries_[child]));
    }
    put(slot, std::move(entry));
  }

  LargeVector<Entry> entries_;
  LargeVector<int> slots_;
};

}  // namespace parity
