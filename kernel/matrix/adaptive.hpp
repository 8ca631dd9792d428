// The tableau, in whichever storage has lately been the cheaper.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "columns.hpp"
#include "dense.hpp"
#include "greedy.hpp"
#include "shape.hpp"
#include "sparse.hpp"

namespace parity {

// It sums how much more the recent operations cost than they would have in the other storage, and converts
// once that regret would have paid for the conversion. So converting never costs more than the work itself.
template <class Field>
class AdaptiveTableau final : public ValuedTableau<typename Field::Plain> {
 public:
  using Plain = typename Field::Plain;
  using Value = typename Field::Value;

  // The tableau of the greedy base.
  AdaptiveTableau(const Field& field, const ColumnsView<Plain>& matrix, Order order, Storage storage,
                  const Poll& poll)
      : field_(field),
        adapts_(storage == Storage::kAuto),
        shape_{static_cast<std::size_t>(matrix.rows), static_cast<std::size_t>(matrix.width())},
        sides_(shape_[kColumn], kColumn),
        entries_(matrix.indices.size()) {
    sides_.resize(shape_[kColumn] + shape_[kRow], kRow);
    const bool is_full = shape_[kRow] * shape_[kColumn] / 4 < entries_ && shape_[kRow] >= kFewestDenseRows;
    matrix_ = make(storage == Storage::kDense || (adapts_ && is_full && dense_bytes() <= affordable_bytes()));
    visit([&](auto& target) { load(target, matrix, poll); });
    rank_ = Greedy<Plain>(*this, matrix.rows, matrix.width(), poll).run(order);
  }

  Vertex rank() const override { return rank_; }
  bool is_dense() const override { return matrix_.index() == 1; }
  bool in_base(Vertex v) const override { return side_of(v) == kRow; }

  std::span<const Vertex> neighbours(Vertex v) override {
    const std::optional<Side> side = side_of(v);
    if (!side) return {};
    if constexpr (kCanBeDense) weigh(0, Cells<Field>::read_cost(shape_, *side));
    return visit([&](auto& matrix) { return matrix.neighbours(v); });
  }

  bool adjacent(Vertex u, Vertex v) override {
    return are_opposite(u, v) && visit([&](auto& matrix) { return matrix.adjacent(u, v); });
  }

  void pivot(Vertex u, Vertex v) override {
    if (!are_opposite(u, v)) throw std::domain_error("the pivot is zero");
    if (!in_base(u)) std::swap(u, v);
    [[maybe_unused]] const Shape changed = visit([&](auto& matrix) { return matrix.pivot(u, v); });
    std::swap(sides_[u], sides_[v]);
    if constexpr (kCanBeDense) {
      weigh(kEntryCost * changed[kRow] * changed[kColumn], Cells<Field>::pivot_cost(shape_, changed));
      if (adapts_) convert_if_due();
    }
  }

  void add_copy(Vertex copy, Vertex source, std::span<const Vertex> kept) override {
    if (copy < 0 || side_of(copy) || !side_of(source) ||
        !std::ranges::all_of(kept, [&](Vertex w) { return are_opposite(source, w); })) {
      throw std::invalid_argument("a copy needs an unused vertex, and entries of a live one");
    }
    visit([&](auto& matrix) { matrix.add_copy(copy, source, kept); });
    if (copy >= std::ssize(sides_)) sides_.resize(copy + 1);
    sides_[copy] = sides_[source];
    ++shape_[*sides_[copy]];
    if (adapts_ && is_dense() && 2 * dense_bytes() > 3 * affordable_bytes()) {
      count_entries();
      if (dense_bytes() > affordable_bytes()) convert();
    }
  }

  void drop(Vertex v) override {
    if (!side_of(v)) return;
    visit([&](auto& matrix) { matrix.drop(v); });
    --shape_[*std::exchange(sides_[v], std::nullopt)];
  }

  bool are_proportional(Vertex u, Vertex v, std::span<const Vertex> rows) override {
    const auto entries_of = [&](Vertex column) {
      std::vector<Value> values;
      visit([&](auto& matrix) {
        for (Vertex row : rows) {
          if (!matrix.adjacent(column, row)) return;
          values.push_back(matrix.entry(column, row));
        }
      });
      return values;
    };
    const std::vector<Value> of_v = entries_of(v);
    if (of_v.size() < rows.size()) return false;
    const std::vector<Value> of_u = entries_of(u);
    const auto ratio =
        field_.prepare(field_.multiply(field_.prepare(field_.inverse(of_u[0])), field_.negate(of_v[0])));
    for (std::size_t k = 1; k < rows.size(); ++k) {
      if (!field_.is_zero(field_.add_product(of_v[k], ratio, of_u[k]))) return false;
    }
    return true;
  }

  Columns<Plain> to_columns(std::span<const Vertex> vertices) override {
    const std::vector<Vertex> position = positions_in(vertices);
    const std::vector<std::size_t> lengths = degrees();
    Columns<Plain> result;
    for (Vertex v : vertices) result.starts.push_back(result.starts.back() + (in_base(v) ? 0 : lengths[v]));
    result.indices.resize(result.starts.back());
    result.values.resize(result.starts.back());
    std::vector<std::int64_t> next = result.starts;
    for (Vertex u : vertices) {
      for_each_in_row(u, [&](Vertex v, const Value& value) {
        const std::int64_t k = next[position[v]]++;
        result.indices[k] = position[u];
        result.values[k] = field_.to_plain(value);
      });
    }
    return result;
  }

 private:
  static constexpr bool kCanBeDense = std::is_integral_v<Value>;
  static constexpr Cost kByteCost = 16;    // of getting, clearing and passing over fresh memory
  static constexpr Cost kEntryCost = 250;  // of making or changing a sparse entry
  static constexpr std::size_t kEntryBytes = 24, kModestBytes = 1 << 28, kFewestDenseRows = 16;

  using Sparse = SparseMatrix<Field>;
  using Dense = DenseMatrix<Field>;
  using Matrix = std::conditional_t<kCanBeDense, std::variant<Sparse, Dense>, std::variant<Sparse>>;

  template <class Action>
  decltype(auto) visit(Action action) {
    return std::visit(action, matrix_);
  }

  template <class Visit>
  void for_each_in_row(Vertex v, Visit each) {
    if (in_base(v)) visit([&](auto& matrix) { matrix.for_each_entry(v, each); });
  }

  Vertex vertices() const { return static_cast<Vertex>(sides_.size()); }
  std::optional<Side> side_of(Vertex v) const { return 0 <= v && v < vertices() ? sides_[v] : std::nullopt; }
  bool are_opposite(Vertex u, Vertex v) const { return side_of(u) && side_of(v) && sides_[u] != sides_[v]; }
  std::size_t degree(Vertex v) {
    return visit([&](auto& matrix) { return matrix.neighbours(v).size(); });
  }

  // A dense matrix is read by rows alone, as that is quicker.
  std::vector<std::size_t> degrees() {
    std::vector<std::size_t> counts(sides_.size());
    for (Vertex v = 0; v < vertices(); ++v) {
      if (!is_dense()) {
        counts[v] = sides_[v] ? degree(v) : 0;
      } else {
        for_each_in_row(v, [&](Vertex w, const Value&) { ++counts[v], ++counts[w]; });
      }
    }
    return counts;
  }

  // The tableau of (A | I) for the base I: vertex j is column j of A, and vertex width + i is row i.
  void load(auto& target, const ColumnsView<Plain>& matrix, const Poll& poll) {
    const Vertex width = matrix.width();
    std::vector<std::size_t> lengths(matrix.rows);
    for (Vertex i : matrix.indices) ++lengths[i];
    for (Vertex i = 0; i < matrix.rows; ++i) target.add_vertex(width + i, kRow, lengths[i]);
    for (Vertex j = 0; j < width; ++j) {
      target.add_vertex(j, kColumn, matrix.starts[j + 1] - matrix.starts[j]);
      for (auto k = matrix.starts[j]; k < matrix.starts[j + 1]; ++k) {
        target.insert(j, width + matrix.indices[k], field_.from_plain(matrix.values[k]));
      }
      if (j % 64 == 0) poll();
    }
  }

  std::vector<Vertex> positions_in(std::span<const Vertex> listed) const {
    std::vector<Vertex> position(sides_.size(), -1);
    std::size_t distinct = 0;
    for (Vertex v : listed) {
      if (side_of(v) && position[v] < 0) position[v] = static_cast<Vertex>(distinct++);
    }
    if (distinct != listed.size() || distinct != shape_[kRow] + shape_[kColumn]) {
      throw std::invalid_argument("each live vertex must be listed once");
    }
    return position;
  }

  Matrix make([[maybe_unused]] bool dense) const {
    if constexpr (kCanBeDense) {
      if (dense) return Dense(field_, shape_);
    }
    return Sparse(field_, vertices());
  }

  std::size_t dense_bytes() const {
    if constexpr (kCanBeDense) return Cells<Field>::bytes(shape_);
    return SIZE_MAX;
  }

  std::size_t affordable_bytes() const { return std::max(kModestBytes, 2 * kEntryBytes * entries_); }

  void count_entries() {
    entries_ = 0;
    for (Vertex v = 0; v < vertices(); ++v) entries_ += in_base(v) ? degree(v) : 0;
  }

  void weigh(Cost if_sparse, Cost if_dense) {
    regret_ = std::max<Cost>(0, regret_ + (is_dense() ? if_dense - if_sparse : if_sparse - if_dense));
  }

  Cost conversion_cost() const {
    return kByteCost * dense_bytes() + kEntryCost * (sides_.size() + entries_ / 2);
  }

  // The regret must grow by half between two counts that find a conversion premature.
  void convert_if_due() {
    if (regret_ < conversion_cost()) return;
    count_entries();
    if (3 * regret_ < 2 * conversion_cost()) return;
    if (is_dense() || dense_bytes() <= affordable_bytes()) convert();
    regret_ = 0;
  }

  void convert() {
    const std::vector<std::size_t> lengths = degrees();
    Matrix converted = make(!is_dense());
    std::visit(
        [&](auto& target) {
          for (Vertex v = 0; v < vertices(); ++v) {
            if (sides_[v]) target.add_vertex(v, *sides_[v], lengths[v]);
          }
          for (Vertex u = 0; u < vertices(); ++u) {
            for_each_in_row(u, [&](Vertex v, const Value& value) { target.insert(u, v, value); });
          }
        },
        converted);
    matrix_ = std::move(converted);
    regret_ = 0;
  }

  Field field_;
  bool adapts_;
  Shape shape_;
  std::vector<std::optional<Side>> sides_;  // empty for an unused number
  std::size_t entries_;                     // at the last count
  Matrix matrix_{Sparse(field_, 0)};
  Vertex rank_ = 0;
  Cost regret_ = 0;
};

}  // namespace parity
