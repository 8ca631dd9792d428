// T, the minimum spanning tree of some key nodes under the graph's distances, by Mehlhorn's method.
#pragma once

#include <bit>

#include "graph.hpp"

namespace steiner {

// Kruskal's method lines the keys up in a row, in which each of its clusters is an interval. So the last
// link on T's path between two keys is the last that lies in a gap between their places.
class Row {
 public:
  Row() = default;

  // `links` are pairs of keys, in Kruskal's order, and form a tree.
  Row(int keys, const std::vector<std::pair<int, int>>& links) : place(keys) {
    Components clusters(keys);  // each is led by its first key
    std::vector<int> last(keys), next(keys, kNone), gap_after(keys), gaps;
    std::iota(last.begin(), last.end(), 0);
    for (int number = 0; const auto& link : links) {
      const int left = clusters.find(link.first), right = clusters.find(link.second);
      next[last[left]] = right;
      gap_after[last[left]] = number++;
      last[left] = last[right];
      clusters.join(right, left);
    }
    for (int at = clusters.find(0); at != kNone; at = next[at]) {
      place[at] = static_cast<int>(key.size());
      key.push_back(at);
      gaps.push_back(gap_after[at]);
    }
    for (int width = 1; width < keys; width *= 2) {
      latest_.push_back(gaps);
      for (int at = 0; at + width < keys; ++at) gaps[at] = std::max(gaps[at], gaps[at + width]);
    }
  }

  // For two different places.
  int last_link(int a, int b) const {
    if (a > b) std::swap(a, b);
    const int level = std::bit_width(static_cast<unsigned>(b - a)) - 1;
    return std::max(latest_[level][a], latest_[level][b - (1 << level)]);
  }

  std::vector<int> place, key;  // inverse to each other

 private:
  std::vector<std::vector<int>> latest_;  // of 2^level gaps, from each place on
};

template <class Length>
struct Skeleton {
  const Graph<Length>& graph;
  Nodes keys;  // the terminals, and then the branches
  // By node: the nearest key's number (or kNone), its distance, and the first edge on the way there.
  std::vector<int> nearest;
  std::vector<Length> distance;
  std::vector<int> way;
  // By link of T, shortest first: its two keys, and its length with the edge where it changes region.
  std::vector<std::pair<int, int>> links;
  std::vector<Entry<Length>> crossings;
  Row row;  // if the keys are connected

  Skeleton(const Graph<Length>& graph, const Nodes& branches, Meter& meter)
      : graph(graph),
        keys(graph.terminals),
        nearest(graph.size, kNone),
        distance(graph.size),
        way(graph.size, kNone) {
    keys.insert(keys.end(), branches.begin(), branches.end());
    find_regions(meter);
    find_links(meter);
    if (links.size() + 1 == keys.size()) row = Row(static_cast<int>(keys.size()), links);
  }

  // The longest link on T's path between the keys at two places of the row.
  const Length& bottleneck(int a, int b) const { return crossings[row.last_link(a, b)].key; }

  // A Steiner tree that is no heavier than T.
  Tree<Length> tree(Meter& meter) const {
    std::vector<char> inside = graph.marks(keys);
    for (const auto& crossing : crossings) {
      for (Node v : {graph.edges[crossing.item].u, graph.edges[crossing.item].v}) {
        for (; !inside[v]; v = graph.across(way[v], v)) inside[v] = true;
      }
    }
    return graph.tree_on(inside, meter);
  }

 private:
  void find_regions(Meter& meter) {
    Queue<Length> queue;
    const auto scan = [&](Node v) {
      meter.add(Queue<Length>::kWork + graph.degree(v));
      for (const auto& [head, edge, length] : graph.around(v)) {
        const Length further = distance[v] + length;
        if (nearest[head] != kNone && !(further < distance[head])) continue;
        nearest[head] = nearest[v], distance[head] = further, way[head] = edge;
        queue.push({further, head});
      }
    };
    for (int number = 0; Node key : keys) nearest[key] = number++;
    for (Node key : keys) scan(key);
    while (!queue.empty()) {
      const auto next = queue.pop();
      if (next.key == distance[next.item]) scan(next.item);
    }
  }

  void find_links(Meter& meter) {
    std::vector<Entry<Length>> all;
    for (int edge = 0; edge < std::ssize(graph.edges); ++edge) {
      const auto& [u, v, length] = graph.edges[edge];
      if (nearest[u] != nearest[v]) all.push_back({distance[u] + length + distance[v], edge});
    }
    meter.add(graph.edges.size() + 2 * all.size());
    // In a dense graph T is whole long before the end, so the sorting goes in ever larger portions.
    Components parts(static_cast<int>(keys.size()));
    for (auto next = all.begin(); next != all.end() && links.size() + 1 < keys.size();) {
      const auto end = next + std::min(all.end() - next, 3 * (next - all.begin() + std::ssize(keys)));
      std::nth_element(next, end, all.end());
      std::sort(next, end);
      meter.add(Queue<Length>::kWork * (end - next));
      for (; next != end; ++next) {
        const int a = nearest[graph.edges[next->item].u], b = nearest[graph.edges[next->item].v];
        if (parts.join(a, b)) links.emplace_back(a, b), crossings.push_back(*next);
      }
    }
  }
};

}  // namespace steiner
