// The matrix C* as the search sees it: a bipartite graph between B* and the other vertices.
// The search reads only which entries are non-zero, so it is compiled once for all fields and storages.
#pragma once

#include <cstdint>
#include <span>

namespace parity {

using Vertex = std::int32_t;

inline constexpr int kNone = -1;

// Lines and dummy lines are the pairs {2k, 2k + 1}; a bud is even and its tip odd.
inline Vertex mate(Vertex v) { return v ^ 1; }

class Tableau {
 public:
  virtual ~Tableau() = default;

  virtual bool in_base(Vertex v) const = 0;

  // The vertices with a non-zero entry in v's row or column, in no set order. The view lasts until the
  // next call of any method.
  virtual std::span<const Vertex> neighbours(Vertex v) = 0;

  virtual bool adjacent(Vertex u, Vertex v) = 0;

  // Pivots on the entry between u and v, given in either order; they change sides. Throws
  // std::domain_error if it is zero.
  virtual void pivot(Vertex u, Vertex v) = 0;

  // Adds the unused vertex `copy` on the side of `source`, with source's entries at `kept` and no others.
  virtual void add_copy(Vertex copy, Vertex source, std::span<const Vertex> kept) = 0;

  // Deletes v's row or column. Its number may be used again.
  virtual void drop(Vertex v) = 0;
};

}  // namespace parity
