// Matrices stored by columns, as they enter and leave the kernel.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "tableau.hpp"

namespace parity {

// Column j has an entry in row indices[k], for k from starts[j] up to starts[j + 1]. Rows ascend within a
// column.
struct Pattern {
  Vertex rows;
  std::span<const std::int64_t> starts;
  std::span<const Vertex> indices;

  Vertex width() const { return static_cast<Vertex>(starts.size() - 1); }
  std::span<const Vertex> rows_in(Vertex j) const {
    return indices.subspan(starts[j], starts[j + 1] - starts[j]);
  }
};

template <class Plain>
struct ColumnsView : Pattern {
  std::span<const Plain> values;  // by entry; none is zero
};

template <class Plain>
struct Columns {
  std::vector<std::int64_t> starts{0};
  std::vector<Vertex> indices;
  std::vector<Plain> values;
};

// The order in which the greedy base tries the columns. The negative number ~k stands for the columns 2k and
// 2k + 1, which are taken only if both fit.
using Order = std::span<const Vertex>;

// Called often during a long computation, which it ends by throwing.
using Poll = std::function<void()>;

enum class Storage { kAuto, kSparse, kDense };

// A tableau together with its values.
template <class Plain>
class ValuedTableau : public Tableau {
 public:
  // The size of the first base.
  virtual Vertex rank() const = 0;

  virtual bool is_dense() const = 0;

  // Whether the column v is a non-zero multiple of the column u in these rows, where u has no zero.
  virtual bool are_proportional(Vertex u, Vertex v, std::span<const Vertex> rows) = 0;

  // The square matrix whose row and column i belong to vertices[i]. All live vertices must be listed.
  virtual Columns<Plain> to_columns(std::span<const Vertex> vertices) = 0;
};

}  // namespace parity
