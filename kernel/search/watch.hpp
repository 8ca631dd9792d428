// The dual update, and the list of what is due: which edges are tight, and when the next one will be.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "heap.hpp"
#include "units.hpp"

namespace parity {

// Once no vertex is noted, a tight edge from a plus vertex to another unit, plus or free, has had its plus
// ends queued, or else its free end; and no such edge turns tight, and no ⊖ blossom reaches zero, before the
// first alarm.
template <class Dual>
class Watch {
 public:
  // A vertex's neighbours in other units within the scope.
  struct Ends {
    std::span<const Vertex> plus, free;
    bool leaves;  // whether it has any edge out of its unit
  };

  Watch(Tableau& tableau, Units<Dual>& units) : tableau_(tableau), units_(units) { make_room(); }

  void make_room() {
    for (Agenda* agenda : {&whole_, &confined_}) {
      agenda->alarms.reserve_vertices(units_.vertex_end());
      agenda->queue.reserve_vertices(units_.vertex_end());
      agenda->postponed.reserve_vertices(units_.vertex_end());
      agenda->is_noted.resize(units_.vertex_end());
    }
  }

  // The clock of the whole forest stops after this much more time.
  void stop_after(const Dual& duration) { whole_.stop = stored<Dual>(units_.clock() + duration); }

  // Sets the forest aside, to search for `duration` among the free units whose place is in [first, end).
  void confine(int first, int end, const Dual& duration) {
    agenda_ = &confined_;
    first_place_ = first, end_place_ = end;
    resume_at_ = units_.clock();
    confined_.stop = stored<Dual>(units_.clock() + duration);
  }

  void end_confinement() {
    units_.set_clock(resume_at_);
    agenda_ = &whole_;
    confined_.alarms.clear();
  }

  bool is_confined() const { return agenda_ == &confined_; }
  bool in_scope(Vertex v) const { return !is_confined() || covers(units_.unit_of(v)); }
  // Whether the unit is among those of the confined search.
  bool covers(UnitId u) const { return (first_place_ <= units_.place(u)) & (units_.place(u) < end_place_); }

  // Whether enough entries were read, since it last said so, to look at the time limit.
  bool take_pause() { return is_pause_due() && std::exchange(work_, 0); }

  // Asks for v's edges to be looked at before the next scan.
  void note(Vertex v) {
    Agenda& agenda = is_confined() && !in_scope(v) ? whole_ : *agenda_;
    if (!std::exchange(agenda.is_noted[v], true)) agenda.noted.push_back(v);
  }

  // The same for the edges out of a unit.
  void note_unit(UnitId u) {
    if (!(is_confined() && note_others_if_fewer(u))) note_rim(u);
  }

  // Watches all edges between `outer` and `inner`, which is part of one plus unit. Unless `inner` is to be
  // read, neither is: the slack of an edge is a sum of two terms, so the largest y in `inner` gives an early
  // enough alarm. Where that edge would be tight, the vertex is read, as the pivot may have cancelled it.
  void watch_between(std::span<const Vertex> outer, std::span<const Vertex> inner, bool reads_inner) {
    if (inner.empty()) return;
    for (Vertex v : inner.first(reads_inner ? inner.size() : 0)) note(v);
    const auto y = [&](Vertex v) { return units_.y(v); };
    const Dual top = y(*std::ranges::max_element(inner, [&](Vertex a, Vertex b) { return y(a) < y(b); }));
    for (Vertex x : outer) {
      const int rate = units_.rate_of(x);
      if (!in_scope(x)) {
        if (rate == kPlus) note(x);
      } else if (rate != kMinus && !reads_inner) {
        const Dual slack = -top - y(x);
        0 < slack ? agenda_->alarms.offer(x, units_.clock() + slack / (rate + 1)) : note(x);
      }
    }
  }

  bool has_noted() const { return !agenda_->noted.empty(); }

  // Inspects the noted vertices. Lists the buds of the ⊖ blossoms that have q = 0. A tight edge
  // between plus vertices is not queued if `postpone(earlier, later)` takes charge of it.
  template <class Postpone>
  void inspect_noted(std::vector<Vertex>& spent_buds, Postpone postpone) {
    for (Agenda& agenda = *agenda_; !agenda.noted.empty() && !is_pause_due();) {
      const Vertex v = agenda.noted.back();
      agenda.noted.pop_back();
      agenda.is_noted[v] = false;
      const UnitId u = units_.unit_of(v);
      if (u == kNone) continue;
      if (units_.rate(u) != kMinus) {
        inspect(v, postpone);
      } else if (const BlossomId h = units_.blossom_of(u); h != kNone && units_.base_of(u) == v) {
        // The alarm of a ⊖ blossom is kept on its tip.
        units_.q(h) == 0 ? spent_buds.push_back(mate(v)) : agenda.alarms.set(v, units_.clock() + units_.q(h));
      }
    }
  }

  // The vertices that may be ends of tight edges, by the rank of the plus end when they were queued.
  Heap<Rank>& queue() { return agenda_->queue; }

  // The plus vertices that may have a tight edge within their tree, likewise.
  Heap<Rank>& postponed() { return agenda_->postponed; }

  // The dual update. Returns false if there is nothing left to wait for.
  bool run_clock() {
    auto& alarms = agenda_->alarms;
    if (const auto& stop = agenda_->stop; stop && (alarms.empty() || !(alarms.top_key() < *stop))) {
      units_.set_clock(*stop);
      return false;
    }
    if (alarms.empty()) return false;
    units_.set_clock(alarms.top_key());
    while (!alarms.empty() && alarms.top_key() == units_.clock()) {
      const Vertex v = alarms.top();
      alarms.erase(v);
      if (units_.unit_of(v) != kNone) note(v);
    }
    return true;
  }

  // The lists last until the next call. The loop has no branches, as their outcomes would be random.
  Ends ends_of(Vertex v) {
    const auto neighbours = tableau_.neighbours(v);
    work_ += std::ssize(neighbours) + 8;
    if (ends_.size() < 2 * neighbours.size()) ends_.resize(4 * neighbours.size());
    Vertex *const first_plus = ends_.data(), *const first_free = first_plus + neighbours.size();
    Vertex *plus = first_plus, *free = first_free;
    const UnitId own = units_.unit_of(v);
    bool leaves = false;
    const auto sort_out = [&](auto is_in_scope) {
      for (Vertex w : neighbours) {
        const UnitId unit = units_.unit_of(w);
        const int rate = units_.rate(unit);
        const bool wanted = (unit != own) & is_in_scope(unit);
        leaves |= unit != own;
        *plus = *free = w;
        plus += wanted & (rate == kPlus);
        free += wanted & (rate == kFree);
      }
    };
    is_confined() ? sort_out([&](UnitId u) { return covers(u); }) : sort_out([](UnitId) { return true; });
    return {{first_plus, plus}, {first_free, free}, leaves};
  }

 private:
  struct Agenda {
    Heap<Dual, false> alarms;
    Heap<Rank> queue, postponed;
    std::vector<Vertex> noted;
    std::vector<char> is_noted;
    std::optional<Dual> stop;
  };

  bool is_pause_due() const { return work_ >= 1 << 20; }
  void enqueue(Vertex v) { agenda_->queue.set(v, units_.rank_of(v)); }

  void note_rim(UnitId u) {
    for (Vertex v : units_.rim(u)) note(v);
  }

  // An edge out of a unit can be found from either end. At each level of a deep nest, this spares the
  // blossom that holds the levels below.
  bool note_others_if_fewer(UnitId own) {
    const std::size_t most = units_.rim(own).size();
    std::size_t count = 0;
    others_.clear();
    const auto fits = [&](UnitId u) {
      if (u == own) return true;
      others_.push_back(u);
      return (count += std::max<std::size_t>(1, units_.rim(u).size())) < most;
    };
    if (most <= 1 || !units_.all_placed(first_place_, end_place_, fits)) return false;
    for (UnitId u : others_) note_rim(u);
    return true;
  }

  template <class Postpone>
  void inspect(Vertex v, Postpone postpone) {
    auto& alarms = agenda_->alarms;
    const int rate = units_.rate_of(v);
    const Ends ends = ends_of(v);
    if (!ends.leaves) units_.bury(v);
    // An edge turns tight when the clock times the number of its plus ends reaches its gap.
    const Dual own_gap = -units_.y_at_zero(v), clock = units_.clock();
    bool is_tight = false;
    for (Vertex w : ends.free.first(rate == kPlus ? ends.free.size() : 0)) {
      if (const Dual gap = own_gap - units_.y_at_zero(w); gap == clock) {
        is_tight = true;
      } else {
        alarms.offer(w, gap);
      }
    }
    const Dual tight_to_plus = clock * (rate + 1);
    std::optional<Dual> least_to_plus;
    // A free single vertex is queued in place of its plus neighbour, which may have many other edges.
    const bool stands_in = rate == kFree && units_.home_of(v) == kNone;
    for (Vertex w : ends.plus) {
      if (const Dual gap = own_gap - units_.y_at_zero(w); gap == tight_to_plus) {
        if (rate == kPlus && (units_.rank_of(v) < units_.rank_of(w) ? postpone(v, w) : postpone(w, v)))
          continue;
        is_tight = true;
        stands_in ? agenda_->queue.offer(v, units_.rank_of(w)) : enqueue(w);
      } else if (!least_to_plus || gap < *least_to_plus) {
        least_to_plus = gap;
      }
    }
    if (is_tight && rate == kPlus) enqueue(v);
    if (least_to_plus) {
      alarms.set(v, rate == kPlus ? *least_to_plus / 2 : *least_to_plus);  // all trees share a parity
    } else {
      alarms.erase(v);
    }
  }

  Tableau& tableau_;
  Units<Dual>& units_;
  Agenda whole_, confined_;
  Agenda* agenda_ = &whole_;
  int first_place_ = 0, end_place_ = 0;
  Dual resume_at_ = 0;
  std::int64_t work_ = 0;  // the entries read since the last pause
  std::vector<Vertex> ends_;
  std::vector<UnitId> others_;
};

}  // namespace parity
