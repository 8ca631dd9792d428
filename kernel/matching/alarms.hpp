// For each vertex, the time at which the search must next look at it, and the arc that is expected then.
#pragma once

#include <algorithm>
#include <utility>

#include "graph.hpp"

namespace parity::matching {

// A heap of four children a node, which holds each vertex at most once.
template <class Dual>
class Alarms {
 public:
  explicit Alarms(Vertex size) : places_(size) {}

  bool empty() const { return heap_.empty(); }
  const Dual& next_time() const { return heap_[0].time; }

  void expect(Vertex v) const { prefetch(&places_[v]); }

  std::pair<Vertex, Arc> pop() {
    const Vertex v = heap_[0].vertex;
    cancel(v);
    return {v, places_[v].arc};
  }

  // Keeps the alarm that v has, unless this one is earlier.
  void offer(Vertex v, const Dual& time, Arc arc) {
    if (places_[v].slot == kNone || time < places_[v].time) set(v, time, arc);
  }

  void set(Vertex v, const Dual& time, Arc arc) {
    Place& place = places_[v];
    place.time = time;
    place.arc = arc;
    if (place.slot != kNone) return settle(place.slot, {time, v});
    heap_.emplace_back();
    settle(static_cast<int>(heap_.size()) - 1, {time, v});
  }

  void cancel(Vertex v) {
    const int slot = std::exchange(places_[v].slot, kNone);
    if (slot == kNone) return;
    Entry last = std::move(heap_.back());
    heap_.pop_back();
    if (last.vertex != v) settle(slot, std::move(last));
  }

  void clear() {
    for (const Entry& entry : heap_) places_[entry.vertex].slot = kNone;
    heap_.clear();
  }

 private:
  static constexpr int kChildren = 4;
  struct Entry {
    Dual time;
    Vertex vertex;
  };
  struct Place {
    Dual time = 0;
    int slot = kNone;
    Arc arc = kNone;
  };

  void put(int slot, Entry&& entry) {
    places_[entry.vertex].slot = slot;
    heap_[slot] = std::move(entry);
  }

  // Moves the hole at `slot` up or down until `entry` fits in it.
  void settle(int slot, Entry entry) {
    for (int parent; slot > 0 && entry.time < heap_[parent = (slot - 1) / kChildren].time; slot = parent)
      put(slot, std::move(heap_[parent]));
    const int size = static_cast<int>(heap_.size());
    for (int first; (first = kChildren * slot + 1) < size;) {
      int least = first;
      for (int child = first + 1; child < std::min(size, first + kChildren); ++child)
        least = heap_[child].time < heap_[least].time ? child : least;
      if (!(heap_[least].time < entry.time)) break;
      put(std::exchange(slot, least), std::move(heap_[least]));
    }
    put(slot, std::move(entry));
  }

  LargeVector<Entry> heap_;
  LargeVector<Place> places_;
};

}  // namespace parity::matching
