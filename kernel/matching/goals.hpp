// The three questions that the search answers: a perfect matching, one of any size, and one of a given size.
//
// The last two put a cap on y, and leave only vertices at the cap single. That makes the matching the
// cheapest if each edge earns twice the cap, and so the cheapest of its own size.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "audit.hpp"
#include "repair.hpp"
#include "search.hpp"
#include "start.hpp"

namespace parity::matching {

// The edges that each augmentation adds or drops, each list ended by kNone. An edge may be there twice.
using Log = std::vector<std::int32_t>;

template <class Dual>
struct Outcome {
  Snapshot<Dual> found;
  std::optional<Duals<Dual>> ray;  // if there is no perfect matching: how the duals could rise for ever
};

template <class Dual>
class Solver {
 public:
  // The edges that `start` speaks of must have kept their numbers and their ends.
  Solver(const Graph<Dual>& graph, const Snapshot<Dual>* start, const Report& report)
      : graph_(graph),
        start_(start),
        blossoms_(start ? Blossoms<Dual>(graph, *start) : Blossoms<Dual>(graph)),
        repair_(graph, blossoms_),
        search_(graph, blossoms_, report) {}

  // A vertex that is not `needed` must have no edge.
  Outcome<Dual> perfect(std::span<const bool> needed) {
    needed_ = needed;
    begin(std::nullopt);
    if (!settle(std::nullopt)) return stuck();
    Outcome<Dual> outcome = finish(std::nullopt);
    for (Vertex v = 0; v < graph_.size(); ++v)
      ensure(needed[v] == (outcome.found.mates[v] != kNone), "the matching is not perfect");
    return outcome;
  }

  Outcome<Dual> any_size(const Dual& cap) {
    begin(cap);
    settle(cap);
    return finish(cap);
  }

  // Fewer edges if the cap reaches `limit` first. That is left out if it is too long for the type.
  Outcome<Dual> of_size(Vertex size, const std::optional<Dual>& limit, Log* log) {
    Dual cap = start_ ? resume() : start_level();
    if (count_edges() > size) cap = home_in(size, cap, limit);
    std::vector<Arc> mates(log ? graph_.size() : 0, kNone);
    if (log) search_.on_turn = [&](Unit unit) { record(unit, mates, *log); };
    if (!raise(size, cap, limit, log, !log)) raise(size, cap = home_in(size, cap, limit), limit, log, false);
    return finish(cap);
  }

 private:
  static constexpr int kShare = 8, kUnlimited = std::numeric_limits<int>::max();

  void begin(const std::optional<Dual>& cap) {
    if (!start_) return start_greedily(graph_, blossoms_, cap);
    repair_.fit_edges(*start_, cap);
    if (cap) repair_.fit_cap(*cap);
  }

  // Searches until every vertex is matched or at the cap. False if that cannot be.
  //
  // Among ties one tree can take most of the graph, only to be felled by one augmentation, and so can the
  // next. So each round gives its trees a share of the graph. Those that outgrow it wait, and start the next
  // together.
  bool settle(const std::optional<Dual>& cap) {
    search_.cap = cap;
    for (std::int64_t share = 0; plant_roots(cap); search_.stop()) {
      share = std::min<std::int64_t>(kUnlimited,
                                     kShare * std::max<std::int64_t>(share, graph_.size() / search_.trees()));
      search_.most_growth = search_.trees() > kShare ? static_cast<int>(share) : kUnlimited;
      while (search_.trees() > 0) {
        if (!search_.augment()) return false;
      }
    }
    search_.most_growth = kUnlimited;
    return true;
  }

  // Tight edges keep a tree to the parity of its root. If all roots are even, two trees meet at a whole time.
  bool plant_roots(const std::optional<Dual>& cap) {
    const auto is_root = [&](Unit unit) {
      return cap ? blossoms_.y(blossoms_.peak(unit)) < *cap : needed_[unit];
    };
    for_each_exposed([&](Unit unit) {
      const Dual y = blossoms_.y(unit);
      if (is_root(unit) && !(half(y) + half(y) == y)) repair_.lower(blossoms_.peak(unit), 1);
    });
    for_each_exposed([&](Unit unit) {
      if (is_root(unit)) search_.plant(unit);
    });
    return search_.trees() > 0;
  }

  // The highest cap at which no edge is worth taking.
  Dual lowest_cap() const {
    std::optional<Dual> least;
    for (Arc arc = 0; arc < graph_.arcs(); arc += 2) {
      if (!least || graph_.cost(arc) < *least) least = graph_.cost(arc);
    }
    return half(least.value_or(0));
  }

  Dual start_level() {
    const Dual cap = lowest_cap();
    for (Vertex v = 0; v < graph_.size(); ++v) blossoms_.lift(v, cap);
    return cap;
  }

  // Repairs at the earlier cap.
  Dual resume() {
    const auto& y = start_->duals.y;
    const Dual cap = y.empty() ? Dual(0) : *std::max_element(y.begin(), y.end());
    begin(cap);
    settle(cap);
    return cap;
  }

  // Adds an edge at a time. Every exposed unit is a root, so the cap rises with the clock, and no y overtakes
  // it. Such trees cannot wait their turn; so if they grow far too much, it may give up, and then returns
  // false.
  bool raise(Vertex size, Dual& cap, const std::optional<Dual>& limit, Log* log, bool may_give_up) {
    search_.cap.reset();
    const Dual lead = cap - blossoms_.now(), end = std::max(limit.value_or(cap), cap) - lead;
    const std::int64_t too_much = search_.growth() + std::int64_t{kShare} * graph_.size();
    Vertex edges = count_edges();
    for_each_exposed([&](Unit unit) { search_.plant(unit); });
    bool gives_up = false;
    while (edges < size && !gives_up && search_.augment(limit ? &end : nullptr)) {
      if (log) log->push_back(kNone);
      gives_up = ++edges + kShare < size && may_give_up && search_.growth() > too_much;
    }
    if (edges < size && !gives_up) {
      if (!limit) throw DualOverflow();
      blossoms_.advance(end);
    }
    cap = lead + blossoms_.now();
    search_.stop();
    return !gives_up;
  }

  // Moves the cap by growing steps, and then by halves, until the matching is at most a few edges too small.
  Dual home_in(Vertex size, Dual cap, const std::optional<Dual>& limit) {
    const Dual floor = std::min(lowest_cap(), cap) - 1;
    std::optional<Dual> low, high;  // caps that gave few enough edges, and too many
    for (Dual step = 1 + (cap - floor) / 4096;;) {
      const Vertex edges = count_edges();
      const bool is_cornered = (high && *high == cap + 1) || (limit && !(cap < *limit));
      if (edges <= size && (size - edges <= kShare || is_cornered)) return cap;
      (edges <= size ? low : high) = cap;
      if (low && high) {
        cap = half<Dual>(std::min<Dual>(*low, *high - 1) + *high);
      } else {
        cap = high ? std::max<Dual>(cap - step, floor) : stored<Dual>(cap + step);
        step = stored<Dual>(4 * step);
      }
      repair_.fit_cap(cap);
      settle(cap);
    }
  }

  void record(Unit unit, std::vector<Arc>& mates, Log& log) {
    blossoms_.match_inside(unit, [&](Vertex v, Arc arc) {
      for (Arc changed : {std::exchange(mates[v], arc), arc}) {
        if (changed != kNone && changed % 2 == 0) log.push_back(changed / 2);
      }
    });
  }

  template <class Visit>
  void for_each_exposed(Visit visit) {
    for (Vertex v = 0; v < graph_.size(); ++v) {
      if (blossoms_.unit(v) == v && blossoms_.is_exposed(v)) visit(v);
    }
  }

  Vertex count_edges() {
    Vertex matched = graph_.size();
    for_each_exposed([&](Unit) { --matched; });
    return matched / 2;
  }

  Outcome<Dual> finish(const std::optional<Dual>& cap) {
    Outcome<Dual> outcome{blossoms_.snapshot(), std::nullopt};
    audit(graph_, outcome.found, cap);
    return outcome;
  }

  // With nothing due, no minus unit is a blossom. The labels are the ray, and each tree adds 1 to its bound.
  Outcome<Dual> stuck() {
    Snapshot<Dual> found = blossoms_.snapshot();
    const Vertex n = graph_.size();
    Duals<Dual> ray{{}, std::vector<Dual>(found.duals.z.size()), found.duals.parents};
    int bound = 0;
    for (Vertex v = 0; v < n; ++v) {
      ray.y.push_back(int{blossoms_.label(blossoms_.unit(v))});
      if (blossoms_.unit(v) == v) bound += blossoms_.label(v);
      ensure(!(ray.y[v] < 0) || ray.parents[v] == kNone, "a minus blossom is left");
    }
    for (Node node = 0; node < std::ssize(ray.parents); ++node) {
      const int around = ray.parents[node];
      if (around != kNone && ray.parents[n + around] == kNone)
        ray.z[around] = ray.y[graph_.tail(found.links[node])];
    }
    ensure(bound > 0, "the trees do not rule out a perfect matching");
    audit_duals(graph_, ray, Prices(ray), true);
    return {std::move(found), std::move(ray)};
  }

  const Graph<Dual>& graph_;
  const Snapshot<Dual>* start_;
  std::span<const bool> needed_;
  Blossoms<Dual> blossoms_;
  Repair<Dual> repair_;
  Search<Dual> search_;
};

}  // namespace parity::matching
