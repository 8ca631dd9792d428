// The family laid out in preorder, which gives the paper's potentials and slacks without climbing it.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "units.hpp"

namespace parity {

template <class Dual>
class Nesting {
 public:
  Nesting(const Tableau& tableau, const Units<Dual>& units)
      : tableau_(tableau), units_(units), spans_(units.blossom_end() + 1) {
    std::vector<BlossomId> stack;
    for (BlossomId h = 0; h < units.blossom_end(); ++h) {
      if (units.blossom(h).unit != kNone) stack.push_back(h);
    }
    while (!stack.empty()) {
      const BlossomId h = stack.back();
      stack.pop_back();
      const auto& blossom = units.blossom(h);
      preorder.push_back(h);
      const int number = static_cast<int>(preorder.size());
      spans_[h + 1] = {number, number, stored<Dual>(around(blossom.parent) + units.q(h))};
      stack.insert(stack.end(), blossom.children.begin(), blossom.children.end());
    }
    for (auto h = preorder.rbegin(); h != preorder.rend(); ++h) {
      int& last = spans_[units.blossom(*h).parent + 1].last;
      last = std::max(last, spans_[*h + 1].last);
    }
  }

  std::vector<BlossomId> preorder;

  bool holds(BlossomId h, Vertex v) const {
    return spans_[h + 1].first <= number(v) && number(v) <= spans_[h + 1].last;
  }

  Dual potential(Vertex v) const {
    const Dual value = units_.y(v) - around(units_.home_of(v));
    return tableau_.in_base(v) ? value : -value;
  }

  // p(v) - p(u) - Q_uv, for two vertices in the scope of the search.
  Dual slack(Vertex u, Vertex v) const {
    if (number(v) < number(u)) std::swap(u, v);
    BlossomId common = units_.unit_of(u) == units_.unit_of(v) ? units_.home_of(u) : kNone;
    while (!holds(common, v)) common = units_.blossom(common).parent;
    return around(common) * 2 - units_.y(u) - units_.y(v);
  }

 private:
  struct Span {
    int first = 0, last = 0;
    Dual around = 0;  // the sum of q over the blossom and those that hold it
  };

  int number(Vertex v) const { return spans_[units_.home_of(v) + 1].first; }
  const Dual& around(BlossomId h) const { return spans_[h + 1].around; }

  const Tableau& tableau_;
  const Units<Dual>& units_;
  std::vector<Span> spans_;  // by blossom + 1; the first stands for all vertices
};

}  // namespace parity
