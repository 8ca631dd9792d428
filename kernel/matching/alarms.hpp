// For each vertex, the time at which the search must next look at it, and the arc that is expected then.
#pragma once

#include <utility>

#include "../search/heap.hpp"
#include "graph.hpp"

namespace parity::matching {

template <class Dual>
class Alarms {
 public:
  explicit Alarms(Vertex size) : alarms_(size) { heap_.reserve_vertices(size); }

  bool empty() const { return heap_.empty(); }
  const Dual& next_time() const { return heap_.top_key(); }

  void expect(Vertex v) const { prefetch(&alarms_[v]); }

  std::pair<Vertex, Arc> pop() {
    const Vertex v = heap_.top();
    cancel(v);
    return {v, alarms_[v].arc};
  }

  // Keeps the alarm that v has, unless this one is earlier.
  void offer(Vertex v, const Dual& time, Arc arc) {
    if (!heap_.holds(v) || time < alarms_[v].time) set(v, time, arc);
  }

  void set(Vertex v, const Dual& time, Arc arc) {
    alarms_[v] = {time, arc};
    heap_.set(v, time);
  }

  void cancel(Vertex v) { heap_.erase(v); }
  void clear() { heap_.clear(); }

 private:
  struct Alarm {
    Dual time = 0;  // as in the heap, where most offers then need not look
    Arc arc = kNone;
  };

  Heap<Dual, false, 4> heap_;
  LargeVector<Alarm> alarms_;
};

}  // namespace parity::matching
