// The loop of Search: grows trees along tight edges, and runs the clock when there are none, until something
// happens that one of the paper's procedures must handle.
#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <vector>

#include "watch.hpp"

namespace parity {

enum class Event {
  kMeet,      // the tight edge between two plus units whose first end is earliest in ≺
  kSpent,     // a free maximal blossom has q = 0
  kPause,     // much work was done: time to look at the time limit and at signals
  kFinished,  // no edge will ever turn tight, or the search has used up its time
};

template <class Dual>
class Forest : public Watch<Dual> {
  using Base = Watch<Dual>;

 public:
  using Base::blossoms, Base::clock, Base::motion, Base::tableau, Base::units;
  using Base::partner, Base::q, Base::rank_of, Base::rate_of, Base::unit_of, Base::y;
  using Found = std::tuple<Event, int, int>;

  const Vertex columns;  // buds and tips are numbered from here
  std::int64_t cuts = 0, passengers = 0;
  // Cuts and expansions use this up. Then the forest is planted afresh after each dual update.
  std::int64_t allowance = 0;

  Forest(Tableau& matrix, const std::vector<Dual>& potentials)
      : Base(matrix), columns(static_cast<Vertex>(potentials.size())) {
    const std::size_t room = columns + columns / 4;  // buds and tips seldom need more
    this->cells.reserve(room), this->details.reserve(room), units.reserve(room);
    this->reserve_vertices(columns);
    for (Vertex v = 0; v < columns; ++v) {
      this->add_single(v, tableau.in_base(v) ? potentials[v] : -potentials[v], 0);
    }
  }

  Found advance() {
    for (this->work_ = 0; !this->is_pause_due();) {
      if (const BlossomId h = take_spent(); h != kNone) return {Event::kSpent, h, kNone};
      auto& agenda = *this->agenda_;
      if (!agenda.changed.empty()) {
        if (const Vertex bud = this->inspect_changed(); bud != kNone) cut(bud);
      } else if (!agenda.queue.empty() && allowance < 0 && !std::exchange(is_replanted_, true)) {
        replant();
      } else if (!agenda.queue.empty()) {
        const Vertex v = agenda.queue.top();
        const bool current =
            unit_of(v) != kNone && rate_of(v) == kPlus && rank_of(v) == agenda.queue.top_key();
        agenda.queue.erase(v);
        if (const Vertex u = current ? scan(v) : kNone; u != kNone) return {Event::kMeet, v, u};
      } else if (this->run_clock()) {
        is_replanted_ = false;
      } else {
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
    this->set_rate(u, kMinus);
    units[u].entry = entry;
    units[u].hang = v;
    units[unit_of(v)].hung.push_back(entry);
    if (units[u].blossom != kNone) note(units[u].base);
  }

  // The minus unit above a plus unit; none for a root.
  UnitId above(UnitId u) const {
    const UnitId other = partner(u);
    return other != kNone && motion(other).rate == kMinus ? other : kNone;
  }

  // Frees the plus unit of v, the minus unit above it, and all below.
  void cut(Vertex v) { cut_unit(unit_of(v)); }

  void cut_unit(UnitId top) {
    --allowance;
    for (std::vector<UnitId> stack{top}; !stack.empty();) {
      const UnitId u = stack.back();
      stack.pop_back();
      if (motion(u).rate != kPlus) continue;
      for (Vertex entry : std::exchange(units[u].hung, {})) {
        const UnitId below = unit_of(entry);
        if (below != kNone && motion(below).rate == kMinus && unit_of(units[below].hang) == u) {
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
      if (u != kNone && motion(u).rate == kFree && q(h) == 0) return h;
    }
    return kNone;
  }

  void resume(Vertex root) {
    is_leaving_ = true;
    cut(root);
    is_leaving_ = false;
    this->end_confinement();
  }

 protected:
  using Base::note;

 private:
  void label_unit(UnitId u) {
    this->rank_last(u);
    restart(u, kPlus);
  }

  void restart(UnitId u, int rate) {
    this->set_rate(u, rate);
    if (rate == kFree && units[u].blossom != kNone) spent_.push_back(units[u].blossom);
    if (!is_leaving_) this->watch(u);
  }

  void replant() {
    std::vector<UnitId> roots = this->plus_units();
    std::erase_if(roots, [&](UnitId u) { return above(u) != kNone; });
    for (UnitId u : roots) cut_unit(u);
    for (UnitId u : roots) label_unit(u);
  }

  // Steps 3 and 4 of Search. Returns the plus vertex that v meets, if any.
  Vertex scan(Vertex v) {
    const Dual tight_y = -y(v);
    const auto is_tight = [&](Vertex w) { return y(w) == tight_y; };
    this->sort_neighbours(v, true);
    tight_.clear();
    std::ranges::copy_if(this->plus_ends_, std::back_inserter(tight_), is_tight);
    if (!tight_.empty()) {
      note(v);
      return cut_latecomers(v) ? kNone : std::ranges::min(tight_, {}, [&](Vertex w) { return rank_of(w); });
    }
    std::ranges::copy_if(this->free_ends_, std::back_inserter(tight_), is_tight);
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

  std::vector<BlossomId> spent_;  // every free maximal blossom with q = 0, among others
  bool is_replanted_ = false;     // since the clock last moved
  bool is_leaving_ = false;       // a confined tree is being cut, and its edges need no watching
  std::vector<Vertex> tight_;
};

}  // namespace parity
