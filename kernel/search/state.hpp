// The operations on C* that the paper's procedures are made of. Each keeps the duals and the forest in step.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "routes.hpp"
#include "scanner.hpp"

namespace parity {

// The parts of a search. Each knows only those before it.
template <class Dual>
class State {
 public:
  Tableau& tableau;
  Units<Dual> units;
  Watch<Dual> watch{tableau, units};
  Forest<Dual> forest{units, watch};
  Scanner<Dual> scanner{tableau, units, watch, forest};
  Branches<Dual> branches{units, forest};
  Routes<Dual> routes{units};

  State(Tableau& matrix, const std::vector<Dual>& potentials) : tableau(matrix), units(matrix, potentials) {}
  State(const State&) = delete;

  // Step 5 of Blossom: makes a ⊕ blossom with q = 0 of the branches, and records its routes.
  BlossomId merge() {
    const BlossomId h = forest.merge(branches.parts(), kNone);
    routes.begin(h, branches[0], branches[1], branches.top());
    return h;
  }

  // The blossom in which the branches part, if it can take them in and keep its bud: it has q = 0, and the
  // bud has no tight edge into them.
  BlossomId flat_blossom() {
    const BlossomId h = branches.top().blossom;
    if (!(units.q(h) == 0)) return kNone;
    if (units.blossom(h).tip == kNone) return h;
    const Vertex bud = mate(units.blossom(h).tip);
    inner_.clear();
    for (Vertex v : branches.parts()) inner_.push_back(units.unit_of(v));
    std::erase(inner_, units.blossom(h).unit);
    std::ranges::sort(inner_);
    const Dual tight_y = -units.y(bud);
    const auto is_in_ear = [&](Vertex w) {
      return units.y(w) == tight_y && std::ranges::binary_search(inner_, units.unit_of(w));
    };
    return std::ranges::any_of(tableau.neighbours(bud), is_in_ear) ? kNone : h;
  }

  void add_ear(BlossomId h) {
    forest.merge(branches.parts(), h);
    routes.extend(h, branches[0], branches[1]);
  }

  // Step 2 of Blossom: gives the ⊕ blossom h a new bud and tip, through which it hangs from r. In Graft, g is
  // the old bud, and counts as inside.
  void attach(BlossomId h, Vertex r, Vertex g) {
    const UnitId unit = units.blossom(h).unit;
    const auto inside = [&](Vertex v) { return v == g || units.unit_of(v) == unit; };
    const Vertex bud = new_pair(), tip = mate(bud);
    units.add_single(bud, -units.y(r), units.place(unit));
    units.add_tip(tip, h, units.y(r));
    const std::size_t outer_length = copy(bud, r, inside, inner_);
    const std::size_t inner_length = copy(tip, g, [&](Vertex v) { return !inside(v); }, outer_);
    // The pivot joins these two sets, and removes r's edges into the blossom.
    std::erase(outer_, r);
    std::erase_if(inner_, [&](Vertex v) { return units.unit_of(v) != unit || v == g; });
    // The lengths of r and g stand for those of the others on their sides of C*.
    watch.watch_between(outer_, inner_, inner_.size() * inner_length < outer_.size() * outer_length);
    forest.hang(bud, r);
    tableau.pivot(bud, tip);
  }

  // Steps 1, 4 and 5 of Augment: turns the tight edge from x, directly inside an opened blossom, to `outer`
  // into the tight edges (x, tip) and (bud, outer). The blossom covers the places [first, end). Returns the
  // bud.
  Vertex subdivide(Vertex x, Vertex outer, int first, int end, int parent_place, const Dual& dual) {
    const auto inside = [&](Vertex v) { return first <= units.place_of(v) && units.place_of(v) < end; };
    const Vertex bud = new_pair(), tip = mate(bud);
    units.add_single(bud, units.y(x) + dual, parent_place);
    units.add_single(tip, -units.y(x), first);
    copy(bud, x, [&](Vertex v) { return !inside(v); }, outer_);
    copy(tip, outer, inside, inner_);
    return bud;
  }

  // Whether a blossom that covers the places [first, end) has (BT2) with this bud and its tip.
  bool obeys_bt2(Vertex bud, int first, int end) {
    const auto inside = [&](Vertex v) { return first <= units.place_of(v) && units.place_of(v) < end; };
    return std::ranges::count_if(tableau.neighbours(bud), inside) == 1 &&
           std::ranges::count_if(tableau.neighbours(mate(bud)), std::not_fn(inside)) == 1;
  }

  // Makes that blossom again, with its q but without routes. No search may follow.
  void close(Vertex bud, int first, int end, const Dual& dual) {
    std::vector<UnitId> held;
    units.all_placed(first, end, [&](UnitId u) { return held.push_back(u), true; });
    std::ranges::sort(held);
    held.erase(std::unique(held.begin(), held.end()), held.end());
    std::vector<Vertex> parts;
    for (UnitId u : held) parts.push_back(units.base_of(u));
    units.restore(units.merge(parts, kNone), mate(bud), dual);
  }

  // Pivots on an edge between two vertices that are in no blossom, keeping their potentials.
  void exchange(Vertex u, Vertex v) {
    note_plus_neighbours(u, flat_[0]), note_plus_neighbours(v, flat_[1]);
    std::ranges::set_intersection(flat_[0], flat_[1], std::back_inserter(disturbed_));
    tableau.pivot(u, v);
    for (Vertex end : {u, v}) units.set_y(end, -units.y(end));
  }

  // The ⊕ blossoms with q = 0 in which `exchange` changed an entry.
  std::vector<BlossomId> take_disturbed() {
    std::ranges::sort(disturbed_);
    disturbed_.erase(std::unique(disturbed_.begin(), disturbed_.end()), disturbed_.end());
    return std::exchange(disturbed_, {});
  }

  void pivot(Vertex u, Vertex v) {
    for (Vertex end : {u, v}) note_plus_neighbours(end, flat_[0]);
    tableau.pivot(u, v);
  }

  void drop_pair(Vertex bud) {
    for (Vertex v : {bud, mate(bud)}) {
      tableau.drop(v);
      units.remove(v);
    }
    unused_buds_.push_back(bud);
  }

 private:
  Vertex new_pair() {
    if (unused_buds_.empty()) {
      unused_buds_.push_back(units.vertex_end());
      units.make_room(units.vertex_end() + 2), watch.make_room(), forest.make_room();
    }
    const Vertex bud = unused_buds_.back();
    unused_buds_.pop_back();
    return bud;
  }

  // Returns the number of the source's entries.
  template <class Keep>
  std::size_t copy(Vertex vertex, Vertex source, Keep keep, std::vector<Vertex>& kept) {
    const auto neighbours = tableau.neighbours(source);
    kept.clear();
    std::ranges::copy_if(neighbours, std::back_inserter(kept), keep);
    tableau.add_copy(vertex, source, kept);
    return neighbours.size();
  }

  // Also lists, in order, the ⊕ maximal blossoms with q = 0 that hold any of them.
  void note_plus_neighbours(Vertex v, std::vector<BlossomId>& flat) {
    flat.clear();
    for (Vertex w : tableau.neighbours(v)) {
      if (units.rate_of(w) != kPlus) continue;
      watch.note(w);
      if (const BlossomId h = units.blossom_of(units.unit_of(w)); h != kNone && units.q(h) == 0)
        flat.push_back(h);
    }
    std::ranges::sort(flat);
  }

  std::vector<Vertex> unused_buds_, inner_, outer_;
  std::vector<BlossomId> flat_[2], disturbed_;
};

}  // namespace parity
