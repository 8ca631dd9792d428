// Prices any edge, stored or not, against fixed duals, in time logarithmic in the number of blossoms.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "snapshot.hpp"

namespace parity::matching {

// The blossoms are cut into chains, each of which goes on into the child with the most blossoms.
template <class Dual>
class Prices {
 public:
  explicit Prices(const Duals<Dual>& duals)
      : duals_(duals), chains_(duals.z.size()), totals_(duals.z.size()) {
    const int count = static_cast<int>(duals.z.size());
    std::vector<int> sizes(count, 1), heavy(count, kNone);
    for (int b = 0; b < count; ++b) {
      if (parent(b) == kNone) continue;
      sizes[parent(b)] += sizes[b];
      if (heavy[parent(b)] == kNone || sizes[heavy[parent(b)]] < sizes[b]) heavy[parent(b)] = b;
    }
    for (int b = count - 1; b >= 0; --b) {
      const int above = parent(b);
      chains_[b] = above != kNone && heavy[above] == b ? chains_[above] : Chain{b, above};
      totals_[b] = above == kNone ? duals.z[b] : stored<Dual>(duals.z[b] + totals_[above]);
    }
  }

  int parent(int blossom) const { return duals_.parents[duals_.y.size() + blossom]; }

  // The smallest blossom that holds both, or kNone.
  int common_blossom(Vertex u, Vertex v) const {
    for (int a = duals_.parents[u], b = duals_.parents[v]; a != kNone && b != kNone; a = chains_[a].above) {
      if (chains_[a].top == chains_[b].top) return std::max(a, b);
      if (chains_[b].top < chains_[a].top) std::swap(a, b);
    }
    return kNone;
  }

  Dual slack(Vertex u, Vertex v, const Dual& cost) const {
    const Dual outside = cost - duals_.y[u] - duals_.y[v];
    const int blossom = common_blossom(u, v);
    return blossom == kNone ? outside : outside + totals_[blossom] + totals_[blossom];
  }

  bool is_underpriced(Vertex u, Vertex v, const Dual& cost) const {
    return u != v && cost < duals_.y[u] + duals_.y[v] && slack(u, v, cost) < 0;
  }

 private:
  struct Chain {
    int top, above;
  };

  const Duals<Dual>& duals_;
  std::vector<Chain> chains_;
  std::vector<Dual> totals_;  // by blossom: its z, and that of all around it
};

}  // namespace parity::matching
