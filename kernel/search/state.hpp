// The operations on C* that the paper's procedures are made of. Each keeps the duals and the forest in step.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "forest.hpp"

namespace parity {

template <class Dual>
class State : public Forest<Dual> {
  using Base = Forest<Dual>;

 public:
  using Base::Base;
  using Base::blossoms, Base::motion, Base::tableau, Base::units;
  using Base::rate_of, Base::unit_of, Base::y;

  // Step 2 of Blossom: gives the ⊕ blossom h a new bud and tip, through which it hangs from r. Returns the
  // bud. In Graft, g is the old bud, and counts as inside.
  Vertex attach(BlossomId h, Vertex r, Vertex g) {
    const UnitId unit = blossoms[h].unit;
    const auto inside = [&](Vertex v) { return v == g || unit_of(v) == unit; };
    const Vertex bud = new_pair(), tip = mate(bud);
    this->add_single(bud, -y(r), motion(unit).place);
    this->add_single(tip, 0, 0);
    this->add_to_blossom(tip, h, y(r));
    this->expose(tip);
    blossoms[h].tip = units[unit].base = tip;
    copy(bud, r, inside);
    std::vector<Vertex> inner = kept_;
    copy(tip, g, [&](Vertex v) { return !inside(v); });
    // The pivot joins these two sets, and removes r's edges into the blossom.
    std::erase(kept_, r);
    std::erase_if(inner, [&](Vertex v) { return unit_of(v) != unit || v == g; });
    this->watch_between(kept_, inner);
    this->hang(bud, r);
    tableau.pivot(bud, tip);
    return bud;
  }

  // Steps 1, 4 and 5 of Augment: turns the tight edge from x, directly inside an opened blossom, to `outer`
  // into the tight edges (x, tip) and (bud, outer). The blossom covers the places [first, end). Returns the
  // bud.
  Vertex subdivide(Vertex x, Vertex outer, int first, int end, int parent_place, const Dual& dual) {
    const auto inside = [&](Vertex v) {
      const int place = motion(unit_of(v)).place;
      return first <= place && place < end;
    };
    const Vertex bud = new_pair(), tip = mate(bud);
    this->add_single(bud, y(x) + dual, parent_place);
    this->add_single(tip, -y(x), first);
    copy(bud, x, [&](Vertex v) { return !inside(v); });
    copy(tip, outer, inside);
    return bud;
  }

  // Pivots on an edge between two vertices that are in no blossom, keeping their potentials.
  void exchange(Vertex u, Vertex v) {
    const std::vector<BlossomId> on_one_side = flat_blossoms_next_to(u);
    if (!on_one_side.empty()) {
      std::ranges::set_intersection(on_one_side, flat_blossoms_next_to(v), std::back_inserter(disturbed_));
    }
    pivot(u, v);
    for (Vertex end : {u, v}) this->set_y(end, -y(end));
  }

  // The ⊕ blossoms with q = 0 in which `exchange` changed an entry.
  std::vector<BlossomId> take_disturbed() {
    std::ranges::sort(disturbed_);
    disturbed_.erase(std::unique(disturbed_.begin(), disturbed_.end()), disturbed_.end());
    return std::exchange(disturbed_, {});
  }

  void pivot(Vertex u, Vertex v) {
    for (Vertex end : {u, v}) {
      for (Vertex w : tableau.neighbours(end)) {
        if (rate_of(w) == kPlus) this->note(w);
      }
    }
    tableau.pivot(u, v);
  }

  void drop_pair(Vertex bud) {
    for (Vertex v : {bud, mate(bud)}) {
      tableau.drop(v);
      this->remove(v);
    }
    unused_buds_.push_back(bud);
  }

 private:
  Vertex new_pair() {
    if (unused_buds_.empty()) {
      const auto bud = static_cast<Vertex>(this->details.size());
      this->reserve_vertices(bud + 2);
      return bud;
    }
    const Vertex bud = unused_buds_.back();
    unused_buds_.pop_back();
    return bud;
  }

  template <class Keep>
  void copy(Vertex vertex, Vertex source, Keep keep) {
    kept_.clear();
    std::ranges::copy_if(tableau.neighbours(source), std::back_inserter(kept_), keep);
    tableau.add_copy(vertex, source, kept_);
  }

  // The ⊕ maximal blossoms with q = 0 that have an edge to v, sorted.
  std::vector<BlossomId> flat_blossoms_next_to(Vertex v) {
    std::vector<BlossomId> found;
    for (Vertex w : tableau.neighbours(v)) {
      const BlossomId h = rate_of(w) == kPlus ? units[unit_of(w)].blossom : kNone;
      if (h != kNone && this->q(h) == 0) found.push_back(h);
    }
    std::ranges::sort(found);
    return found;
  }

  std::vector<Vertex> unused_buds_, kept_;
  std::vector<BlossomId> disturbed_;
};

}  // namespace parity
