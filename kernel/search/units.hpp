// The laminar family, the duals and the order ≺.
//
// A unit is a maximal blossom, or a vertex in no blossom. Its vertices move together, so a vertex stores its
// dual and its rank in ≺ relative to its unit. When blossoms are made or opened, the largest child keeps the
// unit and is never visited: a level of nesting costs only its small children.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <map>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "../duals.hpp"
#include "../matrix/tableau.hpp"
#include "../pages.hpp"
#include "../short_vector.hpp"

namespace parity {

inline constexpr int kPlus = 1, kFree = 0, kMinus = -1;
using UnitId = int;
using BlossomId = int;
using Rank = std::int64_t;

template <class Dual>
class Units {
 public:
  struct Blossom {
    BlossomId parent = kNone;
    UnitId unit = kNone;  // while it is maximal
    Vertex tip = kNone;
    int size = 0;
    Dual dual = 0;  // q, less rate * clock while it is maximal
    ShortVector<Vertex> vertices;
    ShortVector<BlossomId> children;
    ShortVector<Vertex> exposed;  // while it is maximal: at least the members with an edge leaving it
  };

  // Each vertex starts as a free unit, with the potential that is given.
  Units(Tableau& tableau, const std::vector<Dual>& potentials) : tableau_(tableau) {
    const auto count = static_cast<Vertex>(potentials.size());
    const std::size_t room = count + count / 4;  // buds and tips seldom need more
    cells_.reserve(room), unit_of_.reserve(room), details_.reserve(room), units_.reserve(room);
    make_room(count);
    for (Vertex v = 0; v < count; ++v) add_single(v, tableau.in_base(v) ? potentials[v] : -potentials[v], 0);
  }

  // The numbers of vertices, units and blossoms lie below these. Some are not in use.
  Vertex vertex_end() const { return static_cast<Vertex>(details_.size()); }
  UnitId unit_end() const { return static_cast<UnitId>(units_.size()); }
  BlossomId blossom_end() const { return static_cast<BlossomId>(blossoms_.size()); }

  UnitId unit_of(Vertex v) const { return unit_of_[v]; }          // none once a bud or tip is dropped
  BlossomId home_of(Vertex v) const { return details_[v].home; }  // the smallest blossom that holds it
  int rate_of(Vertex v) const { return rate(unit_of(v)); }
  int place_of(Vertex v) const { return place(unit_of(v)); }
  Rank rank_of(Vertex v) const { return details_[v].rank + units_[unit_of(v)].rank_shift; }

  int rate(UnitId u) const { return rates_[u]; }
  int place(UnitId u) const { return places_[u]; }  // the opened blossom that the unit came out of last
  const Blossom& blossom(BlossomId h) const { return blossoms_[h]; }
  BlossomId blossom_of(UnitId u) const { return units_[u].blossom; }
  Vertex base_of(UnitId u) const { return units_[u].base; }
  UnitId partner(UnitId u) const { return base_of(u) == kNone ? kNone : unit_of(mate(base_of(u))); }
  bool is_live(UnitId u) const { return base_of(u) != kNone || blossom_of(u) != kNone; }

  // At least the unit's vertices that have an edge out of it.
  std::span<const Vertex> rim(UnitId u) const {
    return blossom_of(u) == kNone ? std::span<const Vertex>(&units_[u].base, 1)
                                  : std::span<const Vertex>(blossom(blossom_of(u)).exposed);
  }

  // The duals. A dual update is a change of the clock: y(v) = y_at_zero(v) + rate * clock.

  const Dual& clock() const { return clock_; }
  void set_clock(const Dual& time) { clock_ = stored(time); }
  Dual y_at_zero(Vertex v) const { return cells_[v].y + cells_[unit_of(v)].shift; }
  Dual y(Vertex v) const { return y_at_zero(v) + clock_ * rate_of(v); }
  void set_y(Vertex v, const Dual& value) { cells_[v].y = stored<Dual>(cells_[v].y + value - y(v)); }

  Dual q(BlossomId h) const {
    const Blossom& held = blossom(h);
    return held.unit == kNone ? held.dual : held.dual + clock_ * rate(held.unit);
  }

  void set_rate(UnitId u, int rate) {
    const Dual change = clock_ * (std::exchange(rates_[u], static_cast<std::int8_t>(rate)) - rate);
    cells_[u].shift = stored<Dual>(cells_[u].shift + change);
    if (const BlossomId h = blossom_of(u); h != kNone)
      blossoms_[h].dual = stored<Dual>(blossoms_[h].dual + change);
  }

  // The order ≺.

  // The number of ranks that a unit takes up. Holes are closed, or it could grow by doubling.
  Rank span(UnitId u) {
    Unit& unit = units_[u];
    if (unit.last - unit.first >= kRanksAVertex * size_of(u)) {
      unit.first = 0, unit.last = -1;
      for (Vertex v : vertices_in_order(u)) details_[v].rank = ++unit.last;
    }
    return unit.last - unit.first + 1;
  }

  // Enough ranks for the parts of a blossom, with their own room; none for a single vertex.
  Rank room_for_parts(UnitId u) const { return blossom_of(u) == kNone ? 0 : kRanksAVertex * size_of(u); }

  // The first of `count` ranks, after all that were given out.
  Rank new_ranks(Rank count) { return std::exchange(next_rank_, next_rank_ + count); }

  // Gives the unit's vertices, in the order that they have, the `span` of ranks from `first` on.
  void rank_from(UnitId u, Rank first) { units_[u].rank_shift = first - units_[u].first; }

  // Puts a single vertex after all that are or will be labelled in the usual way.
  void rank_late(Vertex v) { units_[unit_of(v)].rank_shift = next_late_rank_++ - details_[v].rank; }
  bool is_late(Vertex v) const { return rank_of(v) >= kFirstLateRank; }

  // Puts two units last, so that no vertex comes between g and h.
  void rank_last_around(Vertex g, Vertex h) {
    const std::vector<Vertex> a = vertices_in_order(unit_of(g)), b = vertices_in_order(unit_of(h));
    const auto at_g = std::ranges::find(a, g), at_h = std::ranges::find(b, h);
    const Rank first = next_rank_;
    for (auto [from, to] : {std::pair(a.begin(), at_g), std::pair(b.begin(), at_h), std::pair(at_g, at_g + 1),
                            std::pair(at_h, b.end()), std::pair(at_g + 1, a.end())}) {
      for (; from != to; ++from) details_[*from].rank = next_rank_++;
    }
    for (Unit* unit : {&units_[unit_of(g)], &units_[unit_of(h)]}) {
      unit->rank_shift = 0, unit->first = first, unit->last = next_rank_ - 1;
    }
  }

  // Places, which tell what an opened blossom held.

  // The first of `count` places that no unit has yet.
  int new_places(int count) {
    if (count > std::numeric_limits<int>::max() - end_of_places_)
      throw std::length_error("too many blossoms");
    placed_.clear();
    first_new_place_ = end_of_places_;
    end_of_places_ += count;
    return first_new_place_;
  }

  void set_place(UnitId u, int place) {
    places_[u] = place;
    if (place >= first_new_place_) placed_[place].push_back(u);
  }

  // Whether `test` holds for each unit whose place is in [first, end), which are among the latest places.
  template <class Test>
  bool all_placed(int first, int end, Test test) {
    for (auto at = placed_.lower_bound(first); at != placed_.end() && at->first < end;) {
      std::vector<UnitId>& listed = at->second;
      for (std::size_t k = listed.size(); k--;) {
        if (const UnitId u = listed[k]; !is_live(u) || place(u) != at->first) {
          listed[k] = listed.back();
          listed.pop_back();
        } else if (!test(u)) {
          return false;
        }
      }
      at = listed.empty() ? placed_.erase(at) : std::next(at);
    }
    return true;
  }

  // Changes to the family.

  // There are never more units than vertices, but for one that is being opened.
  void make_room(Vertex end) {
    cells_.resize(end + 1), rates_.resize(end + 1), places_.resize(end + 1);
    unit_of_.resize(end, kNone), details_.resize(end);
  }

  // Makes v, which is in no unit, a free unit of its own.
  void add_single(Vertex v, const Dual& value, int place) {
    const UnitId u = unit_of_[v] = new_unit(0, place);
    cells_[v].y = stored(value);
    details_[v] = {};
    units_[u].base = v;
  }

  // Moves a single vertex into a maximal blossom, where it needs no rank.
  void add_to_blossom(Vertex v, BlossomId h, const Dual& value) {
    units_.give_back(std::exchange(unit_of_[v], blossom(h).unit));
    details_[v] = {units_[unit_of(v)].first, h, kNone};
    blossoms_[h].vertices.push_back(v);
    ++blossoms_[h].size;
    set_y(v, value);
  }

  // Makes the unused vertex `tip` the tip of a maximal blossom.
  void add_tip(Vertex tip, BlossomId h, const Dual& value) {
    add_single(tip, 0, 0);
    add_to_blossom(tip, h, value);
    expose(tip);
    blossoms_[h].tip = units_[blossom(h).unit].base = tip;
  }

  // No pivot outside a blossom reaches a vertex with no edge out of it, so the search may forget the vertex.
  void bury(Vertex v) {
    if (details_[v].slot != kNone) bury(v, blossoms_[blossom_of(unit_of(v))].exposed);
  }

  // Removes a vertex that is single, or lies directly in a maximal blossom.
  void remove(Vertex v) {
    if (const BlossomId h = home_of(v); h == kNone) {
      units_.give_back(unit_of(v));
    } else {
      bury(v);
      ShortVector<Vertex>& vertices = blossoms_[h].vertices;
      *std::ranges::find(vertices, v) = vertices.back();
      vertices.pop_back();
      --blossoms_[h].size;
    }
    unit_of_[v] = kNone;
  }

  // Makes a blossom with q = 0 from the units of these vertices, which have one rate. It is a new one, as yet
  // without a tip, unless `h` names the blossom of the first vertex, which then takes in the others.
  BlossomId merge(std::span<const Vertex> parts, BlossomId h) {
    if (h == kNone) h = blossoms_.take();
    const UnitId kept =
        unit_of(*std::ranges::max_element(parts, {}, [&](Vertex v) { return size_of(unit_of(v)); }));
    ShortVector<Vertex> exposed;
    if (blossom_of(kept) != kNone) exposed.swap(blossoms_[blossom_of(kept)].exposed);
    Blossom& made = blossoms_[h];
    for (Vertex part : parts) {
      const UnitId u = unit_of(part);
      const BlossomId child = blossom_of(u);
      if (child != h) made.size += size_of(u);
      if (child == kNone) {
        made.vertices.push_back(part);
        details_[part].home = h;
        expose(part, exposed);
      } else {
        for (Vertex v : std::exchange(blossoms_[child].exposed, {})) expose(v, exposed);
      }
      if (child != kNone && child != h) {
        made.children.push_back(child);
        blossoms_[child].dual = stored(q(child));
        blossoms_[child].parent = h;
        blossoms_[child].unit = kNone;
      }
      if (u != kept) absorb(u, kept);
    }
    made.exposed = std::move(exposed);
    made.unit = kept;
    made.dual = -clock_ * rate(kept);
    units_[kept].blossom = h;
    units_[kept].base = made.tip;
    return h;
  }

  // Gives a free blossom, merged from the parts of an opened one, that one's q and a tip that it holds.
  void restore(BlossomId h, Vertex tip, const Dual& dual) {
    const UnitId u = blossom(h).unit;
    blossoms_[h].tip = units_[u].base = tip;
    blossoms_[h].dual = dual;
    cells_[u].shift = stored<Dual>(cells_[u].shift + dual);
  }

  // Takes a free maximal blossom out of the family; its children become units in `place`. Their y loses its
  // q.
  void open(BlossomId h, int place) {
    Blossom opened = std::move(blossoms_[h]);
    blossoms_.give_back(h);
    const UnitId kept = opened.unit;
    cells_[kept].shift = stored<Dual>(cells_[kept].shift - opened.dual);
    if (place != places_[kept]) set_place(kept, place);
    ShortVector<Vertex>& moved = opened.vertices;
    for (Vertex v : moved) {
      bury(v, opened.exposed);
      add_single(v, y(v), place);
    }
    if (opened.children.empty()) return units_.give_back(kept);
    const BlossomId largest =
        *std::ranges::max_element(opened.children, {}, [&](BlossomId c) { return blossom(c).size; });
    for (BlossomId child : opened.children) {
      const UnitId u = child == largest ? kept : new_unit(cells_[kept].shift, place);
      blossoms_[child].parent = kNone;
      blossoms_[child].unit = u;
      units_[u].blossom = child;
      units_[u].base = blossom(child).tip;
      if (u == kept) continue;
      units_[u].first = units_[kept].first, units_[u].last = units_[kept].last;
      for_each_vertex(u, [&](Vertex v) {
        bury(v, opened.exposed);
        unit_of_[v] = u;
        expose(v);
        moved.push_back(v);
      });
    }
    blossoms_[largest].exposed = std::move(opened.exposed);
    for (Vertex v : moved) {
      for (Vertex w : tableau_.neighbours(v)) {
        if (unit_of(w) == kept) expose(w);
      }
    }
  }

 private:
  static constexpr Rank kRanksAVertex = 64, kFirstLateRank = Rank{1} << 62;

  // Vertex k and unit k share a cell, as most vertices are never in any other unit.
  struct Cell {
    Dual y = 0, shift = 0;
  };
  struct Detail {
    Rank rank = 0;  // plus the unit's rank_shift; inside a blossom it also gives the order <_H
    BlossomId home = kNone;
    int slot = kNone;  // its index in its maximal blossom's `exposed`
  };
  struct Unit {
    BlossomId blossom = kNone;
    Vertex base = kNone;                       // the vertex itself, or the tip; a source blossom has none
    Rank rank_shift = 0, first = 0, last = 0;  // the members' own ranks lie in [first, last]
  };

  int size_of(UnitId u) const { return blossom_of(u) == kNone ? 1 : blossom(blossom_of(u)).size; }

  template <class Visit>
  void for_each_vertex(UnitId u, Visit visit) {
    if (blossom_of(u) == kNone) return visit(base_of(u));
    for (unvisited_.push_back(blossom_of(u)); !unvisited_.empty();) {
      const Blossom& next = blossom(unvisited_.back());
      unvisited_.pop_back();
      for (Vertex v : next.vertices) visit(v);
      unvisited_.insert(unvisited_.end(), next.children.begin(), next.children.end());
    }
  }

  std::vector<Vertex> vertices_in_order(UnitId u) {
    std::vector<std::pair<Rank, Vertex>> ranked;
    ranked.reserve(size_of(u));
    for_each_vertex(u, [&](Vertex v) { ranked.emplace_back(details_[v].rank, v); });
    std::ranges::sort(ranked);
    std::vector<Vertex> found(ranked.size());
    std::ranges::transform(ranked, found.begin(), &std::pair<Rank, Vertex>::second);
    return found;
  }

  void expose(Vertex v) {
    if (details_[v].slot == kNone) expose(v, blossoms_[blossom_of(unit_of(v))].exposed);
  }

  void expose(Vertex v, ShortVector<Vertex>& exposed) {
    details_[v].slot = static_cast<int>(exposed.size());
    exposed.push_back(v);
  }

  void bury(Vertex v, ShortVector<Vertex>& exposed) {
    const int slot = details_[v].slot;
    if (slot == kNone) return;
    details_[exposed[slot] = exposed.back()].slot = slot;
    exposed.pop_back();
    details_[v].slot = kNone;
  }

  UnitId new_unit(const Dual& shift, int place) {
    const UnitId u = units_.take();
    cells_[u].shift = shift, rates_[u] = kFree;
    set_place(u, place);
    return u;
  }

  // Moves the vertices of one unit into another of the same rate, keeping their duals and ranks.
  void absorb(UnitId from, UnitId into) {
    Unit &source = units_[from], &target = units_[into];
    const Dual shift = cells_[from].shift - cells_[into].shift;
    const Rank rank_shift = source.rank_shift - target.rank_shift;
    for_each_vertex(from, [&](Vertex v) {
      cells_[v].y = stored<Dual>(cells_[v].y + shift), unit_of_[v] = into;
      details_[v].rank += rank_shift;
    });
    target.first = std::min(target.first, source.first + rank_shift);
    target.last = std::max(target.last, source.last + rank_shift);
    units_.give_back(from);
  }

  Tableau& tableau_;
  Dual clock_ = 0;
  Rank next_rank_ = 0, next_late_rank_ = kFirstLateRank;
  // Each entry that is read costs a look at the first two, so they are kept small.
  LargeVector<UnitId> unit_of_;
  LargeVector<std::int8_t> rates_;
  LargeVector<int> places_;
  LargeVector<Cell> cells_;
  LargeVector<Detail> details_;
  Pool<Unit> units_;
  Pool<Blossom> blossoms_;
  std::vector<BlossomId> unvisited_;

  // The units in each place from the latest call of `new_places`. Some entries are stale.
  std::map<int, std::vector<UnitId>> placed_;
  int first_new_place_ = 1, end_of_places_ = 1;
};

}  // namespace parity
