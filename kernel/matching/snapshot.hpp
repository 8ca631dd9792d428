// A matching with its duals: what a search returns, and what a later one can start from.
#pragma once

#include <vector>

#include "graph.hpp"

namespace parity::matching {

// A node is a vertex, or a blossom: node n + b is blossom b, in a graph of n vertices.
using Node = std::int32_t;

// The slack of an edge uv is its cost, less y(u) and y(v), plus twice the z of each blossom that holds both.
template <class Dual>
struct Duals {
  std::vector<Dual> y;                // by vertex
  std::vector<Dual> z;                // by blossom
  std::vector<std::int32_t> parents;  // by node: the blossom around it, which is a later one, or kNone
};

template <class Dual>
struct Snapshot {
  Duals<Dual> duals;
  std::vector<Arc> mates;             // by vertex: the arc of the matching that starts there, or kNone
  std::vector<Node> next;             // by node in a blossom: the next one in that blossom's cycle
  std::vector<Arc> links;             // and the arc that leads there
  std::vector<std::int64_t> changed;  // for a start: the edges that are new since, or have another cost
};

}  // namespace parity::matching
