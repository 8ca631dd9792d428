// A k-d tree of points that have a place, and marks that say which others they may pair with.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "duals.hpp"

namespace nearby {

inline constexpr double kApart = -1;  // as a mark's gap: partners must differ in it

class Tree {
 public:
  struct Box {
    Index start, stop;  // its points, by their position in the tree
    Index second = 0;   // its second half, or 0 in a leaf; the first half is the next box
  };

  // Each row has the coordinates of a place, and then a mark for each of `gaps`: the most that partners may
  // differ in it.
  Tree(std::span<const double> rows, std::size_t dimensions, std::vector<double> gaps)
      : dimensions_(dimensions),
        width_(dimensions + gaps.size()),
        gaps_(std::move(gaps)),
        rows_(rows.begin(), rows.end()),
        order_(rows.size() / width_) {
    std::iota(order_.begin(), order_.end(), 0);
    if (!order_.empty()) grow();
  }

  std::size_t dimensions() const { return dimensions_; }
  const std::vector<Index>& order() const { return order_; }  // the point at each position
  const std::vector<Box>& boxes() const { return boxes_; }
  const double* row(Index position) const { return &rows_[position * width_]; }
  const double* low(Index box) const { return &corners_[2 * box * width_]; }
  const double* high(Index box) const { return low(box) + width_; }

  // Might the marks of `own` allow a partner between these corners?
  bool allows(const double* own, const double* low, const double* high) const {
    for (std::size_t j = dimensions_; j < width_; ++j) {
      const double gap = gaps_[j - dimensions_];
      if (gap == kApart ? low[j] == own[j] && high[j] == own[j]
                        : low[j] - own[j] > gap || own[j] - high[j] > gap) {
        return false;
      }
    }
    return true;
  }

 private:
  static constexpr Index kLeaf = 10;  // and one more point for each dimension, since boxes then tell less
  static constexpr double kFewKinds =
      8;  // a mark in which partners differ is split on if its codes are below

  void grow() {
    struct Task {
      Index start, stop, parent;
    };
    std::vector<Task> tasks{{0, static_cast<Index>(order_.size()), -1}};
    while (!tasks.empty()) {
      const auto [start, stop, parent] = tasks.back();
      tasks.pop_back();
      const auto box = static_cast<Index>(boxes_.size());
      if (parent >= 0) boxes_[parent].second = box;
      boxes_.push_back({start, stop});
      enclose(start, stop);
      if (stop - start <= kLeaf + static_cast<Index>(dimensions_)) continue;
      const Index middle = split(start, stop, axis(box));
      tasks.push_back({middle, stop, box});
      tasks.push_back({start, middle, -1});
    }
  }

  void enclose(Index start, Index stop) {
    for (int corner = 0; corner < 2; ++corner)
      corners_.insert(corners_.end(), row(start), row(start) + width_);
    double *low = &corners_[corners_.size() - 2 * width_], *high = low + width_;
    for (Index i = start + 1; i < stop; ++i) {
      for (std::size_t j = 0; j < width_; ++j) {
        low[j] = std::min(low[j], row(i)[j]);
        high[j] = std::max(high[j], row(i)[j]);
      }
    }
  }

  // A mark that keeps many of the box's points from each other, or else the longest side.
  std::size_t axis(Index box) const {
    const auto side = [&](std::size_t j) { return high(box)[j] - low(box)[j]; };
    for (std::size_t j = dimensions_; j < width_; ++j) {
      const double gap = gaps_[j - dimensions_];
      if (gap == kApart ? side(j) > 0 && low(box)[j] < kFewKinds : side(j) > 2 * gap) return j;
    }
    std::size_t longest = 0;
    for (std::size_t j = 1; j < dimensions_; ++j) {
      if (side(j) > side(longest)) longest = j;
    }
    return longest;
  }

  // Near the median, but keeping equal values together if they are not all equal.
  Index split(Index start, Index stop, std::size_t axis) {
    values_.clear();
    for (Index i = start; i < stop; ++i) values_.push_back(row(i)[axis]);
    const Index count = stop - start;
    std::nth_element(values_.begin(), values_.begin() + count / 2, values_.end());
    const double median = values_[count / 2];
    const auto below = std::ranges::count_if(values_, [&](double x) { return x < median; });
    const auto above = std::ranges::count_if(values_, [&](double x) { return x > median; });
    if (below == 0 && above == 0) return start + count / 2;
    Index middle = start;
    for (Index i = start; i < stop; ++i) {
      if (below >= above ? row(i)[axis] < median : row(i)[axis] <= median) swap(i, middle++);
    }
    return middle;
  }

  void swap(Index a, Index b) {
    std::swap(order_[a], order_[b]);
    for (std::size_t j = 0; j < width_; ++j) std::swap(rows_[a * width_ + j], rows_[b * width_ + j]);
  }

  std::size_t dimensions_, width_;
  std::vector<double> gaps_, rows_, corners_, values_;
  std::vector<Index> order_;
  std::vector<Box> boxes_;
};

}  // namespace nearby
