// A part of a graph, made small for the search: simple, with each chain of nodes of degree 2 as one edge.
#pragma once

#include "moving_tree.hpp"

namespace steiner {

struct Part {
  Nodes original;  // by node
  Graph<Rough> graph;
  Tree<Rough> tree;

  Nodes originals(Nodes nodes) const {
    for (Node& v : nodes) v = original[v];
    return nodes;
  }
  Nodes branches() const { return originals(tree.branches); }
};

// The part on the edges that `keep` accepts, with a tree on `start_nodes`, which those edges must join.
// `rough` converts a length, and an edge or a chain past `longest` is dropped.
template <class Length, class Keep, class Convert>
Part contract(const Graph<Length>& graph, Keep keep, const Nodes& start_nodes, const Length& longest,
              Convert rough, Meter& meter) {
  meter.add(4 * graph.arcs.size());
  std::vector<int> degree(graph.size), incident(graph.size), number(graph.size, kNone);
  const auto usable = [&](int edge) { return keep(edge) && !(longest < graph.edges[edge].length); };
  for (int edge = 0; edge < std::ssize(graph.edges); ++edge) {
    if (!usable(edge)) continue;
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
      if (!usable(edge)) continue;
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
  Graph<Rough> small(size, std::move(edges), std::move(terminals));
  std::vector<char> inside(size);
  for (Node v : start_nodes) {
    if (number[v] != kNone) inside[number[v]] = true;
  }
  Tree<Rough> tree = small.tree_on(inside, meter);
  return {std::move(original), std::move(small), std::move(tree)};
}

}  // namespace steiner
