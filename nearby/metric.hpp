// How two places bound the distance of their points from below.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>

namespace nearby {

struct Metric {
  enum Shape { kSame, kSquared, kArc };

  double norm;  // 1, 2 or infinity; or 0, which counts the coordinates that differ
  Shape shape;
  double factor;
  double blur;   // what rounding may have added to the norm
  double slack;  // and what it may have taken from the distance

  double between(const double* own, const double* other, std::size_t dimensions) const {
    return bound([&](std::size_t j) { return std::abs(other[j] - own[j]); }, dimensions);
  }

  double to_box(const double* own, const double* low, const double* high, std::size_t dimensions) const {
    return bound(
        [&](std::size_t j) { return std::abs(std::min(std::max(own[j], low[j]), high[j]) - own[j]); },
        dimensions);
  }

 private:
  template <class Offset>
  double bound(Offset offset, std::size_t dimensions) const {
    const auto square = [&](std::size_t j) { return offset(j) * offset(j); };
    const auto differs = [&](std::size_t j) { return offset(j) > 0 ? 1.0 : 0.0; };
    double length = norm == 0   ? fold(differs, dimensions, std::plus())
                    : norm == 2 ? std::sqrt(fold(square, dimensions, std::plus()))
                    : norm == 1 ? fold(offset, dimensions, std::plus())
                                : fold(offset, dimensions, [](double a, double b) { return std::max(a, b); });
    length = std::max(length * (1 - static_cast<double>(dimensions + 16) * 0x1p-52) - blur, 0.0);
    if (shape == kSame) return factor * length;
    length = shape == kSquared ? length * length : std::asin(std::min(length / 2, 1.0));
    return std::max(factor * length - slack, 0.0);
  }

  // In four lanes, which the processor can run side by side.
  template <class Term, class Join>
  static double fold(Term term, std::size_t count, Join join) {
    double total = 0;
    std::size_t j = 0;
    if (count >= 4) {
      double lanes[4] = {};
      for (; j + 4 <= count; j += 4) {
        for (std::size_t k = 0; k < 4; ++k) lanes[k] = join(lanes[k], term(j + k));
      }
      total = join(join(lanes[0], lanes[2]), join(lanes[1], lanes[3]));
    }
    for (; j < count; ++j) total = join(total, term(j));
    return total;
  }
};

}  // namespace nearby
