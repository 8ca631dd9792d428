// The duals of a matching, in the form that bounds y(u) + y(v) - 2 S(u, v) over whole sets of nodes.
// S(u, v) sums the duals of the odd sets that hold both nodes.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace nearby {

using Index = std::int32_t;

// An integer below 2^100, as a multiple of 2^50 and the rest. Sums of a few are exact in both parts.
struct Exact {
  double high = 0, low = 0;

  Exact operator+(Exact other) const { return {high + other.high, low + other.low}; }
  Exact operator-(Exact other) const { return {high - other.high, low - other.low}; }
  Exact carried() const { return low < 0x1p50 ? *this : Exact{high + 0x1p50, low - 0x1p50}; }
  // The difference from an integer: rounded, but of the right sign.
  double minus(double integer) const { return (high - integer) + low; }
  bool operator>(Exact other) const { return (*this - other).minus(0) > 0; }
};

struct End {
  Exact potential;
  Index place;  // of its smallest odd set, in preorder; 0 if it has none
};

// Of a set of nodes: one of the greatest potential, and the one that makes the greatest sum with it. The
// sums are distances in a tree, so any other node makes its greatest sum over the set with one of these.
struct Extremes {
  End top, far;
};

class OddSets {
 public:
  OddSets() = default;

  // A set comes before its parent; -1 stands for none. No dual is negative.
  OddSets(std::span<const Index> parents, std::span<const Exact> duals) {
    const std::size_t count = parents.size() + 1;  // the last stands for none
    const auto parent = [&](std::size_t set) { return parents[set] < 0 ? count - 1 : parents[set]; };
    std::vector<Index> sizes(count, 1), next(count, 1);
    for (std::size_t set = 0; set + 1 < count; ++set) sizes[parent(set)] += sizes[set];
    places_.assign(count, 0);
    doubled_.assign(count, {});
    earliest_.assign(1, std::vector<Index>(count, 0));
    for (std::size_t set = count - 1; set-- > 0;) {
      const Index place = places_[set] = next[parent(set)];
      next[set] = place + 1;
      next[parent(set)] += sizes[set];
      doubled_[place] = ((doubled_[places_[parent(set)]] + duals[set]).carried() + duals[set]).carried();
      earliest_[0][place] = places_[parent(set)];
    }
    for (std::size_t half = 1; 2 * half < count; half *= 2) {
      std::vector<Index> row(count - 2 * half + 1);
      const auto& below = earliest_.back();
      for (std::size_t i = 0; i < row.size(); ++i) row[i] = std::min(below[i], below[i + half]);
      earliest_.push_back(std::move(row));
    }
  }

  Index place(Index set) const { return set < 0 ? 0 : places_[set]; }

  Exact sum(const End& u, const End& v) const {
    return u.potential + v.potential - doubled_[common(u.place, v.place)];
  }

  Exact greatest(const End& u, const Extremes& others) const {
    const Exact first = sum(u, others.top);
    if (others.top.place == others.far.place) return first;
    const Exact second = sum(u, others.far);
    return second > first ? second : first;
  }

  Exact greatest(const Extremes& some, const Extremes& others) const {
    const Exact first = greatest(some.top, others);
    if (some.top.place == some.far.place) return first;
    const Exact second = greatest(some.far, others);
    return second > first ? second : first;
  }

  Extremes merged(Extremes a, Extremes b) const {
    if (b.top.potential > a.top.potential) std::swap(a, b);
    for (const End& other : {b.top, b.far}) {
      if (sum(a.top, other) > sum(a.top, a.far)) a.far = other;
    }
    return a;
  }

 private:
  // The smallest set around two is the earliest parent of the sets after one of them, up to the other.
  Index common(Index first, Index second) const {
    if (first > second) std::swap(first, second);
    if (first == second || first == 0) return first;
    const int level = std::bit_width(static_cast<std::uint32_t>(second - first)) - 1;
    return std::min(earliest_[level][first + 1], earliest_[level][second + 1 - (1 << level)]);
  }

  std::vector<Index> places_;
  std::vector<Exact> doubled_{Exact{}};       // 2 S, by place
  std::vector<std::vector<Index>> earliest_;  // by k and place: the earliest parent of 2^k sets from there
};

}  // namespace nearby
