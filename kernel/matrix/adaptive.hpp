// The tableau of a greedy base.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <utility>
#include <vector>

#include "columns.hpp"
#include "sparse.hpp"

namespace parity {

template <class Field>
class AdaptiveTableau final : public ValuedTableau<typename Field::Plain> {
 public:
  using Plain = typename Field::Plain;
  using Value = typename Field::Value;

  AdaptiveTableau(const Field& field, const ColumnsView<Plain>& matrix, std::span<const Vertex> order,
                  Storage, const Poll& poll)
      : field_(field), sparse_(field, matrix.width() + matrix.rows) {
    const Vertex width = matrix.width();
    std::vector<std::int32_t> lengths(matrix.rows);
    for (Vertex i : matrix.indices) ++lengths[i];
    for (Vertex i = 0; i < matrix.rows; ++i) sparse_.add_vertex(width + i, true, lengths[i]);
    for (Vertex j = 0; j < width; ++j) {
      sparse_.add_vertex(j, false, static_cast<std::int32_t>(matrix.starts[j + 1] - matrix.starts[j]));
      for (auto k = matrix.starts[j]; k < matrix.starts[j + 1]; ++k) {
        sparse_.insert(j, width + matrix.indices[k], field.from_plain(matrix.values[k]));
      }
    }
    for (Vertex j : order) {
      Vertex best = -1;
      for (Vertex i : neighbours(j)) {
        if (i >= width && (best < 0 || neighbours(i).size() < neighbours(best).size())) best = i;
      }
      if (best < 0) continue;
      pivot(best, j);
      drop(best);
      ++rank_;
      poll();
    }
    sparse_.resize(width);
  }

  Vertex rank() const override { return rank_; }
  bool is_dense() const override { return false; }
  bool in_base(Vertex v) const override { return sparse_.in_base(v); }
  std::span<const Vertex> neighbours(Vertex v) override { return sparse_.neighbours(v); }
  bool adjacent(Vertex u, Vertex v) override { return sparse_.adjacent(u, v); }
  void pivot(Vertex u, Vertex v) override { sparse_.pivot(u, v); }
  void add_copy(Vertex copy, Vertex source, std::span<const Vertex> kept) override {
    sparse_.add_copy(copy, source, kept);
  }
  void drop(Vertex v) override { sparse_.drop(v); }

  Columns<Plain> to_columns(std::span<const Vertex> vertices) override {
    std::vector<Vertex> position(sparse_.vertices(), -1);
    for (std::size_t i = 0; i < vertices.size(); ++i) position.at(vertices[i]) = static_cast<Vertex>(i);
    Columns<Plain> result;
    for (Vertex v : vertices) {
      const auto length = in_base(v) ? 0 : neighbours(v).size();
      result.starts.push_back(result.starts.back() + static_cast<std::int64_t>(length));
    }
    result.indices.resize(result.starts.back());
    result.values.resize(result.starts.back());
    auto next = result.starts;
    for (Vertex u : vertices) {
      if (!in_base(u)) continue;
      sparse_.for_each_entry(u, [&](Vertex v, const Value& value) {
        const auto k = next.at(position[v])++;
        result.indices[k] = position[u];
        result.values[k] = field_.to_plain(value);
      });
    }
    return result;
  }

 private:
  Field field_;
  SparseMatrix<Field> sparse_;
  Vertex rank_ = 0;
};

}  // namespace parity
