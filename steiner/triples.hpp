// The triples that a cheapest hypertree may need. docs/steiner.md gives the rules that drop the others.
#pragma once

#include <array>

#include "legs.hpp"

namespace steiner {

using Corners = std::array<int, 3>;  // places in the row

inline Corners ascending(int a, int b, int c) {
  const int low = std::min({a, b, c}), high = std::max({a, b, c});
  return {low, a ^ b ^ c ^ low ^ high, high};
}

// Numbers the distinct corners that it is shown, from 0. An open hash table.
class Numbering {
 public:
  int find(const Corners& corners) const { return slots_[slot_of(corners)].number; }

  int add(const Corners& corners) {
    if (2 * count_ >= std::ssize(slots_)) {
      for (const Slot& old : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
        if (old.number != kNone) slots_[slot_of(old.corners)] = old;
      }
    }
    Slot& slot = slots_[slot_of(corners)];
    if (slot.number == kNone) slot = {corners, count_++};
    return slot.number;
  }

 private:
  struct Slot {
    Corners corners{};
    int number = kNone;
  };

  std::size_t slot_of(const Corners& corners) const {
    std::uint64_t hash = 0;
    for (int corner : corners) hash = (hash + corner) * 0x9e3779b97f4a7c15u;
    for (std::size_t at = hash >> 32;; ++at) {
      at &= slots_.size() - 1;
      const auto& [x, y, z] = slots_[at].corners;
      if (slots_[at].number == kNone || (x == corners[0] && y == corners[1] && z == corners[2])) return at;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(16);
  int count_ = 0;
};

template <class Length>
struct Triple {
  Corners corners;  // the centre's nearest terminal first
  Node centre;
  Length cost;
};

template <class Length>
class Triples {
 public:
  // At a centre with more than `breadth` legs, each is paired only with the next two in the row.
  Triples(const Skeleton<Length>& skeleton, const Legs<Length>& legs, int breadth, Meter& meter)
      : skeleton_(skeleton), meter_(meter) {
    for (Node v = 0; v < std::ssize(legs); ++v) {
      if (legs[v].size() < 3 || skeleton.graph.degree(v) < 3) continue;
      offer_pairs(v, legs[v], std::ssize(legs[v]) > breadth ? 2 : breadth);
    }
  }

  // Cheapest first, without those xyz for which some w makes wxy, wxz and wyz all cheaper.
  std::vector<Triple<Length>> unrivalled() const {
    std::vector<Entry<Length>> order;
    for (int number = 0; const auto& triple : all_) order.push_back({triple.cost, number++});
    std::sort(order.begin(), order.end());
    Numbering sides;
    std::vector<std::vector<int>> rivals;  // by side: the third corners of its cheapest triples
    std::vector<Triple<Length>> kept;
    for (const auto& entry : order) {
      meter_.add(10 * kRivals);
      const auto cheaper = [&](int a, int b, int c) {
        const Corners corners = ascending(a, b, c);
        if (!(entry.key < saving(corners))) return true;  // two links of T do as well
        const int other = numbers_.find(corners);
        return other != kNone && Entry<Length>{all_[other].cost, other} < entry;
      };
      const Corners& own = all_[entry.item].corners;
      bool beaten = false;
      for (int turn = 0; turn < 3; ++turn) {
        const int x = own[turn], y = own[(turn + 1) % 3], z = own[(turn + 2) % 3];
        const int side = sides.add(ascending(x, y, 0));
        if (side == std::ssize(rivals)) rivals.emplace_back();
        for (int w : rivals[side]) beaten = beaten || (cheaper(w, x, z) && cheaper(w, y, z));
        if (rivals[side].size() < kRivals) rivals[side].push_back(z);
      }
      if (!beaten) kept.push_back(all_[entry.item]);
    }
    return kept;
  }

 private:
  static constexpr std::size_t kRivals = 6;

  // The two links of T that a triple can replace.
  Length saving(const Corners& sorted) const {
    return skeleton_.bottleneck(sorted[0], sorted[1]) + skeleton_.bottleneck(sorted[1], sorted[2]);
  }

  void offer_pairs(Node centre, std::vector<Leg<Length>> legs, int window) {
    const int home = skeleton_.row.place[skeleton_.nearest[centre]];
    std::erase_if(legs, [&](const auto& leg) { return leg.place == home; });
    for (auto first = legs.begin(); first != legs.end(); ++first) {
      const Length two_legs = skeleton_.distance[centre] + first->length;
      for (auto second = first + 1; second != legs.end() && second - first <= window; ++second) {
        meter_.add(4);
        const Corners corners = ascending(home, first->place, second->place);
        const Triple<Length> triple{{home, first->place, second->place}, centre, two_legs + second->length};
        if (!(triple.cost < saving(corners))) continue;
        const int number = numbers_.add(corners);
        if (number == std::ssize(all_)) all_.push_back(triple);
        if (triple.cost < all_[number].cost) all_[number] = triple;
      }
    }
  }

  const Skeleton<Length>& skeleton_;
  Meter& meter_;
  Numbering numbers_;
  std::vector<Triple<Length>> all_;  // the cheapest for each three terminals
};

// Keeps about `most` triples, such that the links which they replace fall into groups of at most `largest`.
// Greater gains go first. Returns the group of each link.
template <class Length>
std::vector<int> narrow(const Skeleton<Length>& skeleton, std::vector<Triple<Length>>& triples, int most,
                        int largest) {
  const int links = static_cast<int>(skeleton.links.size());
  const auto replaced = [&](const Triple<Length>& triple) {
    const auto [x, y, z] = ascending(triple.corners[0], triple.corners[1], triple.corners[2]);
    return std::pair(skeleton.row.last_link(x, y), skeleton.row.last_link(y, z));
  };
  std::vector<Entry<Length>> order;
  for (int number = 0; const auto& triple : triples) {
    const auto [a, b] = replaced(triple);
    order.push_back({triple.cost - skeleton.crossings[a].key - skeleton.crossings[b].key, number++});
  }
  std::sort(order.begin(), order.end());
  Components groups(links);
  std::vector<int> size(links, 1), quota(links, std::ssize(triples) <= most ? most : most / links);
  std::vector<Triple<Length>> kept;
  for (const auto& entry : order) {
    const auto [a, b] = replaced(triples[entry.item]);
    const int one = groups.find(a), other = groups.find(b);
    if ((quota[a] <= 0 && quota[b] <= 0) || (one != other && size[one] + size[other] > largest)) continue;
    if (groups.join(one, other)) size[other] += size[one];
    --quota[a], --quota[b];
    kept.push_back(triples[entry.item]);
  }
  triples = std::move(kept);
  std::vector<int> group(links);  // triples may together replace other links, so one group is best if it fits
  for (int link = 0; link < links && links > largest; ++link) group[link] = groups.find(link);
  return group;
}

}  // namespace steiner
