// A part of a graph, made small for annealing: simple, with each chain of nodes of degree 2 as one edge.
#pragma once

#include "moving_tree.hpp"

namespace steiner {

struct Contraction {
  Nodes original;  // by node
  Graph<Rough> graph;
};

// The part on the nodes `inside`. `rough` converts a length, and an edge or a chain past `longest` is
// dropped.
template <class Length, class Convert>
Contraction contract(const Graph<Length>& graph, const std::vector<char>& inside, const Length& longest,
                     Convert rough, Meter& meter) {
  meter.add(4 * graph.arcs.size());
  std::vector<int> degree(graph.size), incident(graph.size), number(graph.size, kNone);
  const auto usable = [&](const auto& edge) {
    return inside[edge.u] && inside[edge.v] && !(longest < edge.length);
  };
  for (int edge = 0; edge < std::ssize(graph.edges); ++edge) {
    if (!usable(graph.edges[edge])) continue;
    for (Node end : {graph.edges[edge].u, graph.edges[edge].v}) ++degree[end], incident[end] ^= edge;
  }
  Nodes original, terminals;
  for (Node v = 0; v < graph.size; ++v) {
    if (degree[v] < 3 && !graph.is_terminal[v]) continue;
    number[v] = static_cast<Node>(original.size());
    original.push_back(v);
    if (graph.is_terminal[v]) terminals.push_back(number[v]);
  }
  std::vector<Entry<Rough>> chains;
  std::vector<int> latest(original.size(), kNone);  // the last chain to each node
  for (Node start : original) {
    for (auto [end, edge, length] : graph.around(start)) {
      if (!usable(graph.edges[edge])) continue;
      while (number[end] == kNone && degree[end] == 2) {
        edge ^= incident[end];
        length = length + graph.edges[edge].length;
        end = graph.across(edge, end);
      }
      if (number[end] <= number[start] || longest < length) continue;
      int& twin = latest[number[end]];
      if (twin == kNone || chains[twin].item != number[start]) {
        twin = static_cast<int>(chains.size());
        chains.push_back({rough(length), number[start], number[end]});
      }
      chains[twin].key = std::min(chains[twin].key, rough(length));
    }
  }
  meter.add(Queue<Rough>::kWork * chains.size());
  std::sort(chains.begin(), chains.end());
  std::vector<Edge<Rough>> edges;
  for (const auto& [length, u, v] : chains) edges.push_back({u, v, length});
  const int size = static_cast<int>(original.size());
  return {std::move(original), Graph<Rough>(size, std::move(edges), std::move(terminals))};
}

}  // namespace steiner
