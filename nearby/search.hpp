// For one point at a time, the partners whose lines may be the most underpriced.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "duals.hpp"
#include "metric.hpp"
#include "tree.hpp"

namespace nearby {

class Search {
 public:
  // By how much a line may be underpriced, and the partner's position.
  using Found = std::pair<double, Index>;

  // No pair is farther apart than `reach`. Until `set_duals`, the search finds the nearest.
  Search(Tree tree, Metric metric, double reach) : tree_(std::move(tree)), metric_(metric), reach_(reach) {}

  const Tree& tree() const { return tree_; }

  // A line costs its distance in units of 2^exponent, rounded up, but at most `ceiling`.
  void set_duals(OddSets sets, std::vector<Extremes> by_position, int exponent, double ceiling) {
    sets_ = std::move(sets);
    of_point_ = std::move(by_position);
    per_unit_[0] = std::ldexp(1.0, -exponent / 2);  // in two steps, since the whole might overflow
    per_unit_[1] = std::ldexp(1.0, -exponent + exponent / 2);
    ceiling_ = ceiling;
    of_box_.resize(tree_.boxes().size());
  }

  // Starts a round of queries. A point is passed over once it has been found as often as it has `room`: else
  // all would choose the same few. With `onward`, a point looks only at later positions.
  void begin_round(std::vector<Index> room_by_position, bool onward) {
    room_ = std::move(room_by_position);
    onward_ = onward;
    is_open_.resize(tree_.boxes().size());
    for (auto box = static_cast<Index>(is_open_.size()); box-- > 0;) summarise(box);
  }

  bool passes_over_some() const {
    return std::ranges::any_of(room_, [](Index room) { return room <= 0; });
  }
  bool is_ready() const { return room_.size() == tree_.order().size(); }

  // Up to `wanted` partners, the best first. If they are fewer, no other that it looks at is underpriced.
  const std::vector<Found>& partners(Index position, std::size_t wanted) {
    begin(position, wanted);
    const auto& boxes = tree_.boxes();
    for (pending_.assign(1, {INFINITY, 0}); !pending_.empty();) {
      const auto [promise, b] = pending_.back();
      pending_.pop_back();
      if (promise <= bar_) continue;
      if (!boxes[b].second) {
        for (Index i = boxes[b].start; i < boxes[b].stop; ++i) {
          if (allowed(i)) offer(i, metric_.between(own_, tree_.row(i), tree_.dimensions()));
        }
        continue;
      }
      Found first{most_in(b + 1), b + 1}, second{most_in(boxes[b].second), boxes[b].second};
      if (first.first < second.first || (first.first == second.first && position >= boxes[b + 1].stop)) {
        std::swap(first, second);
      }
      if (second.first > bar_) pending_.push_back(second);
      if (first.first > bar_) pending_.push_back(first);
    }
    return finish();
  }

  // The same, from the true distance to each position.
  const std::vector<Found>& partners(Index position, std::size_t wanted, std::span<const double> distances) {
    begin(position, wanted);
    const auto count = static_cast<Index>(distances.size());
    for (Index step = 0; step < count; ++step) {  // each starts from itself, so that ties are spread
      const Index i = position + step < count ? position + step : position + step - count;
      if (allowed(i)) offer(i, distances[i]);
    }
    return finish();
  }

 private:
  void begin(Index position, std::size_t wanted) {
    position_ = position, own_ = tree_.row(position), wanted_ = wanted;
    bar_ = of_point_.empty() ? -INFINITY : 0;
    best_.clear();
  }

  const std::vector<Found>& finish() {
    std::ranges::sort(best_, std::greater());
    for (const auto& [amount, i] : best_) {
      if (--room_[i] == 0) close(i);
    }
    return best_;
  }

  void close(Index position) {
    const auto& boxes = tree_.boxes();
    path_.assign(1, 0);
    while (const Index second = boxes[path_.back()].second) {
      path_.push_back(position < boxes[second].start ? path_.back() + 1 : second);
    }
    std::for_each(path_.rbegin(), path_.rend(), [&](Index box) { summarise(box); });
  }

  // From its halves, or its points: whether a box has any room left, and the extremes of those that do.
  void summarise(Index box) {
    const auto [start, stop, second] = tree_.boxes()[box];
    is_open_[box] = false;
    const auto add = [&](const std::vector<Extremes>& parts, Index part) {
      if (!parts.empty())
        of_box_[box] = is_open_[box] ? sets_.merged(of_box_[box], parts[part]) : parts[part];
      is_open_[box] = true;
    };
    if (second) {
      for (const Index half : {box + 1, second}) {
        if (is_open_[half]) add(of_box_, half);
      }
    } else {
      for (Index i = start; i < stop; ++i) {
        if (room_[i] > 0) add(of_point_, i);
      }
    }
  }

  bool allowed(Index i) const {
    return (onward_ ? i > position_ : i != position_) && room_[i] > 0 &&
           tree_.allows(own_, tree_.row(i), tree_.row(i));
  }

  // The most by which a line to these others, at this distance or more, is underpriced, if that passes the
  // bar.
  double excess(const std::vector<Extremes>& others, Index which, double distance) const {
    if (distance > reach_) return -INFINITY;
    if (others.empty()) return -std::min(distance, 0x1p1023);
    const Extremes& own = of_point_[position_];
    const double units = std::min(distance * per_unit_[0] * per_unit_[1], ceiling_);
    const Exact tops = own.top.potential + others[which].top.potential;
    if (tops.minus(4 * static_cast<double>(static_cast<std::int64_t>(units))) <= bar_) return -INFINITY;
    return sets_.greatest(own, others[which]).minus(4 * std::ceil(units));
  }

  double most_in(Index box) const {
    if (!is_open_[box] || (onward_ && tree_.boxes()[box].stop <= position_)) return -INFINITY;
    const double *low = tree_.low(box), *high = tree_.high(box);
    if (!tree_.allows(own_, low, high)) return -INFINITY;
    return excess(of_box_, box, metric_.to_box(own_, low, high, tree_.dimensions()));
  }

  void offer(Index i, double distance) {
    const double amount = excess(of_point_, i, distance);
    if (amount <= bar_) return;
    if (best_.size() == wanted_) {
      std::ranges::pop_heap(best_, std::greater());
      best_.pop_back();
    }
    best_.emplace_back(amount, i);
    std::ranges::push_heap(best_, std::greater());
    if (best_.size() == wanted_) bar_ = best_.front().first;
  }

  Tree tree_;
  Metric metric_;
  double reach_;

  OddSets sets_;
  std::vector<Extremes> of_point_, of_box_;
  double per_unit_[2] = {1, 1}, ceiling_ = 0;

  std::vector<Index> room_, path_;
  std::vector<std::uint8_t> is_open_;
  bool onward_ = false;

  // The query under way. A partner must pass the bar to be among the best.
  Index position_ = 0;
  const double* own_ = nullptr;
  std::size_t wanted_ = 0;
  double bar_ = 0;
  std::vector<Found> best_, pending_;
};

}  // namespace nearby
