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

#include "../matrix/tableau.hpp"
#include "duals.hpp"
#include "pages.hpp"

namespace parity {

inline constexpr int kNone = -1;
inline constexpr int kPlus = 1, kFree = 0, kMinus = -1;
using UnitId = int;
using BlossomId = int;
using Rank = std::int64_t;

// Lines and dummy lines are the pairs {2k, 2k + 1}; a bud is even and its tip odd.
inline Vertex mate(Vertex v) { return v ^ 1; }

// Records in a vector whose numbers are used again.
template <class Record>
struct Pool : LargeVector<Record> {
  std::vector<int> unused;

  int take() {
    if (unused.empty()) {
      this->emplace_back();
      return static_cast<int>(this->size()) - 1;
    }
    const int id = unused.back();
    unused.pop_back();
    return id;
  }

  void give_back(int id) {
    (*this)[id] = Record{};
    unused.push_back(id);
  }
};

template <class Dual>
struct Units {
  // `Member` and `Motion` are all that the inner loop reads: y(v) = member.y + shift + rate * clock.
  struct Member {
    Dual y = 0;
    UnitId unit = kNone;  // none once a bud or tip is dropped
  };
  struct Motion {
    Dual shift = 0;
    int rate = kFree;
    int place = 0;  // the number of the opened blossom that the unit came out of last
  };
  // Vertex k and unit k share a cache line, as most vertices are never in any other unit.
  struct Cell {
    Member member;
    Motion motion;
  };
  struct Detail {
    Rank rank = 0;           // plus the unit's rank_shift; inside a blossom it also gives the order <_H
    BlossomId home = kNone;  // the smallest blossom that holds the vertex
    int slot = kNone;        // its index in the unit's `exposed`
  };
  struct Unit {
    BlossomId blossom = kNone;
    Vertex base = kNone;                       // the vertex itself, or the tip; a source blossom has none
    Rank rank_shift = 0, first = 0, last = 0;  // the members' own ranks lie in [first, last]
    Vertex entry = kNone, hang = kNone;        // a minus unit hangs by the tight edge (hang, entry)
    std::vector<Vertex> hung;                  // entries of minus units below a plus unit; some are stale
    std::vector<Vertex> exposed;               // in a blossom: at least the members with an edge leaving it
  };
  struct Blossom {
    BlossomId parent = kNone;
    UnitId unit = kNone;  // while it is maximal
    Vertex tip = kNone;
    int size = 0;
    Dual dual = 0;  // q, less rate * clock while it is maximal
    std::vector<Vertex> vertices;
    std::vector<BlossomId> children;
  };

  Tableau& tableau;
  Dual clock = 0;
  Rank next_rank = 0;
  LargeVector<Cell> cells;
  LargeVector<Detail> details;
  Pool<Unit> units;
  Pool<Blossom> blossoms;

  // The units in each place from the latest call of `new_places`. Some entries are stale.
  std::map<int, std::vector<UnitId>> placed;

  explicit Units(Tableau& matrix) : tableau(matrix) {}

  Member& member(Vertex v) { return cells[v].member; }
  const Member& member(Vertex v) const { return cells[v].member; }
  Motion& motion(UnitId u) { return cells[u].motion; }
  const Motion& motion(UnitId u) const { return cells[u].motion; }

  UnitId unit_of(Vertex v) const { return member(v).unit; }
  int rate_of(Vertex v) const { return motion(unit_of(v)).rate; }
  Rank rank_of(Vertex v) const { return details[v].rank + units[unit_of(v)].rank_shift; }
  int size_of(UnitId u) const { return units[u].blossom == kNone ? 1 : blossoms[units[u].blossom].size; }
  UnitId partner(UnitId u) const { return units[u].base == kNone ? kNone : unit_of(mate(units[u].base)); }

  bool is_live(UnitId u) const { return units[u].base != kNone || units[u].blossom != kNone; }

  // At least the unit's vertices that have an edge out of it.
  std::span<const Vertex> rim(UnitId u) const {
    return units[u].blossom == kNone ? std::span(&units[u].base, 1) : std::span(units[u].exposed);
  }

  // The first of `count` places that no unit has yet.
  int new_places(int count) {
    if (count > std::numeric_limits<int>::max() - end_of_places_)
      throw std::length_error("too many blossoms");
    placed.clear();
    first_new_place_ = end_of_places_;
    end_of_places_ += count;
    return first_new_place_;
  }

  Dual y(Vertex v) const {
    const Motion& moving = motion(unit_of(v));
    return member(v).y + moving.shift + clock * moving.rate;
  }

  void set_y(Vertex v, const Dual& value) { member(v).y = stored<Dual>(member(v).y + value - y(v)); }

  Dual q(BlossomId h) const {
    const Blossom& blossom = blossoms[h];
    return blossom.unit == kNone ? blossom.dual : blossom.dual + clock * motion(blossom.unit).rate;
  }

  void set_rate(UnitId u, int rate) {
    const Dual change = clock * (std::exchange(motion(u).rate, rate) - rate);
    motion(u).shift = stored<Dual>(motion(u).shift + change);
    if (const BlossomId h = units[u].blossom; h != kNone) {
      blossoms[h].dual = stored<Dual>(blossoms[h].dual + change);
    }
  }

  std::vector<Vertex> vertices_in(UnitId u) const {
    if (units[u].blossom == kNone) return {units[u].base};
    std::vector<Vertex> found;
    for (std::vector<BlossomId> stack{units[u].blossom}; !stack.empty();) {
      const Blossom& blossom = blossoms[stack.back()];
      stack.pop_back();
      found.insert(found.end(), blossom.vertices.begin(), blossom.vertices.end());
      stack.insert(stack.end(), blossom.children.begin(), blossom.children.end());
    }
    return found;
  }

  std::vector<Vertex> vertices_in_order(UnitId u) const {
    std::vector<Vertex> found = vertices_in(u);
    std::ranges::sort(found, {}, [&](Vertex v) { return std::pair(details[v].rank, v); });
    return found;
  }

  // Puts the unit's vertices last in ≺, in the order that they have.
  void rank_last(UnitId u) {
    Unit& unit = units[u];
    if (unit.last - unit.first > Rank{64} * size_of(u)) {  // close the gaps, or ranks could grow by doubling
      unit.first = 0, unit.last = -1;
      for (Vertex v : vertices_in_order(u)) details[v].rank = ++unit.last;
    }
    unit.rank_shift = next_rank - unit.first;
    next_rank += unit.last - unit.first + 1;
  }

  // The same for two units at once, so that no vertex comes between g and h.
  void rank_last_around(Vertex g, Vertex h) {
    const std::vector<Vertex> a = vertices_in_order(unit_of(g)), b = vertices_in_order(unit_of(h));
    const auto at_g = std::ranges::find(a, g), at_h = std::ranges::find(b, h);
    const Rank first = next_rank;
    for (auto [from, to] : {std::pair(a.begin(), at_g), std::pair(b.begin(), at_h), std::pair(at_g, at_g + 1),
                            std::pair(at_h, b.end()), std::pair(at_g + 1, a.end())}) {
      for (; from != to; ++from) details[*from].rank = next_rank++;
    }
    for (Unit* unit : {&units[unit_of(g)], &units[unit_of(h)]}) {
      unit->rank_shift = 0, unit->first = first, unit->last = next_rank - 1;
    }
  }

  void expose(Vertex v) {
    if (details[v].slot != kNone) return;
    std::vector<Vertex>& exposed = units[unit_of(v)].exposed;
    details[v].slot = static_cast<int>(exposed.size());
    exposed.push_back(v);
  }

  // No pivot outside a blossom reaches a vertex with no edge out of it, so the search may forget the vertex.
  void bury(Vertex v) {
    const int slot = details[v].slot;
    if (slot == kNone) return;
    std::vector<Vertex>& exposed = units[unit_of(v)].exposed;
    details[exposed[slot] = exposed.back()].slot = slot;
    exposed.pop_back();
    details[v].slot = kNone;
  }

  UnitId new_unit(Motion initial) {
    const UnitId u = units.take();
    if (cells.size() < units.size()) cells.resize(units.size());
    motion(u) = std::move(initial);
    set_place(u, motion(u).place);
    return u;
  }

  // Makes v, which is in no unit, a free unit of its own.
  void add_single(Vertex v, const Dual& value, int place) {
    const UnitId u = new_unit({0, kFree, place});
    member(v) = {stored(value), u};
    details[v] = {};
    units[u].base = v;
  }

  // Moves a single vertex into a maximal blossom, where it needs no rank.
  void add_to_blossom(Vertex v, BlossomId h, const Dual& value) {
    units.give_back(std::exchange(member(v).unit, blossoms[h].unit));
    details[v] = {units[unit_of(v)].first, h, kNone};
    blossoms[h].vertices.push_back(v);
    ++blossoms[h].size;
    set_y(v, value);
  }

  // Removes a vertex that is single, or lies directly in a maximal blossom.
  void remove(Vertex v) {
    if (const BlossomId h = details[v].home; h == kNone) {
      units.give_back(unit_of(v));
    } else {
      bury(v);
      std::erase(blossoms[h].vertices, v);
      --blossoms[h].size;
    }
    member(v).unit = kNone;
  }

  // Makes a ⊕ blossom with q = 0, and as yet no tip, from the plus units of the given vertices.
  BlossomId merge(const std::vector<Vertex>& parts) {
    const BlossomId h = blossoms.take();
    const UnitId kept =
        unit_of(*std::ranges::max_element(parts, {}, [&](Vertex v) { return size_of(unit_of(v)); }));
    Blossom& blossom = blossoms[h];
    for (Vertex part : parts) {
      const UnitId u = unit_of(part);
      blossom.size += size_of(u);
      if (const BlossomId child = units[u].blossom; child == kNone) {
        blossom.vertices.push_back(part);
        details[part].home = h;
        expose(part);
      } else {
        blossom.children.push_back(child);
        blossoms[child].dual = stored(q(child));
        blossoms[child].parent = h;
        blossoms[child].unit = kNone;
      }
      if (u != kept) absorb(u, kept);
    }
    blossom.unit = kept;
    blossom.dual = -clock;
    units[kept].blossom = h;
    units[kept].base = kNone;
    return h;
  }

  // Takes a free maximal blossom out of the family; its children become units in `place`. Their y loses its
  // q.
  void open(BlossomId h, int place) {
    const Blossom blossom = std::move(blossoms[h]);
    blossoms.give_back(h);
    const UnitId kept = blossom.unit;
    motion(kept).shift = stored<Dual>(motion(kept).shift - blossom.dual);
    if (place != motion(kept).place) set_place(kept, place);
    std::vector<Vertex> moved = blossom.vertices;
    for (Vertex v : blossom.vertices) {
      bury(v);
      add_single(v, y(v), place);
    }
    if (blossom.children.empty()) return units.give_back(kept);
    const BlossomId largest =
        *std::ranges::max_element(blossom.children, {}, [&](BlossomId c) { return blossoms[c].size; });
    for (BlossomId child : blossom.children) {
      const UnitId u = child == largest ? kept : new_unit(motion(kept));
      blossoms[child].parent = kNone;
      blossoms[child].unit = u;
      units[u].blossom = child;
      units[u].base = blossoms[child].tip;
      if (u == kept) continue;
      units[u].first = units[kept].first, units[u].last = units[kept].last;
      for (Vertex v : vertices_in(u)) {
        bury(v);
        member(v).unit = u;
        expose(v);
        moved.push_back(v);
      }
    }
    for (Vertex v : moved) {
      for (Vertex w : tableau.neighbours(v)) {
        if (unit_of(w) == kept) expose(w);
      }
    }
  }

 private:
  int first_new_place_ = 1, end_of_places_ = 1;

  void set_place(UnitId u, int place) {
    motion(u).place = place;
    if (place >= first_new_place_) placed[place].push_back(u);
  }

  // Moves the vertices of one unit into another of the same rate, keeping their duals and ranks.
  void absorb(UnitId from, UnitId into) {
    Unit &source = units[from], &target = units[into];
    const Dual shift = motion(from).shift - motion(into).shift;
    const Rank rank_shift = source.rank_shift - target.rank_shift;
    for (Vertex v : vertices_in(from)) {
      member(v) = {stored<Dual>(member(v).y + shift), into};
      details[v].rank += rank_shift;
      if (std::exchange(details[v].slot, kNone) != kNone) expose(v);
    }
    target.first = std::min(target.first, source.first + rank_shift);
    target.last = std::max(target.last, source.last + rank_shift);
    target.hung.insert(target.hung.end(), source.hung.begin(), source.hung.end());
    units.give_back(from);
  }
};

}  // namespace parity
