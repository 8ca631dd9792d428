// The trees: which unit hangs from which vertex, and the changes of label that grow, join and cut them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "watch.hpp"

namespace parity {

template <class Dual>
class Forest {
 public:
  Forest(Units<Dual>& units, Watch<Dual>& watch) : units_(units), watch_(watch) { make_room(); }

  void make_room() { twigs_.resize(units_.vertex_end() + 1); }

  // The minus unit above a plus unit; none for a root.
  UnitId above(UnitId u) const {
    const UnitId other = units_.partner(u);
    return other != kNone && units_.rate(other) == kMinus ? other : kNone;
  }

  // A minus unit hangs by the tight edge (hang, entry). An orphan has no hang, and no parent.
  Vertex hang_of(UnitId minus) const { return twigs_[minus].hang; }
  Vertex entry_of(UnitId minus) const { return twigs_[minus].entry; }
  UnitId parent_of(UnitId minus) const {
    return hang_of(minus) == kNone ? kNone : units_.unit_of(hang_of(minus));
  }
  bool is_leaf(UnitId plus) const { return twigs_[plus].last_hung == kNone; }
  bool share_tree(UnitId a, UnitId b) const { return twigs_[a].tree == twigs_[b].tree; }

  // Cuts and expansions use this up. Then the forest is planted afresh after each dual update.
  void allow(std::int64_t events) { allowance_ = events; }
  bool is_overdrawn() const { return allowance_ < 0; }

  // Makes v's free unit a root. The two roots of a source line share a tree.
  void plant(Vertex v) {
    twigs_[units_.unit_of(v)].tree = v / 2;
    label(units_.unit_of(v));
  }

  void replant() {
    std::vector<UnitId> roots;
    for (UnitId u = 0; u < units_.unit_end(); ++u) {
      const bool is_root = units_.rate(u) == kPlus && units_.is_live(u) && above(u) == kNone;
      if (is_root && (!watch_.is_confined() || watch_.covers(u))) roots.push_back(u);
    }
    for (UnitId u : roots) cut(u);
    for (UnitId u : roots) label(u);
  }

  // Makes a unit of a tree plus, last in ≺.
  void label(UnitId u) {
    units_.rank_from(u, units_.new_ranks(units_.span(u)));
    restart(u, kPlus);
  }

  void label_around(Vertex g, Vertex h) {
    units_.rank_last_around(g, h);
    for (Vertex v : {g, h}) restart(units_.unit_of(v), kPlus);
  }

  // Makes the partner of a minus unit plus, with its ranks from `first` on.
  void label_below(UnitId minus, Rank first) {
    const UnitId plus = units_.partner(minus);
    units_.rank_from(plus, first);
    twigs_[plus].tree = twigs_[minus].tree;
    restart(plus, kPlus);
  }

  // Makes the unit of `entry` minus, if it is not yet, and hangs it from the plus vertex v.
  void hang(Vertex entry, Vertex v) {
    const UnitId u = units_.unit_of(entry);
    Twig& parent = twigs_[units_.unit_of(v)];
    units_.set_rate(u, kMinus);
    twigs_[u] = {parent.tree, entry, v};
    const int link = hung_.take();
    hung_[link] = {entry, link};
    parent.last_hung = join_rings(parent.last_hung, link);
    if (units_.blossom_of(u) != kNone) watch_.note(units_.base_of(u));
  }

  // Makes orphans of the units that hang from a plus unit, and calls `visit` for each.
  template <class Visit>
  void unhang(UnitId plus, Visit visit) {
    const int last = std::exchange(twigs_[plus].last_hung, kNone);
    for (int link = kNone, next = last == kNone ? kNone : hung_[last].next; link != last;) {
      link = std::exchange(next, hung_[next].next);
      const UnitId below = units_.unit_of(hung_[link].entry);
      hung_.give_back(link);
      if (below == kNone || units_.rate(below) != kMinus || parent_of(below) != plus) continue;
      twigs_[below].hang = kNone;
      visit(below);
    }
  }

  // Frees a plus unit, the minus unit above it, and all below. With a root goes the other of its line.
  void cut(UnitId top) {
    if (above(top) == kNone && units_.partner(top) != kNone) falling_.push_back(units_.partner(top));
    fell(top, true);
  }

  // Cuts the confined tree, whose edges then need no watching, and goes back to the forest.
  void resume(Vertex root) {
    fell(units_.unit_of(root), false);
    watch_.end_confinement();
  }

  // Makes a ⊕ blossom of the plus units of these vertices, which are in one tree; see `Units::merge`.
  BlossomId merge(std::span<const Vertex> parts, BlossomId into) {
    int ring = kNone;
    for (Vertex v : parts) ring = join_rings(ring, std::exchange(twigs_[units_.unit_of(v)].last_hung, kNone));
    const BlossomId h = units_.merge(parts, into);
    twigs_[units_.blossom(h).unit].last_hung = ring;
    return h;
  }

  void open(BlossomId h, int place) {
    const auto& children = units_.blossom(h).children;
    spent_.insert(spent_.end(), children.begin(), children.end());
    units_.open(h, place);
    --allowance_;
  }

  // A free maximal blossom with q = 0, if there is one.
  BlossomId take_spent() {
    while (!spent_.empty()) {
      const BlossomId h = spent_.back();
      spent_.pop_back();
      const UnitId u = units_.blossom(h).unit;
      if (u != kNone && units_.rate(u) == kFree && units_.q(h) == 0) return h;
    }
    return kNone;
  }

 private:
  struct Twig {
    int tree = kNone;
    Vertex entry = kNone, hang = kNone;
    int last_hung = kNone;  // in a ring of the entries below a plus unit; some are stale
  };
  struct Link {
    Vertex entry = kNone;
    int next = kNone;
  };

  // A ring is known by its last link.
  int join_rings(int first, int second) {
    if (first == kNone || second == kNone) return std::max(first, second);
    std::swap(hung_[first].next, hung_[second].next);
    return second;
  }

  void restart(UnitId u, int rate, bool is_watched = true) {
    units_.set_rate(u, rate);
    if (rate == kFree && units_.blossom_of(u) != kNone) spent_.push_back(units_.blossom_of(u));
    if (is_watched) watch_.note_unit(u);
  }

  // The alarms of a plus unit stay early enough when it is freed. So it needs a new look only if it may have
  // postponed edges to what is left of its tree.
  void fell(UnitId top, bool is_watched) {
    --allowance_;
    const bool may_have_edges = above(top) != kNone && !watch_.postponed().empty();
    for (falling_.push_back(top); !falling_.empty();) {
      const UnitId u = falling_.back();
      falling_.pop_back();
      if (units_.rate(u) != kPlus) continue;
      unhang(u, [&](UnitId below) { falling_.push_back(units_.partner(below)); });
      if (const UnitId minus = above(u); minus != kNone) restart(minus, kFree, is_watched);
      restart(u, kFree, may_have_edges);
    }
  }

  Units<Dual>& units_;
  Watch<Dual>& watch_;
  LargeVector<Twig> twigs_;  // by unit
  Pool<Link> hung_;
  std::vector<BlossomId> spent_;  // every free maximal blossom with q = 0, among others
  std::int64_t allowance_ = 0;
  std::vector<UnitId> falling_;
};

}  // namespace parity
