// The loop of Search and the dual update: grows trees along tight edges, and runs the clock when there are
// none, until something happens that one of the paper's procedures must handle.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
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
  using Base::partner, Base::q, Base::rank_of, Base::rate_of, Base::rim, Base::set_rate, Base::unit_of,
      Base::y;
  using Found = std::tuple<Event, int, int>;

  const Vertex columns;  // buds and tips are numbered from here
  std::int64_t cuts = 0, passengers = 0;
  // Cuts and expansions use this up. Then the forest is planted afresh after each dual update, as in the
  // paper.
  std::int64_t allowance = 0;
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
        inspect_changed();
      } else if (!agenda.queue.empty() && allowance < 0 && !std::exchange(is_replanted_, true)) {
        replant();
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
  void label(Vertex v) { label_unit(unit_of(v)); }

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
  void cut(Vertex v) { cut_unit(unit_of(v)); }

  void cut_unit(UnitId top) {
    --allowance;
    for (std::vector<UnitId> stack{top}; !stack.empty();) {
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
    --allowance;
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
    is_leaving_ = true;
    cut(root);
    is_leaving_ = false;
    clock = resume_at_;
    agenda_ = &whole_;
    confined_.alarms.clear();
  }

  bool in_scope(Vertex v) const { return agenda_->covers(motions[unit_of(v)].place); }
  bool is_confined() const { return agenda_ == &confined_; }

  // Asks for v's edges to be looked at before the next scan.
  void note(Vertex v) {
    Agenda& agenda = in_scope(v) ? *agenda_ : whole_;
    if (!std::exchange(agenda.is_changed[v], true)) agenda.changed.push_back(v);
  }

 protected:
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

  void enqueue(Vertex v) { agenda_->queue.set(v, rank_of(v)); }

  void note_unit(UnitId u) {
    for (Vertex v : rim(u)) note(v);
  }

  void label_unit(UnitId u) {
    this->rank_last(u);
    restart(u, kPlus);
  }

  void restart(UnitId u, int rate) {
    set_rate(u, rate);
    if (rate == kFree && units[u].blossom != kNone) spent_.push_back(units[u].blossom);
    if (!is_leaving_ && !(is_confined() && note_others_if_fewer(u))) note_unit(u);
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
        if (const UnitId u = listed[k]; !this->is_live(u) || motions[u].place != at->first) {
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

  std::vector<UnitId> plus_units() const {
    std::vector<UnitId> found;
    for (UnitId u = 0; u < std::ssize(motions); ++u) {
      if (motions[u].rate == kPlus && this->is_live(u) && agenda_->covers(motions[u].place))
        found.push_back(u);
    }
    return found;
  }

  // Every edge that is watched has a plus end, so after a large cut it may be cheaper to look from there.
  void prefer_plus_ends() {
    std::vector<Vertex>& changed = agenda_->changed;
    if (16 * changed.size() < motions.size()) return;
    const auto is_free = [&](Vertex v) { return unit_of(v) != kNone && rate_of(v) == kFree; };
    const std::vector<UnitId> plus = plus_units();
    std::ptrdiff_t plus_vertices = 0;
    for (UnitId u : plus) plus_vertices += std::ssize(rim(u));
    if (std::ranges::count_if(changed, is_free) <= 2 * plus_vertices) return;
    for (Vertex v : changed) agenda_->is_changed[v] = !is_free(v);
    std::erase_if(changed, is_free);
    for (UnitId u : plus) note_unit(u);
  }

  void inspect_changed() {
    prefer_plus_ends();
    for (Agenda& agenda = *agenda_; !agenda.changed.empty() && work_ < kWorkBetweenPauses;) {
      const Vertex v = agenda.changed.back();
      agenda.changed.pop_back();
      agenda.is_changed[v] = false;
      if (unit_of(v) != kNone) inspect(v);
    }
  }

  void replant() {
    std::vector<UnitId> roots = plus_units();
    std::erase_if(roots, [&](UnitId u) { return above(u) != kNone; });
    for (UnitId u : roots) cut_unit(u);
    for (UnitId u : roots) label_unit(u);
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
    is_replanted_ = false;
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
      const int rate = motions[unit].rate, place = motions[unit].place;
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

  void inspect(Vertex v) {
    Agenda& agenda = *agenda_;
    const UnitId own = unit_of(v);
    const int rate = motions[own].rate;
    if (rate == kMinus) return inspect_minus(v);
    if (!sort_neighbours(v, rate == kPlus)) this->bury(v);
    // An edge turns tight when clock times the number of its plus ends reaches its gap.
    const Dual own_gap = -(members[v].y + motions[own].shift);
    const auto gap_to = [&](Vertex w) { return own_gap - members[w].y - motions[unit_of(w)].shift; };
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

  // The alarm of a ⊖ blossom is kept on its tip.
  void inspect_minus(Vertex v) {
    const auto& unit = units[unit_of(v)];
    if (unit.blossom == kNone || unit.base != v) return;
    if (q(unit.blossom) == 0) return cut(mate(v));
    agenda_->alarms.set(v, clock + q(unit.blossom));
  }

  // Steps 3 and 4 of Search. Returns the plus vertex that v meets, if any.
  Vertex scan(Vertex v) {
    const Dual tight_y = -y(v);
    const auto is_tight = [&](Vertex w) { return y(w) == tight_y; };
    sort_neighbours(v, true);
    tight_.clear();
    std::ranges::copy_if(plus_ends_, std::back_inserter(tight_), is_tight);
    if (!tight_.empty()) {
      note(v);
      return cut_latecomers(v) ? kNone : std::ranges::min(tight_, {}, [&](Vertex w) { return rank_of(w); });
    }
    std::ranges::copy_if(free_ends_, std::back_inserter(tight_), is_tight);
    // Buds first, as a blossom is entered by its bud if it can be; then the rest by <_H.
    std::ranges::sort(tight_, {}, [&](Vertex w) { return std::tuple(!is_single_bud(w), rank_of(w), w); });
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
  bool is_replanted_ = false;     // since the clock last moved
  bool is_leaving_ = false;       // a confined tree is being cut, and its edges need no watching
  std::vector<Vertex> tight_, ends_;
  std::span<const Vertex> plus_ends_, free_ends_;  // parts of `ends_`
  std::vector<UnitId> others_;
  std::int64_t work_ = 0;
};

}  // namespace parity
