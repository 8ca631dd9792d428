// The loop of Search and the dual update: grows trees along tight edges, and runs the clock when there are
// none, until something happens that one of the paper's procedures must handle.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <tuple>
#include <vector>

#include "heap.hpp"
#include "units.hpp"

namespace parity {

enum class Event {
  kMeet,      // the tight edge between two plus units whose first end is earliest in ≺
  kSpent,     // a free maximal blossom has q = 0
  kPause,     // much work was done: time to look at the time limit and at signals
  kFinished,  // no edge will ever turn tight, or the search has used up its time
};

template <class Dual>
class Forest : public Units<Dual> {
  using Base = Units<Dual>;

 public:
  using Base::blossoms, Base::clock, Base::members, Base::motions, Base::tableau, Base::units;
  using Base::partner, Base::q, Base::rank_of, Base::rate_of, Base::set_rate, Base::unit_of, Base::y;
  using Found = std::tuple<Event, int, int>;

  const Vertex columns;  // buds and tips are numbered from here
  std::int64_t cuts = 0, passengers = 0;
  std::optional<Dual> horizon;  // the clock of the whole forest stops here

  Forest(Tableau& matrix, const std::vector<Dual>& potentials)
      : Base(matrix), columns(static_cast<Vertex>(potentials.size())) {
    reserve_vertices(columns);
    for (Vertex v = 0; v < columns; ++v) {
      this->add_single(v, tableau.in_base(v) ? potentials[v] : -potentials[v], 0);
    }
  }

  void reserve_vertices(Vertex count) {
    members.resize(count);
    this->details.resize(count);
    for (Agenda* agenda : {&whole_, &confined_}) {
      agenda->alarms.reserve_vertices(count);
      agenda->queue.reserve_vertices(count);
      agenda->is_changed.resize(count);
    }
  }

  Found advance() {
    for (work_ = 0; work_ < kWorkBetweenPauses;) {
      if (const BlossomId h = take_spent(); h != kNone) return {Event::kSpent, h, kNone};
      Agenda& agenda = *agenda_;
      if (!agenda.changed.empty()) {
        const Vertex v = agenda.changed.back();
        agenda.changed.pop_back();
        agenda.is_changed[v] = false;
        if (unit_of(v) != kNone) inspect(v);
      } else if (!agenda.queue.empty()) {
        const Vertex v = agenda.queue.top();
        const bool current =
            unit_of(v) != kNone && rate_of(v) == kPlus && rank_of(v) == agenda.queue.top_key();
        agenda.queue.erase(v);
        if (const Vertex u = current ? scan(v) : kNone; u != kNone) return {Event::kMeet, v, u};
      } else if (!run_clock()) {
        return {Event::kFinished, kNone, kNone};
      }
    }
    return {Event::kPause, kNone, kNone};
  }

  // Makes v's unit plus, last in ≺.
  void label(Vertex v) {
    this->rank_last(unit_of(v));
    restart(unit_of(v), kPlus);
  }

  void label_around(Vertex g, Vertex h) {
    this->rank_last_around(g, h);
    restart(unit_of(g), kPlus);
    restart(unit_of(h), kPlus);
  }

  // Makes the unit of `entry` minus, hanging from the plus vertex v.
  void hang(Vertex entry, Vertex v) {
    const UnitId u = unit_of(entry);
    set_rate(u, kMinus);
    units[u].entry = entry;
    units[u].hang = v;
    units[unit_of(v)].hung.push_back(entry);
    if (units[u].blossom != kNone) note(units[u].base);
  }

  // The minus unit above a plus unit; none for a root.
  UnitId above(UnitId u) const {
    const UnitId other = partner(u);
    return other != kNone && motions[other].rate == kMinus ? other : kNone;
  }

  // Frees the plus unit of v, the minus unit above it, and all below.
  void cut(Vertex v) {
    for (std::vector<UnitId> stack{unit_of(v)}; !stack.empty();) {
      const UnitId u = stack.back();
      stack.pop_back();
      if (motions[u].rate != kPlus) continue;
      for (Vertex entry : std::exchange(units[u].hung, {})) {
        const UnitId below = unit_of(entry);
        if (below != kNone && motions[below].rate == kMinus && unit_of(units[below].hang) == u) {
          stack.push_back(partner(below));
        }
      }
      if (const UnitId minus = above(u); minus != kNone) restart(minus, kFree);
      restart(u, kFree);
    }
  }

  void open(BlossomId h, int place) {
    spent_.insert(spent_.end(), blossoms[h].children.begin(), blossoms[h].children.end());
    Base::open(h, place);
  }

  // A free maximal blossom with q = 0, if there is one.
  BlossomId take_spent() {
    while (!spent_.empty()) {
      const BlossomId h = spent_.back();
      spent_.pop_back();
      const UnitId u = blossoms[h].unit;
      if (u != kNone && motions[u].rate == kFree && q(h) == 0) return h;
    }
    return kNone;
  }

  // Sets the forest aside, to search for `duration` among the free units whose place is in [first, end).
  void confine(int first, int end, const Dual& duration) {
    agenda_ = &confined_;
    confined_.first_place = first, confined_.end_place = end;
    resume_at_ = clock;
    deadline_ = stored<Dual>(clock + duration);
  }

  void resume(Vertex root) {
    cut(root);
    clock = resume_at_;
    agenda_ = &whole_;
    confined_.alarms.clear();
    for (Vertex v : confined_.changed) confined_.is_changed[v] = false;
    confined_.changed.clear();
  }

  bool in_scope(Vertex v) const { return agenda_->covers(motions[unit_of(v)].place); }
  bool is_confined() const { return agenda_ == &confined_; }

  // Asks for v's edges to be looked at before the next scan.
  void note(Vertex v) {
    Agenda& agenda = in_scope(v) ? *agenda_ : whole_;
    if (!std::exchange(agenda.is_changed[v], true)) agenda.changed.push_back(v);
  }

 private:
  static constexpr std::int64_t kWorkBetweenPauses = 1 << 20;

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

  void restart(UnitId u, int rate) {
    set_rate(u, rate);
    if (units[u].blossom == kNone) return note(units[u].base);
    for (Vertex v : units[u].exposed) note(v);
    if (rate == kFree) spent_.push_back(units[u].blossom);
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

  void inspect(Vertex v) {
    Agenda& agenda = *agenda_;
    const UnitId own = unit_of(v);
    const int rate = motions[own].rate;
    if (rate == kMinus) return inspect_minus(v);
    // An edge turns tight when clock times the number of its plus ends reaches its `gap`.
    const Dual own_gap = -(members[v].y + motions[own].shift);
    const Dual tight_to_plus = clock * (rate + 1);
    std::optional<Dual> least_to_plus;
    bool leaves = false, is_tight = false;
    const auto neighbours = tableau.neighbours(v);
    work_ += static_cast<std::int64_t>(neighbours.size()) + 8;
    for (Vertex w : neighbours) {
      const auto& member = members[w];
      if (member.unit == own) continue;
      leaves = true;
      const auto& motion = motions[member.unit];
      if (motion.rate + rate <= 0 || !agenda.covers(motion.place)) continue;
      const Dual gap = own_gap - member.y - motion.shift;
      if (motion.rate == kFree) {
        if (gap == clock) {
          is_tight = true;
        } else {
          agenda.alarms.offer(w, gap);
        }
      } else if (gap == tight_to_plus) {
        is_tight = true;
        agenda.queue.set(w, rank_of(w));
      } else if (!least_to_plus || gap < *least_to_plus) {
        least_to_plus = gap;
      }
    }
    if (is_tight && rate == kPlus) agenda.queue.set(v, rank_of(v));
    if (!leaves) this->bury(v);
    if (least_to_plus) {
      agenda.alarms.set(v, rate == kPlus ? *least_to_plus / 2 : *least_to_plus);  // all trees share a parity
    } else {
      agenda.alarms.erase(v);
    }
  }

  // The alarm of a ⊖ blossom is kept on its tip.
  void inspect_minus(Vertex v) {
    const auto& unit = units[unit_of(v)];
    if (unit.blossom == kNone || unit.base != v) return;
    if (q(unit.blossom) == 0) return cut(mate(v));
    agenda_->alarms.set(v, clock + q(unit.blossom));
  }

  // Steps 3 and 4 of Search. Returns the plus vertex that v meets, if any.
  Vertex scan(Vertex v) {
    const UnitId own = unit_of(v);
    const Dual tight_y = -y(v);
    tight_.clear();
    const auto neighbours = tableau.neighbours(v);
    work_ += static_cast<std::int64_t>(neighbours.size()) + 8;
    for (Vertex w : neighbours) {
      if (unit_of(w) != own && rate_of(w) != kMinus && in_scope(w) && y(w) == tight_y) tight_.push_back(w);
    }
    // Plus vertices by ≺; then buds, as a blossom is entered by its bud if it can be; then the rest by <_H.
    std::ranges::sort(tight_, {}, [&](Vertex w) {
      return std::tuple(rate_of(w) == kPlus ? 0 : is_single_bud(w) ? 1 : 2, rank_of(w), w);
    });
    if (!tight_.empty() && rate_of(tight_.front()) == kPlus) {
      note(v);
      return cut_latecomers(v) ? kNone : tight_.front();
    }
    for (Vertex w : tight_) {
      if (rate_of(w) == kFree && !board(w, v)) {
        hang(w, v);
        label(mate(units[unit_of(w)].base));
      }
    }
    return kNone;
  }

  bool is_single_bud(Vertex v) const { return v >= columns && v % 2 == 0 && this->details[v].home == kNone; }

  // (PD3): a unit that v touches may not hang from a vertex later than v.
  bool cut_latecomers(Vertex v) {
    const std::int64_t before = cuts;
    for (Vertex w : tight_) {
      const UnitId minus = rate_of(w) == kPlus ? above(unit_of(w)) : kNone;
      if (minus != kNone && rank_of(v) < rank_of(units[minus].hang)) {
        cut(w);
        ++cuts;
      }
    }
    return cuts != before;
  }

  // A line whose neighbours all lie in v's ⊕ blossom joins it as a passenger, which no route ever needs.
  // The unit lines of `cheapest_set` stay out, as its bound counts q against them.
  bool board(Vertex w, Vertex v) {
    const UnitId own = unit_of(v);
    const BlossomId h = units[own].blossom;
    if (h == kNone || w >= columns || this->details[w].home != kNone) return false;
    for (Vertex end : {w, mate(w)}) {
      const auto neighbours = tableau.neighbours(end);
      if (neighbours.empty() || !std::ranges::all_of(neighbours, [&](Vertex x) { return unit_of(x) == own; }))
        return false;
    }
    for (Vertex end : {w, mate(w)}) this->add_to_blossom(end, h, y(end) + q(h));
    ++passengers;
    return true;
  }

  Agenda whole_, confined_;
  Agenda* agenda_ = &whole_;
  Dual resume_at_ = 0, deadline_ = 0;
  std::vector<BlossomId> spent_;  // every free maximal blossom with q = 0, among others
  std::vector<Vertex> tight_;
  std::int64_t work_ = 0;
};

}  // namespace parity
