// Fresh starts, guided by the dual ascent, for graphs that are small enough to ascend many times.
// Like annealing, this only proposes branching nodes, and so works on 64-bit lengths.
//
// A tree that uses an arc weighs at least the bound, plus the least slack of a path from the root through
// that arc to a terminal. Edges where that reaches the best weight leave the core for good. A dive goes on to
// drop the least hopeful nodes too, and ascends again, until no lighter tree is left.
#pragma once

#include <optional>

#include "annealing.hpp"
#include "ascent.hpp"
#include "contraction.hpp"
#include "legs.hpp"

namespace steiner {

class Dives {
 public:
  Dives(Part whole, Random random, Meter& meter)
      : core_(std::move(whole)),
        random_(random),
        meter_(meter),
        best_(core_.branches()),
        least_(core_.tree.weight) {}

  // The branching nodes of the lightest tree met. It stops once `patience` dives in a row gain nothing.
  Nodes run(std::int64_t work, int patience) {
    end_ = meter_.work() + work;
    for (int idle = 0; idle < patience;) {
      const auto ascent = ascend(core_.graph);
      if (!ascent) break;
      core_ = narrowed(core_, *ascent, 0);
      const Rough before = least_;
      dive(core_);
      idle = least_ < before ? 0 : idle + 1;
    }
    return best_;
  }

 private:
  static constexpr Rough kFar = Rough{1} << 50;     // past the weight of any tree that is worth having
  static constexpr int kDropped = 30, kNoise = 30;  // in percent
  static constexpr std::int64_t kAnnealing = 300;   // work for each node

  // From any root. Gives nothing if the graph holds no lighter tree, or the work is spent.
  std::optional<Ascent<Rough>> ascend(const Graph<Rough>& graph) {
    if (meter_.work() >= end_) return {};
    const Node root = graph.terminals[random_.below(static_cast<int>(graph.terminals.size()))];
    Ascent<Rough> ascent(graph, root, meter_);
    ascent.run(least_, end_);
    if (ascent.bound >= least_ || !ascent.finished()) return {};
    return ascent;
  }

  // A dive follows a tree of its own, or it would only find the best one again.
  void dive(Part part) {
    part.tree.weight = kFar;
    while (const auto ascent = ascend(part.graph)) {
      const Graph<Rough>& graph = part.graph;
      Tree<Rough> fresh = descend(graph, tight_branches(graph, *ascent), kNoise, random_, meter_);
      if (fresh.weight <= part.tree.weight) part.tree = std::move(fresh);
      const auto nodes = std::min<std::int64_t>(graph.size, 8 * std::ssize(graph.terminals));
      part.tree = descend(graph, anneal(graph, part.tree, nodes), 0, random_, meter_);
      if (part.tree.weight < least_) least_ = part.tree.weight, best_ = part.branches();
      if (std::ssize(part.tree.nodes) == graph.size) return;
      part = narrowed(part, *ascent, kDropped);
    }
  }

  // Of a light tree on the nodes that the root reaches without slack.
  Nodes tight_branches(const Graph<Rough>& graph, const Ascent<Rough>& ascent) {
    const std::vector<char> tight = ascent.tight();
    const Tree<Rough> start = graph.tree_on(tight, meter_);
    const Part part =
        contract(graph, graph.within(tight), start.nodes, start.weight, std::identity(), meter_);
    const Tree<Rough> tree = descend(part.graph, part.tree.branches, kNoise, random_, meter_);
    return part.originals(anneal(part.graph, tree, part.graph.size));
  }

  Nodes anneal(const Graph<Rough>& graph, const Tree<Rough>& start, std::int64_t nodes) {
    return Annealing(graph, start, random_.fork(), meter_).run(kAnnealing * nodes);
  }

  // The part with its tree, less the edges of no lighter tree, and `percent` of the other nodes.
  Part narrowed(const Part& part, const Ascent<Rough>& ascent, int percent) {
    const Graph<Rough>& graph = part.graph;
    const std::vector<Rough> detour = detours(graph, ascent.slacks(), ascent.root());
    const std::vector<char> in_tree = graph.marks(part.tree.nodes);
    std::vector<Entry<Rough>> others;
    for (Node v = 0; v < graph.size; ++v) {
      if (in_tree[v]) continue;
      Rough least = kFar;
      for (const auto& arc : graph.around(v)) least = std::min(least, detour[arc.edge]);
      others.push_back({-least * (100 - random_.below(kNoise + 1)), random_.below(1 << 30), v});
    }
    std::sort(others.begin(), others.end());
    std::vector<char> dropped(graph.size), needed(graph.edges.size());
    for (std::size_t at = 0; 100 * at < percent * others.size(); ++at) dropped[others[at].detail] = true;
    for (int edge : part.tree.edges) needed[edge] = true;
    const auto keep = [&](int edge) {
      const bool gone = dropped[graph.edges[edge].u] || dropped[graph.edges[edge].v];
      return needed[edge] || (!gone && ascent.bound + detour[edge] < least_);
    };
    Part left = contract(graph, keep, part.tree.nodes, part.tree.weight, std::identity(), meter_);
    left.original = part.originals(std::move(left.original));
    return left;
  }

  // By edge, the least slack of a path from the root through it to another terminal.
  std::vector<Rough> detours(const Graph<Rough>& graph, const std::vector<Rough>& slacks, Node root) {
    const auto distances = [&](bool outward) {
      std::vector<Rough> distance(graph.size, kFar);
      Queue<Rough> queue;
      for (Node terminal : graph.terminals) {
        if ((terminal == root) == outward) queue.push({distance[terminal] = 0, terminal});
      }
      while (!queue.empty()) {
        const auto next = queue.pop();
        if (next.key > distance[next.item]) continue;
        meter_.add(Queue<Rough>::kWork + graph.degree(next.item));
        for (const auto& arc : graph.around(next.item)) {
          const Rough further = next.key + slacks[2 * arc.edge + ((next.item < arc.head) == outward)];
          if (further < distance[arc.head]) queue.push({distance[arc.head] = further, arc.head});
        }
      }
      return distance;
    };
    const std::vector<Rough> from = distances(true), to = distances(false);
    std::vector<Rough> found;
    for (const auto& [u, v, length] : graph.edges) {
      const std::size_t arc = 2 * found.size();
      found.push_back(
          std::min(from[u] + slacks[arc + (u < v)] + to[v], from[v] + slacks[arc + (v < u)] + to[u]));
    }
    return found;
  }

  Part core_;  // holds every tree that is lighter than the best
  Random random_;
  Meter& meter_;
  Nodes best_;
  Rough least_;
  std::int64_t end_ = 0;
};

}  // namespace steiner
