// Keeps the subtree below a ⊖ blossom that is spent.
//
// Before the bud of each ⊖ blossom, a gap is left in ≺. When the blossom is freed, what hangs from its bud
// stays labelled, as orphans. The blossom's parts grow again with ranks from the gap, and so come early
// enough to adopt them. Any that are left once the search has passed the gap are cut.
#pragma once

#include <utility>
#include <vector>

#include "forest.hpp"

namespace parity {

template <class Dual>
class Orphans {
 public:
  Orphans(Tableau& tableau, Units<Dual>& units, Forest<Dual>& forest)
      : tableau_(tableau), units_(units), forest_(forest) {}

  bool exist() const { return !orphans_.empty(); }
  Rank end_of_gap() const { return end_; }
  bool is_older(Vertex v) const { return units_.rank_of(v) < first_new_rank_; }  // than them, or in the gap

  // The rank of the vertex that a minus unit hangs from. An orphan keeps that of the bud.
  Rank hang_rank(UnitId minus) const {
    return forest_.hang_of(minus) == kNone ? end_ : units_.rank_of(forest_.hang_of(minus));
  }

  // Frees a bud and the ⊖ blossom above it.
  void leave(Vertex bud) {
    const UnitId plus = units_.unit_of(bud), minus = forest_.above(plus);
    end_ = units_.rank_of(bud), next_ = end_ - units_.room_for_parts(minus),
    first_new_rank_ = units_.new_ranks(0);
    units_.set_place(minus, place_ = units_.new_places(1));
    forest_.unhang(plus, [&](UnitId below) { orphans_.push_back(below); });
    forest_.cut(plus);
  }

  // Hangs w's unit from v, and labels its partner: in the gap if it can be, and otherwise last. Returns
  // whether it is in the gap, and so may adopt.
  bool grow(Vertex w, Vertex v) {
    forest_.hang(w, v);
    const UnitId minus = units_.unit_of(w), plus = units_.partner(minus);
    const Rank room = units_.room_for_parts(minus), count = room + units_.span(plus);
    const bool fits =
        exist() && units_.place_of(w) == place_ && units_.rank_of(v) < next_ && next_ + count <= end_;
    forest_.label_below(minus, room + (fits ? std::exchange(next_, next_ + count) : units_.new_ranks(count)));
    return fits;
  }

  void cut_the_rest() {
    for (UnitId u : orphans_) {
      if (units_.rate(u) == kMinus && forest_.hang_of(u) == kNone) forest_.cut(units_.partner(u));
    }
    orphans_.clear();
  }

  // A minus unit hangs by its first tight edge from its first tight plus neighbour, which may now be x.
  void adopt(Vertex x) {
    const Dual tight_y = -units_.y(x);
    for (Vertex w : tableau_.neighbours(x)) {
      const UnitId u = units_.unit_of(w);
      if (units_.rate(u) != kMinus || !(units_.y(w) == tight_y)) continue;
      const bool is_first = forest_.hang_of(u) == x ? units_.rank_of(w) < units_.rank_of(forest_.entry_of(u))
                                                    : units_.rank_of(x) < hang_rank(u);
      if (is_first && forest_.share_tree(u, units_.unit_of(x))) {
        forest_.hang(w, x);
      } else if (is_first) {
        forest_.cut(units_.partner(u));
      }
    }
  }

 private:
  Tableau& tableau_;
  Units<Dual>& units_;
  Forest<Dual>& forest_;
  std::vector<UnitId> orphans_;  // some have since been adopted or cut
  Rank next_ = 0, end_ = 0;      // what is left of the gap
  Rank first_new_rank_ = 0;
  int place_ = kNone;  // of the blossom's parts
};

}  // namespace parity
