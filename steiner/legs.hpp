// What each node would add to a skeleton. A leg is a shortest path from a node to a key that lies in the
// minimum spanning tree of that node and the keys.
#pragma once

#include "skeleton.hpp"

namespace steiner {

template <class Length>
struct Leg {
  int place;  // of its key, in the row
  Length length;
};

// By node, in the order of the row. It is empty where the only leg goes to the nearest key.
template <class Length>
using Legs = std::vector<std::vector<Leg<Length>>>;

// Kruskal's method for all nodes at once: a path is a leg unless shorter links of T join its key to the key
// of an earlier leg. What is no leg at one node is none further on, so only legs spread.
// A node passes on its `breadth` shortest legs, and keeps that many, or one for each of its edges.
template <class Length>
Legs<Length> find_legs(const Skeleton<Length>& skeleton, int breadth, Meter& meter) {
  const Graph<Length>& graph = skeleton.graph;
  Legs<Length> legs(graph.size);
  const auto home = [&](Node v) { return skeleton.row.place[skeleton.nearest[v]]; };
  const auto apart = [&](int a, int b, const Length& length) {
    return a != b && length < skeleton.bottleneck(a, b);
  };
  const auto slot = [&](Node v, int place) {
    return std::partition_point(legs[v].begin(), legs[v].end(), [&](auto& leg) { return leg.place < place; });
  };
  const auto is_leg = [&](Node v, int place, const Length& length) {
    if (!apart(home(v), place, length)) return false;
    if (std::ssize(legs[v]) >= std::max(breadth, graph.degree(v))) return false;
    const auto after = slot(v, place);
    return (after == legs[v].end() || apart(after->place, place, length)) &&
           (after == legs[v].begin() || apart(after[-1].place, place, length));
  };

  Queue<Length> queue;
  const auto spread = [&](Node v, int place, const Length& length) {
    for (const auto& arc : graph.around(v)) {
      meter.add(2);
      const Length further = length + arc.length;
      if (!(further < skeleton.crossings.back().key)) break;
      if (is_leg(arc.head, place, further)) queue.push({further, arc.head, place});
    }
  };
  for (Node v = 0; v < graph.size; ++v) {
    if (skeleton.nearest[v] != kNone) spread(v, home(v), skeleton.distance[v]);
  }
  while (!queue.empty()) {
    meter.add(2 * Queue<Length>::kWork);
    const auto [length, v, place] = queue.pop();
    if (!is_leg(v, place, length)) continue;
    if (legs[v].empty()) legs[v].reserve(4), legs[v].push_back({home(v), skeleton.distance[v]});
    legs[v].insert(slot(v, place), {place, length});
    if (std::ssize(legs[v]) <= breadth) spread(v, place, length);
  }
  return legs;
}

// Nodes that each make T lighter as further keys, and replace different links, so that their gains add up.
// Greater gains go first, after each is lowered at random by up to `noise` percent.
template <class Length>
Nodes gainful_nodes(const Skeleton<Length>& skeleton, const Legs<Length>& legs, int noise, Random random) {
  std::vector<Entry<Length>> offers;
  for (Node v = 0; v < std::ssize(legs); ++v) {
    if (legs[v].size() < 3) continue;
    Length change = legs[v][0].length;
    for (auto leg = legs[v].begin() + 1; leg != legs[v].end(); ++leg) {
      change = change + leg->length - skeleton.bottleneck(leg[-1].place, leg->place);
    }
    if (change < Length(0)) offers.push_back({change * Length(100 - random.below(noise + 1)), v});
  }
  std::sort(offers.begin(), offers.end());
  std::vector<char> replaced(skeleton.links.size());
  std::vector<int> links;
  Nodes chosen;
  for (const auto& offer : offers) {
    const auto& own = legs[offer.item];
    links.clear();
    for (auto leg = own.begin() + 1; leg != own.end(); ++leg) {
      links.push_back(skeleton.row.last_link(leg[-1].place, leg->place));
    }
    if (std::ranges::any_of(links, [&](int link) { return replaced[link]; })) continue;
    for (int link : links) replaced[link] = true;
    chosen.push_back(offer.item);
  }
  return chosen;
}

// From the tree on `branches`, twice: adds the nodes that gain, and drops those that no longer branch.
template <class Length>
Tree<Length> descend(const Graph<Length>& graph, Nodes branches, int noise, Random& random, Meter& meter) {
  constexpr int kBreadth = 8;
  for (int pass = 0;; ++pass) {
    const Skeleton<Length> skeleton(graph, branches, meter);
    if (pass == 2) return skeleton.tree(meter);
    const Nodes more = gainful_nodes(skeleton, find_legs(skeleton, kBreadth, meter), noise, random.fork());
    if (more.empty()) return skeleton.tree(meter);
    branches.insert(branches.end(), more.begin(), more.end());
    branches = Skeleton<Length>(graph, branches, meter).tree(meter).branches;
  }
}

}  // namespace steiner
