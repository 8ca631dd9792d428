// A record of the operations on C*, which can be repeated over another field without a search.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "../matrix/tableau.hpp"

namespace parity {

// The script is a flat list of: kPivot u v | kDrop v | kCopy copy source count kept...
enum Operation : Vertex { kPivot, kDrop, kCopy };

class Recorder final : public Tableau {
 public:
  std::vector<Vertex> script;

  explicit Recorder(Tableau& inner) : inner_(inner) {}

  bool in_base(Vertex v) const override { return inner_.in_base(v); }
  std::span<const Vertex> neighbours(Vertex v) override { return inner_.neighbours(v); }
  bool adjacent(Vertex u, Vertex v) override { return inner_.adjacent(u, v); }

  void pivot(Vertex u, Vertex v) override {
    script.insert(script.end(), {kPivot, u, v});
    inner_.pivot(u, v);
  }

  void add_copy(Vertex copy, Vertex source, std::span<const Vertex> kept) override {
    script.insert(script.end(), {kCopy, copy, source, static_cast<Vertex>(kept.size())});
    script.insert(script.end(), kept.begin(), kept.end());
    inner_.add_copy(copy, source, kept);
  }

  void drop(Vertex v) override {
    script.insert(script.end(), {kDrop, v});
    inner_.drop(v);
  }

 private:
  Tableau& inner_;
};

// Returns false if a pivot is zero over this field. `poll` is called after each pivot.
template <class Poll>
bool replay(Tableau& tableau, const std::vector<Vertex>& script, Poll poll) {
  std::size_t at = 0;
  const auto next = [&] { return script.at(at++); };
  while (at < script.size()) {
    const Vertex operation = next(), v = next();
    if (operation == kDrop) {
      tableau.drop(v);
    } else if (const Vertex u = next(); operation == kPivot) {
      if (!tableau.adjacent(v, u)) return false;
      tableau.pivot(v, u);
      poll();
    } else {
      std::vector<Vertex> kept(next());
      for (Vertex& w : kept) w = next();
      tableau.add_copy(v, u, kept);
    }
  }
  return true;
}

}  // namespace parity
