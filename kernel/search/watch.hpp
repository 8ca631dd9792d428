// The dual update, and the list of what is due: which edges are tight, and when the next one will be.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "heap.hpp"
#include "units.hpp"

namespace parity {

template <class Dual>
class Watch : public Units<Dual> {
  using Base = Units<Dual>;

 public:
  using Base::Base;
  using Base::clock, Base::member, Base::motion, Base::tableau, Base::units;
  using Base::q, Base::rank_of, Base::rate_of, Base::rim, Base::unit_of, Base::y;

  std::optional<Dual> horizon;  // the clock of the whole forest stops here

  // Sets the forest aside, to search for `duration` among the free units whose place is in [first, end).
  void confine(int first, int end, const Dual& duration) {
    agenda_ = &confined_;
    confined_.first_place = first, confined_.end_place = end;
    resume_at_ = clock;
    deadline_ = stored<Dual>(clock + duration);
  }

  bool in_scope(Vertex v) const { return agenda_->covers(motion(unit_of(v)).place); }
  bool is_confined() const { return agenda_ == &confined_; }

 protected:
  // Once `changed` is empty, a tight edge from a plus vertex to another unit, plus or free, has its plus ends
  // in `queue`; and no such edge turns tight, and no ⊖ blossom reaches zero, before the first alarm.
  struct Agenda {
    Heap<Dual> alarms;
    Heap<Rank> queue;
    std::vector<Vertex> changed;
    std::vector<char> is_changed;
    int first_place = 0, end_place = std::numeric_limits<int>::max();

    bool covers(int place) const { return first_place <= place && place < end_place; }
  };

  Agenda* agenda_ = &whole_;
  std::span<const Vertex> plus_ends_, free_ends_;  // see `sort_neighbours`
  std::int64_t work_ = 0;                          // the entries read since the last pause

  bool is_pause_due() const { return work_ >= 1 << 20; }

  void reserve_vertices(Vertex count) {
    this->cells.resize(std::max<std::size_t>(count, units.size()));
    this->details.resize(count);
    for (Agenda* agenda : {&whole_, &confined_}) {
      agenda->alarms.reserve_vertices(count);
      agenda->queue.reserve_vertices(count);
      agenda->is_changed.resize(count);
    }
  }

  void end_confinement() {
    clock = resume_at_;
    agenda_ = &whole_;
    confined_.alarms.clear();
  }

  // Asks for v's edges to be looked at before the next scan.
  void note(Vertex v) {
    Agenda& agenda = in_scope(v) ? *agenda_ : whole_;
    if (!std::exchange(agenda.is_changed[v], true)) agenda.changed.push_back(v);
  }

  // Asks for the edges out of a unit to be looked at.
  void watch(UnitId u) {
    if (!(is_confined() && note_others_if_fewer(u))) note_unit(u);
  }

  // Watches all edges between `outer` and `inner`, which is part of one plus unit, without reading them: the
  // slack of an edge is a sum of two terms, so only the largest y in `inner` matters.
  void watch_between(std::span<const Vertex> outer, std::span<const Vertex> inner) {
    if (inner.empty()) return;
    const Dual top = y(*std::ranges::max_element(inner, [&](Vertex a, Vertex b) { return y(a) < y(b); }));
    bool is_tight = false;
    for (Vertex x : outer) {
      const int rate = rate_of(x);
      if (!in_scope(x)) {
        if (rate == kPlus) note(x);
      } else if (rate != kMinus) {
        if (const Dual slack = -top - y(x); 0 < slack) {
          agenda_->alarms.offer(x, clock + slack / (rate + 1));
        } else {
          is_tight = true;
          if (rate == kPlus) enqueue(x);
        }
      }
    }
    for (Vertex w : inner) {
      if (is_tight && y(w) == top) enqueue(w);
    }
  }

  // Inspects the noted vertices. Stops early at a ⊖ blossom that has q = 0, and returns its bud.
  Vertex inspect_changed() {
    if (!std::exchange(is_weighed_, true)) prefer_plus_ends();
    for (Agenda& agenda = *agenda_; !agenda.changed.empty() && !is_pause_due();) {
      const Vertex v = agenda.changed.back();
      agenda.changed.pop_back();
      agenda.is_changed[v] = false;
      if (unit_of(v) == kNone) continue;
      if (rate_of(v) != kMinus) {
        inspect(v);
      } else if (const auto& unit = units[unit_of(v)]; unit.blossom != kNone && unit.base == v) {
        if (q(unit.blossom) == 0) return mate(v);
        agenda.alarms.set(v, clock + q(unit.blossom));  // the alarm of a ⊖ blossom is kept on its tip
      }
    }
    is_weighed_ = !agenda_->changed.empty();
    return kNone;
  }

  // The dual update. Returns false if there is nothing left to wait for.
  bool run_clock() {
    Heap<Dual>& alarms = agenda_->alarms;
    const Dual* stop = is_confined() ? &deadline_ : horizon ? &*horizon : nullptr;
    if (stop && (alarms.empty() || !(alarms.top_key() < *stop))) {
      clock = *stop;
      return false;
    }
    if (alarms.empty()) return false;
    clock = stored(alarms.top_key());
    while (!alarms.empty() && alarms.top_key() == clock) {
      const Vertex v = alarms.top();
      alarms.erase(v);
      if (unit_of(v) != kNone) note(v);
    }
    return true;
  }

  // Lists v's neighbours in other units within the scope: the plus ones and, if asked, the free ones. Returns
  // whether v has any edge out of its unit. The loop has no branches, as their outcomes would be random.
  bool sort_neighbours(Vertex v, bool with_free) {
    const auto neighbours = tableau.neighbours(v);
    work_ += std::ssize(neighbours) + 8;
    if (ends_.size() < 2 * neighbours.size()) ends_.resize(4 * neighbours.size());
    Vertex *const first_plus = ends_.data(), *const first_free = first_plus + neighbours.size();
    Vertex *plus = first_plus, *free = first_free;
    const UnitId own = unit_of(v);
    const int first = agenda_->first_place, end = agenda_->end_place;
    bool leaves = false;
    for (Vertex w : neighbours) {
      const UnitId unit = unit_of(w);
      const int rate = motion(unit).rate, place = motion(unit).place;
      const bool wanted = (unit != own) & (first <= place) & (place < end);
      leaves |= unit != own;
      *plus = *free = w;
      plus += wanted & (rate == kPlus);
      free += wanted & (rate == kFree);
    }
    plus_ends_ = {first_plus, plus};
    free_ends_ = {first_free, with_free ? free : first_free};
    return leaves;
  }

  std::vector<UnitId> plus_units() const {
    std::vector<UnitId> found;
    for (UnitId u = 0; u < std::ssize(units); ++u) {
      if (motion(u).rate == kPlus && this->is_live(u) && agenda_->covers(motion(u).place)) found.push_back(u);
    }
    return found;
  }

 private:
  void enqueue(Vertex v) { agenda_->queue.set(v, rank_of(v)); }

  void note_unit(UnitId u) {
    for (Vertex v : rim(u)) note(v);
  }

  // An edge out of a unit can be found from either end. At each level of a deep nest, this spares the
  // blossom that holds the levels below.
  bool note_others_if_fewer(UnitId own) {
    const std::size_t most = rim(own).size();
    std::size_t count = 0;
    others_.clear();
    auto& placed = this->placed;
    for (auto at = placed.lower_bound(confined_.first_place);
         at != placed.end() && confined_.covers(at->first);) {
      std::vector<UnitId>& listed = at->second;
      for (std::size_t k = listed.size(); k--;) {
        if (const UnitId u = listed[k]; !this->is_live(u) || motion(u).place != at->first) {
          listed[k] = listed.back();
          listed.pop_back();
        } else if (u != own) {
          if ((count += std::max<std::size_t>(1, rim(u).size())) >= most) return false;
          others_.push_back(u);
        }
      }
      at = listed.empty() ? placed.erase(at) : std::next(at);
    }
    for (UnitId u : others_) note_unit(u);
    return true;
  }

  // Every edge that is watched has a plus end, so after a large cut it may be cheaper to look from there.
  void prefer_plus_ends() {
    std::vector<Vertex>& changed = agenda_->changed;
    if (16 * changed.size() < units.size()) return;
    const auto is_free = [&](Vertex v) { return unit_of(v) != kNone && rate_of(v) == kFree; };
    const std::vector<UnitId> plus = plus_units();
    std::ptrdiff_t plus_vertices = 0;
    for (UnitId u : plus) plus_vertices += std::ssize(rim(u));
    if (std::ranges::count_if(changed, is_free) <= 2 * plus_vertices) return;
    for (Vertex v : changed) agenda_->is_changed[v] = !is_free(v);
    std::erase_if(changed, is_free);
    for (UnitId u : plus) note_unit(u);
  }

  void inspect(Vertex v) {
    Agenda& agenda = *agenda_;
    const UnitId own = unit_of(v);
    const int rate = motion(own).rate;
    if (!sort_neighbours(v, rate == kPlus)) this->bury(v);
    // An edge turns tight when clock times the number of its plus ends reaches its gap.
    const Dual own_gap = -(member(v).y + motion(own).shift);
    const auto gap_to = [&](Vertex w) { return own_gap - member(w).y - motion(unit_of(w)).shift; };
    bool is_tight = false;
    for (Vertex w : free_ends_) {
      if (const Dual gap = gap_to(w); gap == clock) {
        is_tight = true;
      } else {
        agenda.alarms.offer(w, gap);
      }
    }
    const Dual tight_to_plus = clock * (rate + 1);
    std::optional<Dual> least_to_plus;
    for (Vertex w : plus_ends_) {
      if (const Dual gap = gap_to(w); gap == tight_to_plus) {
        is_tight = true;
        enqueue(w);
      } else if (!least_to_plus || gap < *least_to_plus) {
        least_to_plus = gap;
      }
    }
    if (is_tight && rate == kPlus) enqueue(v);
    if (least_to_plus) {
      agenda.alarms.set(v, rate == kPlus ? *least_to_plus / 2 : *least_to_plus);  // all trees share a parity
    } else {
      agenda.alarms.erase(v);
    }
  }

  Agenda whole_, confined_;
  Dual resume_at_ = 0, deadline_ = 0;
  bool is_weighed_ = false;  // `prefer_plus_ends` has seen the vertices that are noted
  std::vector<Vertex> ends_;
  std::vector<UnitId> others_;
};

}  // namespace parity
