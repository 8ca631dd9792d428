// The alternating trees, and Edmonds' four operations on them: grow, shrink, expand and augment.
//
// A root is an exposed plus unit. A minus unit hangs from a plus unit by a tight edge, and its partner hangs
// from it. A tree lasts until it takes part in an augmentation.
#pragma once

#include <utility>
#include <vector>

#include "blossoms.hpp"

namespace parity::matching {

// First in, first out.
template <class T>
class Queue {
 public:
  bool empty() const { return first_ == items_.size(); }
  void push(T item) { items_.push_back(item); }

  T pop() {
    const T item = items_[first_++];
    if (empty() || (first_ > 4096 && 2 * first_ > items_.size()))
      items_.erase(items_.begin(), items_.begin() + std::exchange(first_, 0));
    return item;
  }

 private:
  std::vector<T> items_;
  std::size_t first_ = 0;
};

template <class Dual>
class Forest {
 public:
  Forest(const Graph<Dual>& graph, Blossoms<Dual>& blossoms)
      : graph_(graph),
        blossoms_(blossoms),
        places_(graph.size()),
        lists_(graph.size(), kNone),
        growth_(graph.size()) {}

  int trees() const { return trees_; }
  bool in_one_tree(Unit a, Unit b) const { return places_[a].tree == places_[b].tree; }

  // The vertices that the search must scan: something may now be due sooner for them.
  bool has_unscanned() const { return !unscanned_.empty(); }

  Vertex next_unscanned() {
    const Vertex v = unscanned_.pop();
    places_[v].is_unscanned = false;
    return v;
  }

  void mark_unscanned(Vertex v) {
    if (std::exchange(places_[v].is_unscanned, true)) return;
    unscanned_.push(v);
    prefetch(graph_.around(v).data());
  }

  // How many times all trees have grown, and the tree of one unit.
  std::int64_t growth() const { return all_growth_; }
  int growth(Unit u) const { return growth_[places_[u].tree]; }

  void plant(Unit root) {
    ++trees_;
    growth_[root] = 0;
    attach(root, kPlus, root);
  }

  // Along a tight arc from a plus unit to a free one that is matched.
  void grow(Arc arc) {
    const Vertex tree = places_[from(arc)].tree;
    ++growth_[tree];
    ++all_growth_;
    places_[to(arc)].up = reverse(arc);
    attach(to(arc), kMinus, tree);
    attach(blossoms_.partner(to(arc)), kPlus, tree);
  }

  // A tight arc between two plus units of one tree closes an odd cycle.
  void shrink(Arc arc) {
    const Unit base = common_ancestor(from(arc), to(arc));
    const Vertex tree = places_[base].tree;
    cycle_.clear();
    for (Unit u = from(arc); u != base; u = to(upward(u)))
      cycle_.push_back({to(upward(u)), reverse(upward(u))});
    std::ranges::reverse(cycle_);
    cycle_.push_back({from(arc), arc});
    for (Unit u = to(arc); u != base; u = to(upward(u))) cycle_.push_back({u, upward(u)});
    for (const Member& member : cycle_) {
      if (blossoms_.label(member.unit) == kMinus) relabel(member.unit, kPlus);
    }
    places_[blossoms_.shrink(cycle_)].tree = tree;
  }

  // A minus blossom whose z is 0. The even way round its cycle stays in the tree, and the rest is freed.
  void expand(Unit u) {
    const Arc up = places_[u].up;
    const Vertex tree = places_[u].tree;
    blossoms_.open(u, graph_.tail(blossoms_.mate(u)), cycle_);
    const int size = static_cast<int>(cycle_.size());
    const int entry = static_cast<int>(std::ranges::find(cycle_, from(up), &Member::unit) - cycle_.begin());
    const bool is_forward = entry % 2 == 0;
    const int length = is_forward ? entry : size - entry;
    for (int step = 0; step < size; ++step) {
      const int i = is_forward || step == 0 ? step : size - step;
      if (step > length) {
        relabel(cycle_[i].unit, kFree);
        continue;
      }
      const Arc onward = is_forward ? cycle_[i].link : reverse(cycle_[size - 1 - step].link);
      places_[cycle_[i].unit].up = step == length ? up : onward;
      attach(cycle_[i].unit, step % 2 ? kPlus : kMinus, tree);
    }
  }

  // Gives an exposed or plus unit a new mate, or none, by turning its path to the root. Its tree is felled.
  // `turned` is called for each unit whose mate has changed.
  template <class Turned>
  void augment(Unit u, Arc mate, Turned turned) {
    const Vertex tree = blossoms_.label(u) == kPlus ? places_[u].tree : kNone;
    while (true) {
      const Arc old = blossoms_.mate(u);
      blossoms_.set_mate(u, mate);
      turned(u);
      if (old == kNone) break;
      const Arc up = places_[to(old)].up;
      blossoms_.set_mate(to(old), up);
      turned(to(old));
      u = to(up);
      mate = reverse(up);
    }
    if (tree != kNone) fell(tree);
  }

  void fell_tree_of(Unit u) { fell(places_[u].tree); }

  void fell_all() {
    for (Vertex tree = 0; trees_ > 0; ++tree) {
      if (lists_[tree] != kNone) fell(tree);
    }
    while (has_unscanned()) next_unscanned();
  }

 private:
  // By unit, but for `is_unscanned`, which is by vertex. A tree is named by the first unit of its root.
  struct Place {
    Vertex tree = kNone;
    Arc up = kNone;  // from a minus unit to its parent
    bool is_marked = false, is_unscanned = false;
  };
  // In a tree's list. The unit may since have left it.
  struct Listed {
    Unit unit;
    int next;
  };

  Unit from(Arc arc) const { return blossoms_.unit(graph_.tail(arc)); }
  Unit to(Arc arc) const { return blossoms_.unit(graph_.head(arc)); }
  Arc upward(Unit u) const { return blossoms_.label(u) == kPlus ? blossoms_.mate(u) : places_[u].up; }

  // The edges of a unit whose duals now rise faster may be tight sooner, and a minus blossom's z may run out.
  void relabel(Unit u, Label label) {
    if (label > blossoms_.label(u)) blossoms_.for_each_on_rim(u, [&](Vertex v) { mark_unscanned(v); });
    if (label == kMinus && blossoms_.is_blossom(u)) mark_unscanned(blossoms_.peak(u));
    blossoms_.relabel(u, label);
  }

  void attach(Unit u, Label label, Vertex tree) {
    relabel(u, label);
    places_[u].tree = tree;
    if (spare_ == kNone) {
      spare_ = static_cast<int>(listed_.size());
      listed_.push_back({kNone, kNone});
    }
    const int item = std::exchange(spare_, listed_[spare_].next);
    listed_[item] = {u, std::exchange(lists_[tree], item)};
  }

  void fell(Vertex tree) {
    --trees_;
    while (lists_[tree] != kNone) {
      const int item = std::exchange(lists_[tree], listed_[lists_[tree]].next);
      listed_[item].next = std::exchange(spare_, item);
      const Unit u = listed_[item].unit;
      if (blossoms_.unit(u) == u && places_[u].tree == tree) relabel(u, kFree);
    }
  }

  // Climbs from both plus units in turn, so that it takes no longer than twice the cycle.
  Unit common_ancestor(Unit a, Unit b) {
    climbed_.clear();
    for (; a == kNone || !places_[a].is_marked; std::swap(a, b)) {
      if (a == kNone) continue;
      places_[a].is_marked = true;
      climbed_.push_back(a);
      a = blossoms_.is_exposed(a) ? kNone : to(places_[blossoms_.partner(a)].up);
    }
    for (Unit u : climbed_) places_[u].is_marked = false;
    return a;
  }

  const Graph<Dual>& graph_;
  Blossoms<Dual>& blossoms_;
  LargeVector<Place> places_;
  std::vector<int> lists_;   // by tree: its first item in `listed_`
  std::vector<int> growth_;  // by tree
  std::int64_t all_growth_ = 0;
  LargeVector<Listed> listed_;
  int spare_ = kNone, trees_ = 0;
  Queue<Vertex> unscanned_;
  std::vector<Member> cycle_;
  std::vector<Unit> climbed_;
};

}  // namespace parity::matching
