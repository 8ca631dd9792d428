// The clock of Edmonds' search. All trees move their duals at once, until an edge is tight or a dual is
// spent.
//
// An edge loses slack only between a plus unit and a free or plus one. One of its ends then has an alarm no
// later than the time at which it will be tight, or is still to be scanned. An alarm may ring for nothing.
#pragma once

#include <functional>
#include <limits>
#include <optional>

#include "alarms.hpp"
#include "forest.hpp"

namespace parity::matching {

// Called now and then with the number of trees. It may throw.
using Report = std::function<void(int)>;

template <class Dual>
class Search {
 public:
  Search(const Graph<Dual>& graph, Blossoms<Dual>& blossoms, const Report& report)
      : graph_(graph),
        blossoms_(blossoms),
        report_(report),
        forest_(graph, blossoms),
        alarms_(graph.size()) {}

  // No y passes the cap, and a vertex that reaches it may stay single.
  std::optional<Dual> cap;
  // A tree that would grow more often is felled. Its root stays exposed, with the duals that it has gained.
  int most_growth = std::numeric_limits<int>::max();
  // If set, this is called for each unit that an augmentation gives another mate.
  std::function<void(Unit)> on_turn;

  int trees() const { return forest_.trees(); }
  std::int64_t growth() const { return forest_.growth(); }
  void plant(Unit root) { forest_.plant(root); }

  // Goes on to the next augmentation. False if there is none, or none before the clock shows `end`.
  bool augment(const Dual* end = nullptr) {
    // Cycles wait until nothing else is due: among ties, most never need to be shrunk.
    for (const int before = trees(); trees() == before;) {
      if (--patience_ < 0) {
        report_(trees());
        patience_ = kPatience;
      }
      if (!meetings_.empty()) {
        follow(meetings_.pop());
      } else if (forest_.has_unscanned()) {
        scan(forest_.next_unscanned());
      } else if (!alarms_.empty() && alarms_.next_time() == blossoms_.now()) {
        ring();
      } else if (!cycles_.empty()) {
        follow(cycles_.pop(), true);
      } else if (alarms_.empty() || (end && *end < alarms_.next_time())) {
        return false;
      } else {
        blossoms_.advance(alarms_.next_time());
      }
    }
    return true;
  }

  // Leaves every unit free, with its duals as they are.
  void stop() {
    forest_.fell_all();
    alarms_.clear();
    meetings_ = cycles_ = {};
  }

 private:
  static constexpr int kPatience = 1 << 15;  // steps and edges between reports

  void ring() {
    const auto [v, arc] = alarms_.pop();
    if (arc != kNone && label_at(v) == kFree && label_at(graph_.tail(arc)) == kPlus &&
        blossoms_.slack(arc) == 0)
      follow(arc);
    if (label_at(v) != kMinus || v == blossoms_.peak(blossoms_.unit(v))) scan(v);
  }

  void scan(Vertex v) {
    const Unit unit = blossoms_.unit(v);
    const Label label = blossoms_.label(unit);
    if (label == kMinus) return watch_z(unit, v);
    // A free vertex watches its edges to plus units. A plus vertex watches those too, and its way to the cap.
    const Dual y = blossoms_.y(v), now = blossoms_.now();
    Dual least = 0;
    Arc nearest = kNone;
    bool is_on_rim = false;
    patience_ -= static_cast<int>(graph_.around(v).size());
    for (const auto& neighbour : graph_.around(v)) {
      blossoms_.expect(neighbour.head);
      if (label == kPlus) alarms_.expect(neighbour.head);
    }
    for (const auto& [cost, w, arc] : graph_.around(v)) {
      const Unit other = blossoms_.unit(w);
      if (other == unit) continue;
      is_on_rim = true;
      const int rate = label + blossoms_.label(other);
      if (rate <= 0) continue;
      const Dual slack = cost - y - blossoms_.y(w);
      if (slack == 0) {
        meetings_.push(arc);
      } else if (rate == label) {
        alarms_.offer(w, now + slack, arc);
      } else if (nearest == kNone || slack < least) {
        least = slack;
        nearest = reverse(arc);
      }
    }
    if (nearest == kNone) {
      alarms_.cancel(v);
    } else {
      alarms_.set(v, now + (label == kPlus ? half(least) : least), nearest);
    }
    if (!is_on_rim) blossoms_.bury(v);
    if (label == kPlus && cap && v == blossoms_.peak(unit)) watch_cap(unit, v);
  }

  void watch_z(Unit unit, Vertex v) {
    if (!blossoms_.is_blossom(unit) || v != blossoms_.peak(unit)) return;
    if (blossoms_.z(unit) == 0) return forest_.expand(unit);
    alarms_.set(v, blossoms_.now() + blossoms_.z(unit), kNone);
  }

  void watch_cap(Unit unit, Vertex peak) {
    if (blossoms_.y(peak) == *cap) return turn(unit, kNone);
    alarms_.offer(peak, blossoms_.now() + *cap - blossoms_.y(peak), kNone);
  }

  // Acts on a tight arc, by the labels that its ends have by now.
  void follow(Arc arc, bool may_shrink = false) {
    if (label_at(graph_.tail(arc)) != kPlus) arc = reverse(arc);
    const Unit a = blossoms_.unit(graph_.tail(arc)), b = blossoms_.unit(graph_.head(arc));
    if (a == b || blossoms_.label(a) + blossoms_.label(b) <= 0) return;
    if (blossoms_.label(b) == kFree && !blossoms_.is_exposed(b))
      return forest_.growth(a) < most_growth ? forest_.grow(arc) : forest_.fell_tree_of(a);
    if (blossoms_.label(b) == kPlus && forest_.in_one_tree(a, b))
      return may_shrink ? forest_.shrink(arc) : cycles_.push(arc);
    turn(a, arc);
    turn(b, reverse(arc));
  }

  void turn(Unit unit, Arc mate) {
    forest_.augment(unit, mate, [&](Unit turned) {
      if (on_turn) on_turn(turned);
    });
  }

  Label label_at(Vertex v) const { return blossoms_.label(blossoms_.unit(v)); }

  const Graph<Dual>& graph_;
  Blossoms<Dual>& blossoms_;
  const Report& report_;
  Forest<Dual> forest_;
  Alarms<Dual> alarms_;
  Queue<Arc> meetings_, cycles_;  // tight arcs; those that closed a cycle when last seen
  int patience_ = kPatience;
};

}  // namespace parity::matching
