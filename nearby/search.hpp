// For one point at a time, the partners whose lines may be the most underpriced.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "duals.hpp"
#include "tree.hpp"

namespace nearby {

// How two places bound the distance of their points from below.
struct Metric {
  enum Shape { kSame, kSquared, kArc };

  double norm;  // 1, 2 or infinity
  Shape shape;
  double factor;
  double blur;   // what rounding may have added to the norm
  double slack;  // and what it may have taken from the distance

  double at_least(const double* own, const double* low, const double* high, std::size_t dimensions) const {
    const auto offset = [&](std::size_t j) {
      return std::max(std::max(low[j] - own[j], own[j] - high[j]), 0.0);
    };
    return low == high ? from_offsets([&](std::size_t j) { return std::abs(low[j] - own[j]); }, dimensions)
                       : from_offsets(offset, dimensions);
  }

  template <class Offset>
  double from_offsets(Offset offset, std::size_t dimensions) const {
    double length = 0;
    if (norm == 2) {
      for (std::size_t j = 0; j < dimensions; ++j) length += offset(j) * offset(j);
      length = std::sqrt(length);
    } else if (norm == 1) {
      for (std::size_t j = 0; j < dimensions; ++j) length += offset(j);
    } else {
      for (std::size_t j = 0; j < dimensions; ++j) length = std::max(length, offset(j));
    }
    length = std::max(length * (1 - (dimensions + 16) * 0x1p-52) - blur, 0.0);
    if (shape == kSquared) length *= length;
    if (shape == kArc) length = std::asin(std::min(length / 2, 1.0));
    return std::max(factor * length - slack, 0.0);
  }
};

class Search {
 public:
  using Found =
      std::pair<double, Index>;  // by how much a line may be underpriced, and the partner's position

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
    const auto& boxes = tree_.boxes();
    of_box_.resize(boxes.size());
    for (std::size_t b = boxes.size(); b-- > 0;) {
      if (boxes[b].second) {
        of_box_[b] = sets_.merged(of_box_[b + 1], of_box_[boxes[b].second]);
        continue;
      }
      of_box_[b] = of_point_[boxes[b].start];
      for (Index i = boxes[b].start + 1; i < boxes[b].stop; ++i)
        of_box_[b] = sets_.merged(of_box_[b], of_point_[i]);
    }
  }

  // Up to `wanted` partners, the best first. If they are fewer, no other line at the point is underpriced.
  const std::vector<Found>& partners(Index position, std::size_t wanted) {
    begin(position, wanted);
    const auto& boxes = tree_.boxes();
    for (pending_.assign(1, {INFINITY, 0}); !pending_.empty();) {
      const auto [promise, b] = pending_.back();
      pending_.pop_back();
      if (promise <= bar_) continue;
      if (!boxes[b].second) {
        for (Index i = boxes[b].start; i < boxes[b].stop; ++i) {
          if (allowed(i)) offer(i, metric_.at_least(own_, tree_.row(i), tree_.row(i), tree_.dimensions()));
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

  // The same, from the true distance to each position. A negative one forbids the pair.
  const std::vector<Found>& partners(Index position, std::size_t wanted, std::span<const double> distances) {
    begin(position, wanted);
    const auto count = static_cast<Index>(distances.size());
    for (Index step = 0; step < count; ++step) {  // each starts from itself, so that ties are spread
      const Index i = position + step < count ? position + step : position + step - count;
      if (distances[i] >= 0 && allowed(i)) offer(i, distances[i]);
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
    return best_;
  }

  bool allowed(Index i) const { return i != position_ && tree_.allows(own_, tree_.row(i), tree_.row(i)); }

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
    const double *low = tree_.low(box), *high = tree_.high(box);
    if (!tree_.allows(own_, low, high)) return -INFINITY;
    return excess(of_box_, box, metric_.at_least(own_, low, high, tree_.dimensions()));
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

  // The query under way. A partner must pass the bar to be among the best.
  Index position_ = 0;
  const double* own_ = nullptr;
  std::size_t wanted_ = 0;
  double bar_ = 0;
  std::vector<Found> best_, pending_;
};

}  // namespace nearby
