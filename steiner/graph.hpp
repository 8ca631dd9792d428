// A graph with terminals, in any type of exact integer lengths.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace steiner {

using Node = int;
using Nodes = std::vector<Node>;
inline constexpr int kNone = -1;

// Counts work, in arcs looked at or steps of like cost. Now and then it calls `pause`, which may throw.
class Meter {
 public:
  explicit Meter(std::function<void()> pause) : pause_(std::move(pause)) {}

  std::int64_t work() const { return work_; }

  void add(std::int64_t work) {
    work_ += work;
    if (work_ < next_pause_) return;
    next_pause_ = work_ + (1 << 20);
    pause_();
  }

 private:
  std::function<void()> pause_;
  std::int64_t work_ = 0, next_pause_ = 0;
};

// The same numbers on every platform, which the standard library's distributions do not promise.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  int below(int end) {
    state_ = state_ * 6364136223846793005u + 1442695040888963407u;
    return static_cast<int>((state_ >> 32) * static_cast<std::uint64_t>(end) >> 32);
  }

  Random fork() { return Random(below(1 << 30)); }

 private:
  std::uint64_t state_;
};

class Components {
 public:
  explicit Components(int size) : leader_(size) { std::iota(leader_.begin(), leader_.end(), 0); }

  int find(int member) {
    while (leader_[member] != member) member = leader_[member] = leader_[leader_[member]];
    return member;
  }

  // Whether they were apart. The leader of `b` leads both.
  bool join(int a, int b) {
    a = find(a), b = find(b);
    leader_[a] = b;
    return a != b;
  }

 private:
  std::vector<int> leader_;
};

// All sorting and all queues go by this one total order, so ties fall alike on every platform.
template <class Length>
struct Entry {
  Length key;
  int item, detail = 0;

  bool operator<(const Entry& other) const {
    if (!(key == other.key)) return key < other.key;
    return item != other.item ? item < other.item : detail < other.detail;
  }
};

// Gives the least entry first.
template <class Length>
class Queue {
 public:
  static constexpr int kWork = 12;  // of one entry, on the meter

  bool empty() const { return heap_.empty(); }
  void clear() { heap_.clear(); }
  const Entry<Length>& top() const { return heap_.front(); }

  void push(Entry<Length> entry) {
    heap_.push_back(std::move(entry));
    std::push_heap(heap_.begin(), heap_.end(), kLater);
  }

  Entry<Length> pop() {
    std::pop_heap(heap_.begin(), heap_.end(), kLater);
    Entry<Length> least = std::move(heap_.back());
    heap_.pop_back();
    return least;
  }

 private:
  static constexpr auto kLater = [](const Entry<Length>& a, const Entry<Length>& b) { return b < a; };
  std::vector<Entry<Length>> heap_;
};

template <class Length>
struct Edge {
  Node u, v;
  Length length;
};

template <class Length>
struct Tree {
  Length weight = 0;
  std::vector<int> edges;
  Nodes nodes;
  Nodes branches;  // the nodes of degree 3 or more that are not terminals
};

template <class Length>
struct Graph {
  struct Arc {
    Node head;
    int edge;
    Length length;
  };

  int size;
  std::vector<Edge<Length>> edges;  // shortest first, without loops
  Nodes terminals;
  std::vector<char> is_terminal;
  std::vector<int> first_arc;
  std::vector<Arc> arcs;  // those of each node go shortest first

  Graph(int size, std::vector<Edge<Length>> sorted_edges, Nodes required)
      : size(size),
        edges(std::move(sorted_edges)),
        terminals(std::move(required)),
        is_terminal(marks(terminals)),
        first_arc(size + 1),
        arcs(2 * edges.size()) {
    for (const auto& edge : edges) ++first_arc[edge.u + 1], ++first_arc[edge.v + 1];
    std::partial_sum(first_arc.begin(), first_arc.end(), first_arc.begin());
    std::vector<int> next = first_arc;
    for (int number = 0; const auto& [u, v, length] : edges) {
      arcs[next[u]++] = {v, number, length};
      arcs[next[v]++] = {u, number++, length};
    }
  }

  int degree(Node v) const { return first_arc[v + 1] - first_arc[v]; }
  std::span<const Arc> around(Node v) const {
    return {arcs.data() + first_arc[v], arcs.data() + first_arc[v + 1]};
  }
  Node across(int edge, Node v) const { return edges[edge].u ^ edges[edge].v ^ v; }

  std::vector<char> marks(const Nodes& nodes) const {
    std::vector<char> marked(size);
    for (Node v : nodes) marked[v] = true;
    return marked;
  }

  // Tells whether an edge has both ends `inside`.
  auto within(const std::vector<char>& inside) const {
    return [this, &inside](int edge) { return inside[edges[edge].u] && inside[edges[edge].v]; };
  }

  // A minimum spanning forest on the nodes `inside`, less its branches without terminals.
  Tree<Length> tree_on(const std::vector<char>& inside, Meter& meter) const {
    meter.add(size + edges.size());
    Components parts(size);
    std::vector<int> forest, degrees(size), incident(size);  // a node's edges, XORed: at a leaf, the only one
    const auto count = [&](int edge, int change) {
      for (Node end : {edges[edge].u, edges[edge].v}) degrees[end] += change, incident[end] ^= edge;
    };
    for (int edge = 0; edge < std::ssize(edges); ++edge) {
      const Node u = edges[edge].u, v = edges[edge].v;
      if (inside[u] && inside[v] && parts.join(u, v)) forest.push_back(edge), count(edge, 1);
    }
    for (Node start = 0; start < size; ++start) {
      for (Node leaf = start; degrees[leaf] == 1 && !is_terminal[leaf];) {
        const int edge = incident[leaf];
        count(edge, -1);
        leaf = across(edge, leaf);
      }
    }
    Tree<Length> tree;
    for (int edge : forest) {
      if (!degrees[edges[edge].u] || !degrees[edges[edge].v]) continue;
      tree.edges.push_back(edge);
      tree.weight = tree.weight + edges[edge].length;
    }
    for (Node v = 0; v < size; ++v) {
      if (degrees[v]) tree.nodes.push_back(v);
      if (degrees[v] > 2 && !is_terminal[v]) tree.branches.push_back(v);
    }
    return tree;
  }
};

}  // namespace steiner
