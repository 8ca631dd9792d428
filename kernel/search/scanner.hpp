// The loop of Search: follows tight edges in the order ≺, and runs the clock when there are none, until
// something happens that one of the paper's procedures must handle.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <tuple>
#include <vector>

#include "orphans.hpp"

namespace parity {

enum class Event {
  kMeet,      // a tight edge from a plus vertex to another plus unit, or to a sink
  kSpent,     // a free maximal blossom has q = 0
  kPause,     // much work was done: time to look at the time limit and at signals
  kFinished,  // no edge will ever turn tight, or the search has used up its time
};

template <class Dual>
class Scanner {
 public:
  using Found = std::tuple<Event, int, int>;
  struct Counts {
    std::int64_t cuts = 0, passengers = 0, postponed = 0;
  };

  Scanner(Tableau& tableau, Units<Dual>& units, Watch<Dual>& watch, Forest<Dual>& forest)
      : tableau_(tableau),
        units_(units),
        watch_(watch),
        forest_(forest),
        orphans_(tableau, units, forest),
        columns_(units.vertex_end()),
        first_sink_(columns_) {}

  Vertex columns() const { return columns_; }  // buds and tips are numbered from here
  bool is_regrowing() const { return orphans_.exist(); }
  const Counts& counts() const { return counts_; }

  // The columns from `first` on join no tree, and end any path that reaches them.
  void set_sinks(Vertex first) { first_sink_ = first; }

  // Whether the edge between the plus vertices v and w would only close a blossom, and agrees with (PD3) and
  // (PD4) in that w's unit hangs from a vertex before v, or from v if w is held back.
  bool can_wait(Vertex v, Vertex w) const {
    const UnitId u = units_.unit_of(w), minus = forest_.above(u);
    if (!forest_.share_tree(u, units_.unit_of(v))) return false;
    return minus == kNone || orphans_.hang_rank(minus) < units_.rank_of(v) ||
           (forest_.hang_of(minus) == v && units_.is_late(w));
  }

  Found advance() {
    if (adopter_ != kNone) orphans_.adopt(std::exchange(adopter_, kNone));
    while (!watch_.take_pause()) {
      if (const BlossomId h = forest_.take_spent(); h != kNone) return {Event::kSpent, h, kNone};
      if (const std::optional<Found> found = take(next_step())) return *found;
    }
    return {Event::kPause, kNone, kNone};
  }

 private:
  // In order of urgency. The steps and sections are the paper's.
  enum class Step {
    kFindTightEdges,    // bring G° and the next ε up to date
    kRegrowExpanded,    // Step 4, for the parts of a blossom that Expand has just deleted
    kCutOrphans,        // the end of that: what they did not adopt loses its labels
    kFreeSpentBlossom,  // Section 9: a ⊖ blossom has reached q = 0, and must be expanded
    kRecallDeferred,    // Step 3, for what was met during the regrowth
    kPlantAfresh,       // Steps 0 and 1, if keeping the forest has cost too much
    kScanFirstInQueue,  // Steps 2 to 4
    kClosePostponed,    // Step 3-2, for an edge within one tree
    kUpdateDuals,       // Section 9: the queue is empty
  };

  Step next_step() {
    const bool is_queued = !watch_.queue().empty();
    if (watch_.has_noted()) return Step::kFindTightEdges;
    if (orphans_.exist()) {
      const bool is_in_gap = is_queued && watch_.queue().top_key() < orphans_.end_of_gap();
      return is_in_gap ? Step::kRegrowExpanded : Step::kCutOrphans;
    }
    if (!spent_buds_.empty()) return Step::kFreeSpentBlossom;
    if (!deferred_.empty()) return Step::kRecallDeferred;
    if (is_queued)
      return forest_.is_overdrawn() && !is_replanted_ ? Step::kPlantAfresh : Step::kScanFirstInQueue;
    return watch_.postponed().empty() ? Step::kUpdateDuals : Step::kClosePostponed;
  }

  std::optional<Found> take(Step step) {
    switch (step) {
      case Step::kFindTightEdges:
        watch_.inspect_noted(spent_buds_, [&](Vertex v, Vertex w) { return postpone(v, w); });
        break;
      case Step::kRegrowExpanded:
        return take_first(true);  // which defers what it meets in other branches
      case Step::kCutOrphans:
        orphans_.cut_the_rest();
        break;
      case Step::kFreeSpentBlossom:
        free_spent();
        break;
      case Step::kRecallDeferred:
        for (Vertex v : std::exchange(deferred_, {})) watch_.note(v);
        break;
      case Step::kPlantAfresh:
        forest_.replant();
        is_replanted_ = true;
        break;
      case Step::kScanFirstInQueue:
        return take_first(true);
      case Step::kClosePostponed:
        return take_first(false);
      case Step::kUpdateDuals:
        if (!watch_.run_clock()) return Found{Event::kFinished, kNone, kNone};
        is_replanted_ = false;
    }
    return std::nullopt;
  }

  // Frees a ⊖ blossom that has q = 0, unless it has gone with another.
  void free_spent() {
    const Vertex bud = spent_buds_.back();
    spent_buds_.pop_back();
    const UnitId plus = units_.unit_of(bud);
    if (plus == kNone || forest_.above(plus) == kNone) return;
    watch_.is_confined() || forest_.is_overdrawn() ? forest_.cut(plus) : orphans_.leave(bud);
  }

  // Follows the tight edges of the first queued, or else postponed, vertex, unless its label has changed.
  std::optional<Found> take_first(bool is_queued) {
    Heap<Rank>& heap = is_queued ? watch_.queue() : watch_.postponed();
    const Vertex v = heap.top();
    const Rank rank = heap.top_key();
    heap.erase(v);
    if (units_.unit_of(v) == kNone) return std::nullopt;
    if (units_.rate_of(v) == kPlus && units_.rank_of(v) == rank) return scan(v, is_queued);
    if (is_queued && units_.rate_of(v) == kFree && units_.home_of(v) == kNone) return reach(v, rank);
    return std::nullopt;
  }

  // Steps 3 and 4 of Search. For a vertex from the queue, edges that would only close a blossom wait until
  // the forest can grow no more: if a path is found first, the blossom is never made.
  std::optional<Found> scan(Vertex v, bool is_queued) {
    if (units_.is_late(v)) return scan_late(v, is_queued);
    const auto ends = watch_.ends_of(v);
    keep_tight(v, ends.plus);
    if (!tight_.empty() && board_hanging(v)) return std::nullopt;
    std::erase_if(tight_, [&](Vertex w) { return board_hanging(w); });
    if (cut_latecomers(v)) {
      watch_.note(v);
      return std::nullopt;
    }
    if (is_queued) {
      for (Vertex w : tight_) hold_back(v, w), prune(v, w);
    }
    std::erase_if(tight_, [&](Vertex w) { return units_.is_late(w) && can_wait(v, w); });
    if (!tight_.empty()) watch_.postponed().set(v, units_.rank_of(v));
    if (is_queued) counts_.postponed += std::erase_if(tight_, [&](Vertex w) { return can_wait(v, w); });
    if (!tight_.empty() && !defer(v)) {
      if (is_queued) watch_.note(v);  // it has yet to grow
      const Vertex u = first_tight();
      return units_.is_late(u) ? release(u) : Found{Event::kMeet, v, u};
    }
    keep_tight(v, ends.free);
    return grow_from(v);
  }

  // A line that is held back gets its blossom once it leads somewhere new, or else after all other blossoms,
  // which it may then board instead.
  std::optional<Found> scan_late(Vertex v, bool is_queued) {
    if (board_hanging(v)) return std::nullopt;
    if (!is_queued) return release(v);
    const auto ends = watch_.ends_of(v);
    keep_tight(v, ends.plus);
    const bool meets = !std::ranges::all_of(tight_, [&](Vertex w) { return can_wait(w, v); });
    keep_tight(v, ends.free);
    if (meets || !tight_.empty()) return release(v);
    return std::nullopt;
  }

  // Takes charge of the tight edge between the plus vertices v ≺ w, if it can wait.
  bool postpone(Vertex v, Vertex w) {
    hold_back(v, w);
    if (!can_wait(v, w)) return false;
    if (!units_.is_late(w)) watch_.postponed().set(v, units_.rank_of(v)), ++counts_.postponed;
    return true;
  }

  // Step 4 of Search for the one free vertex w, if it is the turn of its first tight plus neighbour.
  std::optional<Found> reach(Vertex w, Rank turn) {
    keep_tight(w, watch_.ends_of(w).plus);
    if (tight_.empty()) return std::nullopt;
    const Vertex v = first_tight();
    if (turn < units_.rank_of(v)) {
      watch_.queue().set(w, units_.rank_of(v));
      return std::nullopt;
    }
    if (units_.is_late(v)) {
      watch_.note(w);
      return release(v);
    }
    tight_.assign(1, w);
    return grow_from(v);
  }

  // Hangs the free vertices in `tight_` from v.
  std::optional<Found> grow_from(Vertex v) {
    const auto is_sink = [&](Vertex w) { return first_sink_ <= w && w < columns_; };
    // The sink is deferred, not v: it may have been queued in place of other plus neighbours too.
    std::erase_if(tight_, [&](Vertex w) { return is_sink(w) && defer(w); });
    if (const auto sink = std::ranges::find_if(tight_, is_sink); sink != tight_.end())
      return Found{Event::kMeet, v, *sink};
    // Buds first, as a blossom is entered by its bud if it can be; then the rest by <_H.
    std::ranges::sort(tight_, {},
                      [&](Vertex w) { return std::tuple(!is_single_bud(w), units_.rank_of(w), w); });
    for (Vertex w : tight_) {
      if (units_.rate_of(w) != kFree || board(w, units_.unit_of(v)) || !orphans_.grow(w, v)) continue;
      if (is_single_column(w) && is_tight_edge(v, mate(w))) {
        // Step 4-1 at once: a line that adopted first would lose its orphans again to (PD4).
        adopter_ = mate(w);
        watch_.note(v);
        return Found{Event::kMeet, v, mate(w)};
      }
      for (Vertex x : units_.rim(units_.partner(units_.unit_of(w)))) orphans_.adopt(x);
    }
    return std::nullopt;
  }

  // (PD3): a unit that v touches may not hang from a vertex later than v.
  bool cut_latecomers(Vertex v) {
    const std::int64_t before = counts_.cuts;
    for (Vertex w : tight_) {
      const UnitId minus = units_.rate_of(w) == kPlus ? forest_.above(units_.unit_of(w)) : kNone;
      if (minus != kNone && units_.rank_of(v) < orphans_.hang_rank(minus)) {
        forest_.cut(units_.unit_of(w));
        ++counts_.cuts;
      }
    }
    return counts_.cuts != before;
  }

  // By (PD4), a unit that hangs from v and is tightly joined to it needs a blossom before it may grow.
  bool breaks_pd4(Vertex v, Vertex w) const {
    const UnitId minus = forest_.above(units_.unit_of(w));
    return minus != kNone && forest_.hang_of(minus) == v && !units_.is_late(w);
  }

  // If it is a line that has not grown yet, it goes late in ≺, and so waits for all other growth.
  void hold_back(Vertex v, Vertex w) {
    if (!is_single_column(w) || !breaks_pd4(v, w) || !forest_.is_leaf(units_.unit_of(w))) return;
    units_.rank_late(w);
    watch_.postponed().set(w, units_.rank_of(w));
    if (watch_.queue().holds(w)) watch_.queue().set(w, units_.rank_of(w));
  }

  // While there are orphans, any other unit must wait too, and loses what it has grown. A bud
  // is spared, as no pivot follows: its blossom is cut, or more often is spent at this same moment.
  void prune(Vertex v, Vertex w) {
    if (!orphans_.exist() || is_single_bud(w) || !breaks_pd4(v, w) || !orphans_.is_older(w)) return;
    const UnitId u = units_.unit_of(w);
    forest_.unhang(u, [&](UnitId below) { forest_.cut(units_.partner(below)); });
    forest_.label(u);
  }

  // Ends the wait of a line that was held back. Since then a pivot may have cancelled its edge to v, or
  // another vertex adopted it.
  std::optional<Found> release(Vertex w) {
    const Vertex v = forest_.hang_of(forest_.above(units_.unit_of(w)));
    forest_.label(units_.unit_of(w));
    if (!is_tight_edge(v, w)) return std::nullopt;
    return Found{Event::kMeet, v, w};
  }

  // No path can be traced while there are orphans, so v is looked at again afterwards.
  bool defer(Vertex v) {
    if (orphans_.exist()) deferred_.push_back(v);
    return orphans_.exist();
  }

  // A line whose neighbours all lie in one ⊕ blossom joins it as a passenger, which no route ever needs. The
  // unit lines of a set stay out, as its bound counts q against them.
  bool board(Vertex w, UnitId carrier) {
    const BlossomId h = units_.blossom_of(carrier);
    if (h == kNone || !is_single_column(w)) return false;
    const auto is_inside = [&](Vertex x) { return units_.unit_of(x) == carrier; };
    for (Vertex end : {w, mate(w)}) {
      const auto neighbours = tableau_.neighbours(end);
      if (neighbours.empty() || !std::ranges::all_of(neighbours, is_inside)) return false;
    }
    for (Vertex end : {w, mate(w)}) {
      forest_.unhang(units_.unit_of(end), [](UnitId) {});  // only stale links are left
      units_.add_to_blossom(end, h, units_.y(end) + units_.q(h));
    }
    ++counts_.passengers;
    return true;
  }

  // The same for the line of a plus vertex, which was hung before the blossom closed around it.
  bool board_hanging(Vertex w) {
    const UnitId minus = is_single_column(w) ? forest_.above(units_.unit_of(w)) : kNone;
    return minus != kNone && forest_.parent_of(minus) != kNone && board(w, forest_.parent_of(minus));
  }

  void keep_tight(Vertex v, std::span<const Vertex> ends) {
    const Dual tight_y = -units_.y(v);
    tight_.clear();
    std::ranges::copy_if(ends, std::back_inserter(tight_), [&](Vertex w) { return units_.y(w) == tight_y; });
  }

  bool is_tight_edge(Vertex v, Vertex w) { return units_.y(v) == -units_.y(w) && tableau_.adjacent(v, w); }
  Vertex first_tight() const {
    return std::ranges::min(tight_, {}, [&](Vertex w) { return units_.rank_of(w); });
  }
  bool is_single_column(Vertex v) const { return v < columns_ && units_.home_of(v) == kNone; }
  bool is_single_bud(Vertex v) const { return v >= columns_ && v % 2 == 0 && units_.home_of(v) == kNone; }

  Tableau& tableau_;
  Units<Dual>& units_;
  Watch<Dual>& watch_;
  Forest<Dual>& forest_;
  Orphans<Dual> orphans_;
  const Vertex columns_;
  Vertex first_sink_;
  std::vector<Vertex> spent_buds_;  // of ⊖ blossoms with q = 0
  std::vector<Vertex> deferred_, tight_;
  Vertex adopter_ = kNone;     // a part of an expanded blossom, whose own blossom is being made
  bool is_replanted_ = false;  // since the clock last moved
  Counts counts_;
};

}  // namespace parity
