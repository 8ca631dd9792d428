// The two branches above a tight edge between plus units: a path, or the cycle of a new blossom.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "forest.hpp"

namespace parity {

// A unit that a path crosses: the route R_blossom(vertex), or the vertex alone if there is no blossom.
struct Leg {
  BlossomId blossom;
  Vertex vertex;
};

// The legs from a plus vertex up its tree. They are plus at even indices and minus at odd ones.
using Branch = std::span<const Leg>;

template <class Dual>
class Branches {
 public:
  Branches(Units<Dual>& units, Forest<Dual>& forest) : units_(units), forest_(forest) {}

  Branch operator[](int side) const { return legs_[side]; }

  // Climbs from v and u to the first unit that they share, or else to their roots. Returns whether they share
  // one. They climb in turn, so the cost is at most twice the length of what is found.
  bool climb(Vertex v, Vertex u) {
    length_at_.resize(units_.unit_end());
    for (auto& legs : legs_) legs.clear();
    std::array heads{v, u};
    std::size_t other_length = 0;
    int side = 0;
    for (; heads[side] != kNone; side ^= heads[1 - side] != kNone) {
      const UnitId plus = units_.unit_of(heads[side]), minus = forest_.above(plus);
      legs_[side].push_back({units_.blossom_of(plus), heads[side]});
      if ((other_length = std::exchange(length_at_[plus], static_cast<int>(legs_[side].size())))) break;
      heads[side] = minus == kNone ? kNone : forest_.hang_of(minus);
      if (minus != kNone) legs_[side].push_back({units_.blossom_of(minus), forest_.entry_of(minus)});
    }
    for (const auto& legs : legs_) {
      for (const Leg& leg : legs) length_at_[units_.unit_of(leg.vertex)] = 0;
    }
    if (other_length) legs_[1 - side].resize(other_length);
    shared_ = other_length != 0, r_ = kNone;
    return shared_;
  }

  // Step 1 of Blossom: keeps just the legs of H. Returns r, which is none if H holds a source line.
  Vertex delimit() {
    const Vertex c = legs_[0].back().vertex;
    if (shared_ && c == legs_[1].back().vertex) {
      for (auto& legs : legs_) legs.pop_back();
      shared_ = 0, r_ = c;
    } else if (const UnitId bud = shared_ ? forest_.above(units_.unit_of(c)) : kNone; bud != kNone) {
      for (auto& legs : legs_) legs.push_back({kNone, forest_.entry_of(bud)});
      shared_ = 2, r_ = forest_.hang_of(bud);
    }
    return r_;
  }

  // The last leg of H towards the root: g, or a source.
  Leg top() const { return legs_[legs_[0].empty()].back(); }

  // Step 4 of Blossom: labels first what hangs from the later vertex in ≺.
  void label_minus_legs() {
    std::array<std::size_t, 2> at{1, 1};
    const auto is_left = [&](int side) { return at[side] + shared_ < legs_[side].size(); };
    const auto hang = [&](int side) {
      return at[side] + 1 < legs_[side].size() ? legs_[side][at[side] + 1].vertex : r_;
    };
    const auto take = [&](int side) { return legs_[side][std::exchange(at[side], at[side] + 2)].vertex; };
    while (is_left(0) || is_left(1)) {
      const bool are_both = is_left(0) && is_left(1);
      if (are_both && hang(0) == hang(1)) {
        forest_.label_around(take(0), take(1));
      } else {
        const int side = are_both ? units_.rank_of(hang(0)) < units_.rank_of(hang(1)) : is_left(1);
        forest_.label(units_.unit_of(take(side)));
      }
    }
    if (shared_ == 2) forest_.label(units_.unit_of(top().vertex));
  }

  // A vertex of each unit, from the top of the first branch on.
  std::span<const Vertex> parts() {
    parts_.clear();
    for (auto leg = legs_[0].rbegin(); leg != legs_[0].rend(); ++leg) parts_.push_back(leg->vertex);
    for (const Leg& leg : Branch(legs_[1]).first(legs_[1].size() - shared_)) parts_.push_back(leg.vertex);
    return parts_;
  }

 private:
  Units<Dual>& units_;
  Forest<Dual>& forest_;
  std::array<std::vector<Leg>, 2> legs_;
  int shared_ = 0;  // the legs that both end with: a blossom in which they part, and then its bud
  Vertex r_ = kNone;
  std::vector<int> length_at_;  // by plus unit, during a climb: the length of the branch that ends with it
  std::vector<Vertex> parts_;
};

}  // namespace parity
