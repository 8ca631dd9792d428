// The routes R_H(x). None is stored: a blossom keeps the branches that closed it, and `trace` unfolds them.
#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "branches.hpp"

namespace parity {

struct Path {
  // A blossom on the path; the vertex at which the tight matching leaves it; and the index of the crossing
  // of the next larger blossom, or none.
  using Crossing = std::tuple<BlossomId, Vertex, int>;

  std::vector<Vertex> vertices;     // the tight matching is the consecutive pairs
  std::vector<Crossing> crossings;  // in preorder
};

template <class Dual>
class Routes {
 public:
  explicit Routes(const Units<Dual>& units) : units_(units) {}

  // Records the branches that closed the new blossom h. `top` is their leg towards the root.
  void begin(BlossomId h, Branch first, Branch second, Leg top) {
    if (h >= std::ssize(records_)) records_.resize(units_.blossom_end());
    records_[h].legs = {};
    records_[h].source = top.blossom == kNone ? top.vertex : source_of(top.blossom);
    extend(h, first, second);
  }

  // Records a further pair of branches. Those of an ear both end in h itself.
  void extend(BlossomId h, Branch first, Branch second) {
    vertex_spots_.resize(units_.vertex_end());
    ShortVector<Leg>& legs = records_[h].legs;
    const auto start = static_cast<int>(legs.size());
    legs.reserve(start ? 0 : first.size() + second.size());
    for (Branch branch : {first, second}) {
      for (Leg leg : branch) legs.push_back(leg);
    }
    const int middle = start + static_cast<int>(first.size()), end = static_cast<int>(legs.size());
    for (int at = end; at-- > start;) {
      if (const auto [child, x] = legs[at]; child != h)
        (child == kNone ? vertex_spots_[x] : records_[child].spot) = {start, middle, end, at};
    }
  }

  // A vertex of the source line of a source blossom.
  Vertex source_of(BlossomId h) const { return records_[h].source; }

  // Unfolds, without recursion, the walk down the first branch and up the second.
  Path trace(Branch first, Branch second) const {
    Path path;
    std::vector<Stride> stack, before;
    go_down(before, first), go_up(before, second);
    stack.assign(before.rbegin(), before.rend());
    std::vector<BlossomId> chains;  // runs of the blossoms around a vertex, smallest first, each after a none
    while (!stack.empty()) {
      auto [leg, is_forward, parent, link] = stack.back();
      const auto [h, x] = leg;
      stack.pop_back();
      if (h == kNone) {
        path.vertices.push_back(x);
        continue;
      }
      if (link == kNone) {
        chains.push_back(kNone);
        for (BlossomId at = units_.home_of(x); at != h; at = units_.blossom(at).parent) chains.push_back(at);
        link = static_cast<int>(chains.size()) - 1;
      }
      // The way to the start of an ear lies in the crossing that led to the ear.
      if (parent == kNone || std::get<0>(path.crossings[parent]) != h) {
        path.crossings.emplace_back(h, x, parent);
        parent = static_cast<int>(path.crossings.size()) - 1;
      }
      const Leg last{chains[link], x};
      approach(before, h, last);
      before.push_back({last, true, kNone, link - 1});
      if (is_forward) std::ranges::reverse(before);
      for (const Stride& next : before)
        stack.push_back({next.leg, next.is_forward == is_forward, parent, next.link});
    }
    return path;
  }

 private:
  // Where a part lies among the legs of its blossom. Its branches are [start, middle) and [middle, end).
  struct Spot {
    int start, middle, end, at;
  };
  struct Record {
    ShortVector<Leg> legs;
    Spot spot;  // in its parent
    Vertex source;
  };
  struct Stride {
    Leg leg;
    bool is_forward;     // from the tip to the leg's vertex
    int parent = kNone;  // the crossing that it lies in
    int link = kNone;    // once known: where the child that holds its vertex is listed
  };

  static void go_down(std::vector<Stride>& walk, Branch branch, std::size_t stop = 0) {
    for (std::size_t k = branch.size(); k-- > stop;) walk.push_back({branch[k], k % 2 == 0});
  }

  static void go_up(std::vector<Stride>& walk, Branch branch) {
    for (std::size_t k = 0; k < branch.size(); ++k) walk.push_back({branch[k], k % 2 == 1});
  }

  // The part of a route in h that comes before `last`, a leg of one of its children or its own vertices.
  void approach(std::vector<Stride>& walk, BlossomId h, Leg last) const {
    const auto [start, middle, end, at] =
        last.blossom == kNone ? vertex_spots_[last.vertex] : records_[last.blossom].spot;
    const Leg* legs = records_[h].legs.begin();
    Branch own(legs + start, legs + middle), other(legs + middle, legs + end);
    if (at >= middle) std::swap(own, other);
    const std::size_t index = legs + at - own.data();
    walk.clear();
    if (const Vertex tip = units_.blossom(h).tip; start == 0 && tip != kNone)
      walk.push_back({{kNone, tip}, true});
    if (index % 2 == 0) return go_down(walk, own, index + 1);
    go_down(walk, other), go_up(walk, own.first(index));
  }

  const Units<Dual>& units_;
  LargeVector<Record> records_;  // by blossom
  std::vector<Spot> vertex_spots_;
};

}  // namespace parity
