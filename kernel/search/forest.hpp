// The loop of Search: grows trees along tight edges, and runs the clock when there are none, until something
// happens that one of the paper's procedures must handle.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <tuple>
#include <vector>

#include "watch.hpp"

namespace parity {

enum class Event {
  kMeet,      // a tight edge from a plus vertex to another plus unit, or to a sink
  kSpent,     // a free maximal blossom has q = 0
  kPause,     // much work was done: time to look at the time limit and at signals
  kFinished,  // no edge will ever turn tight, or the search has used up its time
};

template <class Dual>
class Forest {
 public:
  using Found = std::tuple<Event, int, int>;

  // A unit's place in the forest.
  struct Twig {
    int tree = kNone;
    Vertex entry = kNone, hang = kNone;  // a minus unit hangs by the tight edge (hang, entry)
    int last_hung = kNone;               // in a ring of the entries below a plus unit; some are stale
  };
  struct Counts {
    std::int64_t cuts = 0, passengers = 0, postponed = 0;
  };

  Forest(Tableau& tableau, Units<Dual>& units, Watch<Dual>& watch)
      : tableau_(tableau), units_(units), watch_(watch), columns_(units.vertex_end()), first_sink_(columns_) {
    grow();
  }

  // Makes room for the vertices that the units have. There are never more units than vertices, but for one
  // that is being opened.
  void grow() {
    twigs_.resize(units_.vertex_end() + 1);
    postponed_.reserve_vertices(units_.vertex_end());
  }

  Vertex columns() const { return columns_; }  // buds and tips are numbered from here
  const Counts& counts() const { return counts_; }
  const Twig& twig(UnitId u) const { return twigs_[u]; }

  // The minus unit above a plus unit; none for a root.
  UnitId above(UnitId u) const {
    const UnitId other = units_.partner(u);
    return other != kNone && units_.motion(other).rate == kMinus ? other : kNone;
  }

  // Whether the edge between the plus vertices v and w would only close a blossom, and agrees with (PD3) and
  // (PD4) in that w's unit hangs from a vertex before v, or from v if w is held back.
  bool can_wait(Vertex v, Vertex w) const {
    const UnitId u = units_.unit_of(w), minus = above(u);
    return twigs_[u].tree == twigs_[units_.unit_of(v)].tree &&
           (minus == kNone || units_.rank_of(twigs_[minus].hang) < units_.rank_of(v) + units_.is_late(w));
  }

  // The columns from `first` on join no tree, and end any path that reaches them.
  void set_sinks(Vertex first) { first_sink_ = first; }

  // Cuts and expansions use this up. Then the forest is planted afresh after each dual update.
  void allow(std::int64_t events) { allowance_ = events; }

  Found advance() {
    while (!watch_.take_pause()) {
      if (const BlossomId h = take_spent(); h != kNone) return {Event::kSpent, h, kNone};
      const bool is_queued = !watch_.queue().empty();
      if (watch_.has_noted()) {
        watch_.inspect_noted(spent_buds_);
      } else if (!orphans_.empty()) {
        is_queued&& watch_.queue().top_key() < gap_.end ? void(take_first(watch_.queue())) : cut_orphans();
      } else if (!spent_buds_.empty()) {
        free_spent();
      } else if (!deferred_.empty()) {
        for (Vertex v : std::exchange(deferred_, {})) watch_.note(v);
      } else if (is_queued && allowance_ < 0 && !std::exchange(is_replanted_, true)) {
        replant();
      } else if (is_queued || !(postponed_.empty() || watch_.is_confined())) {
        if (const std::optional<Found> found = take_first(is_queued ? watch_.queue() : postponed_))
          return *found;
      } else if (watch_.run_clock()) {
        is_replanted_ = false;
      } else {
        return {Event::kFinished, kNone, kNone};
      }
    }
    return {Event::kPause, kNone, kNone};
  }

  // Makes v's free unit a root. The two roots of a source line share a tree.
  void plant(Vertex v) {
    twigs_[units_.unit_of(v)].tree = v / 2;
    label(v);
  }

  // Makes v's unit plus, last in ≺.
  void label(Vertex v) { label_unit(units_.unit_of(v)); }

  void label_around(Vertex g, Vertex h) {
    units_.rank_last_around(g, h);
    for (Vertex v : {g, h}) restart(units_.unit_of(v), kPlus);
  }

  // Makes the unit of `entry` minus, hanging from the plus vertex v.
  void hang(Vertex entry, Vertex v) {
    const UnitId u = units_.unit_of(entry);
    units_.set_rate(u, kMinus);
    link(entry, v);
    if (units_.blossom_of(u) != kNone) watch_.note(units_.base_of(u));
  }

  // Frees the plus unit of v, the minus unit above it, and all below. With a root goes the other of its line.
  void cut(Vertex v) { cut_unit(units_.unit_of(v)); }

  // Makes a ⊕ blossom of the plus units of these vertices, which are in one tree; see `Units::merge`.
  BlossomId merge(std::span<const Vertex> parts, BlossomId into) {
    int ring = kNone;
    for (Vertex v : parts) ring = join_rings(ring, std::exchange(twigs_[units_.unit_of(v)].last_hung, kNone));
    const BlossomId h = units_.merge(parts, into);
    twigs_[units_.blossom(h).unit].last_hung = ring;
    return h;
  }

  void open(BlossomId h, int place) {
    const std::vector<BlossomId>& children = units_.blossom(h).children;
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
      if (u != kNone && units_.motion(u).rate == kFree && units_.q(h) == 0) return h;
    }
    return kNone;
  }

  // Cuts the confined tree, and goes back to the forest.
  void resume(Vertex root) {
    cut_unit(units_.unit_of(root), true);
    watch_.end_confinement();
  }

 private:
  // The ranks that are left for the parts of the blossom that was spent last, which have this place.
  struct Gap {
    Rank next = 0, end = 0;
    Rank first_new_rank = 0;  // of those that were given out since
    int place = kNone;
  };
  struct Link {
    Vertex entry = kNone;
    int next = kNone;
  };

  void link(Vertex entry, Vertex v) {
    Twig& parent = twigs_[units_.unit_of(v)];
    twigs_[units_.unit_of(entry)] = {parent.tree, entry, v};
    const int added = hung_.take();
    hung_[added] = {entry, added};
    parent.last_hung = join_rings(parent.last_hung, added);
  }

  // The unit that a minus unit hangs from, and the rank of that vertex. An orphan keeps the rank.
  UnitId parent_of(UnitId minus) const {
    return twigs_[minus].hang == kNone ? kNone : units_.unit_of(twigs_[minus].hang);
  }
  Rank hang_rank(UnitId minus) const {
    return twigs_[minus].hang == kNone ? gap_.end : units_.rank_of(twigs_[minus].hang);
  }

  // A ring is known by its last link.
  int join_rings(int first, int second) {
    if (first == kNone || second == kNone) return std::max(first, second);
    std::swap(hung_[first].next, hung_[second].next);
    return second;
  }

  void label_unit(UnitId u) {
    units_.rank_from(u, units_.new_ranks(units_.span(u)));
    restart(u, kPlus);
  }

  void restart(UnitId u, int rate, bool is_watched = true) {
    units_.set_rate(u, rate);
    if (rate == kFree && units_.blossom_of(u) != kNone) spent_.push_back(units_.blossom_of(u));
    if (is_watched) watch_.note_unit(u);
  }

  // Empties the ring of a unit, and calls `visit` for each unit that still hangs from it.
  template <class Visit>
  void take_hung(UnitId u, Visit visit) {
    const int last = std::exchange(twigs_[u].last_hung, kNone);
    for (int link = kNone, next = last == kNone ? kNone : hung_[last].next; link != last;) {
      link = std::exchange(next, hung_[next].next);
      const UnitId below = units_.unit_of(hung_[link].entry);
      hung_.give_back(link);
      if (below != kNone && units_.motion(below).rate == kMinus && parent_of(below) == u) visit(below);
    }
  }

  // The alarms of a plus unit stay early enough when it is freed. So it needs a new look only if it may have
  // postponed edges to what is left of its tree; and nothing does when a confined search is over.
  void cut_unit(UnitId top, bool is_over = false) {
    --allowance_;
    const bool is_whole = above(top) == kNone;
    if (is_whole && units_.partner(top) != kNone && !is_over) falling_.push_back(units_.partner(top));
    for (falling_.push_back(top); !falling_.empty();) {
      const UnitId u = falling_.back();
      falling_.pop_back();
      if (units_.motion(u).rate != kPlus) continue;
      take_hung(u, [&](UnitId below) { falling_.push_back(units_.partner(below)); });
      if (const UnitId minus = above(u); minus != kNone) restart(minus, kFree, !is_over);
      restart(u, kFree, !is_whole && !postponed_.empty());
    }
  }

  void replant() {
    std::vector<UnitId> roots = watch_.plus_units();
    std::erase_if(roots, [&](UnitId u) { return above(u) != kNone; });
    for (UnitId u : roots) cut_unit(u);
    for (UnitId u : roots) label_unit(u);
  }

  // Follows the tight edges of the first vertex, unless it has changed its label since it was put in.
  std::optional<Found> take_first(Heap<Rank>& heap) {
    const Vertex v = heap.top();
    const Rank rank = heap.top_key();
    const bool is_queued = &heap != &postponed_;
    heap.erase(v);
    if (units_.unit_of(v) == kNone) return std::nullopt;
    if (units_.rate_of(v) == kPlus && units_.rank_of(v) == rank)
      return scan(v, is_queued && !watch_.is_confined());
    if (is_queued && units_.rate_of(v) == kFree && units_.home_of(v) == kNone) return reach(v, rank);
    return std::nullopt;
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

  void keep_tight(Vertex v, std::span<const Vertex> ends) {
    const Dual tight_y = -units_.y(v);
    tight_.clear();
    std::ranges::copy_if(ends, std::back_inserter(tight_), [&](Vertex w) { return units_.y(w) == tight_y; });
  }

  Vertex first_tight() const {
    return std::ranges::min(tight_, {}, [&](Vertex w) { return units_.rank_of(w); });
  }

  // Steps 3 and 4 of Search. With `postpone`, edges that would only close a blossom wait until the forest can
  // grow no more: if a path is found first, the blossom is never made.
  std::optional<Found> scan(Vertex v, bool postpone) {
    if (units_.is_late(v)) return release(v);
    const auto ends = watch_.ends_of(v);
    keep_tight(v, ends.plus);
    if (!tight_.empty() && board_hanging(v)) return std::nullopt;
    std::erase_if(tight_, [&](Vertex w) { return board_hanging(w); });
    if (cut_latecomers(v)) {
      watch_.note(v);
      return std::nullopt;
    }
    if (!tight_.empty() && !watch_.is_confined()) postponed_.set(v, units_.rank_of(v));
    if (postpone) {
      for (Vertex w : tight_) hold_back(v, w);
      counts_.postponed += std::erase_if(tight_, [&](Vertex w) { return can_wait(v, w); });
    }
    if (!tight_.empty() && !defer(v)) {
      if (postpone || watch_.is_confined()) watch_.note(v);  // it has yet to grow
      const Vertex u = first_tight();
      return units_.is_late(u) ? release(u) : Found{Event::kMeet, v, u};
    }
    keep_tight(v, ends.free);
    return grow_from(v);
  }

  // By (PD4), a unit that hangs from v and is tightly joined to it needs a blossom before it may grow. A line
  // that has not grown yet goes late in ≺, and so waits for all other growth. While there are orphans, any
  // unit must wait.
  void hold_back(Vertex v, Vertex w) {
    const UnitId u = units_.unit_of(w), minus = above(u);
    if (minus == kNone || twigs_[minus].hang != v || units_.is_late(w)) return;
    if (w < columns_ && units_.home_of(w) == kNone && twigs_[u].last_hung == kNone) {
      units_.rank_late(w);
      watch_.queue().set(w, units_.rank_of(w));
    } else if (!orphans_.empty() && units_.rank_of(w) < gap_.first_new_rank) {
      take_hung(u, [&](UnitId below) { cut_unit(units_.partner(below)); });
      label_unit(u);
    }
  }

  // No path can be traced while there are orphans, so v is looked at again afterwards.
  bool defer(Vertex v) {
    if (!orphans_.empty()) deferred_.push_back(v);
    return !orphans_.empty();
  }

  Found release(Vertex w) {
    label(w);
    return {Event::kMeet, twigs_[above(units_.unit_of(w))].hang, w};
  }

  // (PD3): a unit that v touches may not hang from a vertex later than v.
  bool cut_latecomers(Vertex v) {
    const std::int64_t before = counts_.cuts;
    for (Vertex w : tight_) {
      const UnitId minus = units_.rate_of(w) == kPlus ? above(units_.unit_of(w)) : kNone;
      if (minus != kNone && units_.rank_of(v) < hang_rank(minus)) {
        cut(w);
        ++counts_.cuts;
      }
    }
    return counts_.cuts != before;
  }

  // Hangs the free vertices in `tight_` from v.
  std::optional<Found> grow_from(Vertex v) {
    const auto is_sink = [&](Vertex w) { return first_sink_ <= w && w < columns_; };
    if (const auto sink = std::ranges::find_if(tight_, is_sink); sink != tight_.end()) {
      if (!defer(v)) return Found{Event::kMeet, v, *sink};
      std::erase_if(tight_, is_sink);
    }
    // Buds first, as a blossom is entered by its bud if it can be; then the rest by <_H.
    std::ranges::sort(tight_, {},
                      [&](Vertex w) { return std::tuple(!is_single_bud(w), units_.rank_of(w), w); });
    for (Vertex w : tight_) {
      if (units_.rate_of(w) == kFree && !board(w, units_.unit_of(v))) grow(w, v);
    }
    return std::nullopt;
  }

  // Hangs w's unit from v, and labels its partner. Before the bud of a ⊖ blossom, ranks are left unused.
  void grow(Vertex w, Vertex v) {
    hang(w, v);
    const UnitId minus = units_.unit_of(w), plus = units_.partner(minus);
    const Rank room = units_.room_for_parts(minus), count = room + units_.span(plus);
    const bool is_in_gap = !orphans_.empty() && units_.place_of(w) == gap_.place &&
                           units_.rank_of(v) < gap_.next && gap_.next + count <= gap_.end;
    units_.rank_from(
        plus, room + (is_in_gap ? std::exchange(gap_.next, gap_.next + count) : units_.new_ranks(count)));
    twigs_[plus].tree = twigs_[minus].tree;
    restart(plus, kPlus);
    if (is_in_gap) adopt(plus);
  }

  // Frees a ⊖ blossom that has q = 0, and its bud. What hangs from the bud stays, as orphans: the blossom's
  // parts will be ranked in the gap before the bud, and so can take the bud's place.
  void free_spent() {
    const Vertex bud = spent_buds_.back();
    spent_buds_.pop_back();
    const UnitId plus = units_.unit_of(bud), minus = plus == kNone ? kNone : above(plus);
    if (minus == kNone) return;  // it was below another
    if (watch_.is_confined() || allowance_ < 0) return cut(bud);
    gap_ = {units_.rank_of(bud) - units_.room_for_parts(minus), units_.rank_of(bud), units_.new_ranks(0),
            units_.new_places(1)};
    units_.set_place(minus, gap_.place);
    take_hung(plus, [&](UnitId below) {
      twigs_[below].hang = kNone;
      orphans_.push_back(below);
    });
    cut(bud);
  }

  // A minus unit hangs from its first tight plus neighbour, which may now be in this unit from the gap.
  void adopt(UnitId plus) {
    for (Vertex v : units_.rim(plus)) {
      const Dual tight_y = -units_.y(v);
      for (Vertex w : tableau_.neighbours(v)) {
        const UnitId u = units_.unit_of(w);
        if (units_.motion(u).rate != kMinus || !(units_.y(w) == tight_y)) continue;
        const Twig& twig = twigs_[u];
        if (twig.hang == v ? units_.rank_of(twig.entry) <= units_.rank_of(w)
                           : hang_rank(u) <= units_.rank_of(v))
          continue;
        twig.tree == twigs_[plus].tree ? link(w, v) : cut_unit(units_.partner(u));
      }
    }
  }

  void cut_orphans() {
    for (UnitId u : orphans_) {
      if (units_.is_live(u) && units_.motion(u).rate == kMinus && twigs_[u].hang == kNone)
        cut_unit(units_.partner(u));
    }
    orphans_.clear();
  }

  bool is_single_bud(Vertex v) const { return v >= columns_ && v % 2 == 0 && units_.home_of(v) == kNone; }

  // A line whose neighbours all lie in one ⊕ blossom joins it as a passenger, which no route ever needs. The
  // unit lines of a set stay out, as its bound counts q against them.
  bool board(Vertex w, UnitId carrier) {
    const BlossomId h = units_.blossom_of(carrier);
    if (h == kNone || w >= columns_ || units_.home_of(w) != kNone) return false;
    for (Vertex end : {w, mate(w)}) {
      const auto neighbours = tableau_.neighbours(end);
      if (neighbours.empty() ||
          !std::ranges::all_of(neighbours, [&](Vertex x) { return units_.unit_of(x) == carrier; }))
        return false;
    }
    for (Vertex end : {w, mate(w)}) {
      take_hung(units_.unit_of(end), [](UnitId) {});
      units_.add_to_blossom(end, h, units_.y(end) + units_.q(h));
    }
    ++counts_.passengers;
    return true;
  }

  // The same for the line of a plus vertex, which was hung before the blossom closed around it.
  bool board_hanging(Vertex w) {
    if (w >= columns_ || units_.home_of(w) != kNone) return false;
    const UnitId minus = above(units_.unit_of(w));
    return minus != kNone && parent_of(minus) != kNone && board(w, parent_of(minus));
  }

  Tableau& tableau_;
  Units<Dual>& units_;
  Watch<Dual>& watch_;
  const Vertex columns_;
  Vertex first_sink_;
  LargeVector<Twig> twigs_;  // by unit
  Pool<Link> hung_;
  Heap<Rank> postponed_;            // plus vertices that may have a tight edge within their tree
  std::vector<BlossomId> spent_;    // every free maximal blossom with q = 0, among others
  std::vector<Vertex> spent_buds_;  // of ⊖ blossoms with q = 0
  std::vector<Vertex> deferred_;
  Gap gap_;
  std::vector<UnitId> orphans_;  // minus units that lost their bud; some have been adopted or cut
  std::int64_t allowance_ = 0;
  bool is_replanted_ = false;  // since the clock last moved
  Counts counts_;
  std::vector<Vertex> tight_;
  std::vector<UnitId> falling_;
};

}  // namespace parity
