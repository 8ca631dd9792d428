// The cells of a dense matrix over a field of machine words, with pivots applied in blocks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include "combinations.hpp"
#include "grid.hpp"
#include "parallel.hpp"
#include "shape.hpp"
#include "vectors.hpp"

namespace parity {

// A pivot adds a matrix of rank one. These are left pending, so the true entry (i, j) is
//     cells_[i][j] + the sum over t < pending_ of factors_[kRow][t][i] * factors_[kColumn][t][j].
// A line is worked out when it is read. Settling many pivots at once passes over the cells once, and reduces
// each once. dense.hpp describes the interface.
template <class Field>
class ValueCells {
  using Sums = Combiner<Field>;

 public:
  using Value = typename Field::Value;

  static std::size_t bytes(Shape shape) {
    return shape[kRow] * (shape[kColumn] * sizeof(Value) + kBlockBytes);
  }
  static Cost read_cost(Shape shape, Side side) {
    return side == kRow ? 4 * shape[kColumn] : 30 * shape[kRow];
  }
  static Cost pivot_cost(Shape shape, Shape changed) {
    return read_cost(shape, kRow) + read_cost(shape, kColumn) +
           Sums::kTermCost * changed[kRow] * shape[kColumn];
  }

  ValueCells(const Field& field, Shape room) : field_(field) { reserve(room); }

  void append(Side side) {
    ++shape_[side];
    reserve(shape_);
  }

  void remove(Side side, std::size_t line) {
    const std::size_t last = --shape_[side];
    const auto move_last = [&](Value* values) {
      values[line] = values[last];
      values[last] = 0;
    };
    if (side == kRow) {
      if (line != last) std::copy_n(cells_[last], shape_[kColumn], cells_[line]);
      std::fill_n(cells_[last], shape_[kColumn], Value{0});
    } else {
      for (std::size_t i = 0; i < shape_[kRow]; ++i) move_last(cells_[i]);
    }
    for (std::size_t t = 0; t < Sums::kMostTerms; ++t) move_last(factors_[side][t]);
    move_last(copies_[side][0]);
    copied_[side] = kNoLine;
  }

  Value get(Side side, std::size_t line, std::size_t k) { return read(side, line)[k]; }

  void fill(Side side, std::size_t line, std::size_t k, Value value) {
    (side == kRow ? cells_[line][k] : cells_[k][line]) = value;
    copied_ = {kNoLine, kNoLine};
  }

  template <class Visit>
  void for_each(Side side, std::size_t line, Visit visit) {
    const Value* values = read(side, line);
    for (std::size_t k = 0, end = shape_[opposite(side)]; k < end; ++k) {
      if (values[k]) visit(k, values[k]);
    }
  }

  std::size_t name(Side side, std::size_t line, const Vertex* names, Vertex* found) {
    if constexpr (std::is_same_v<Value, std::uint32_t>) {
      return fastest_loops().name_residues(read(side, line), shape_[opposite(side)], names, found);
    } else {
      return name_non_zeros(read(side, line), shape_[opposite(side)], names, found);
    }
  }

  // With the pivot a replaced by a + 1 in its row and by a - 1 in its column, subtracting the product of the
  // two over a gives the whole exchange, that row and column included.
  Shape pivot(std::size_t row, std::size_t column) {
    const Value* of_row = read(kRow, row);
    const Value* of_column = read(kColumn, column);
    const Value a = of_row[column], one = field_.one(), inverse = field_.inverse(a);
    Value *left = factors_[kRow][pending_], *right = factors_[kColumn][pending_];
    const auto scale = field_.prepare(field_.negate(inverse)), unit = field_.prepare(one);
    std::transform(of_column, of_column + shape_[kRow], left,
                   [&](Value x) { return field_.multiply(scale, x); });
    std::copy_n(of_row, shape_[kColumn], right);
    left[row] = field_.add_product(left[row], unit, inverse);
    right[column] = field_.add_product(a, unit, one);
    const Shape changed{count_non_zeros(of_column, shape_[kRow]) - 1,
                        count_non_zeros(of_row, shape_[kColumn]) - 1};
    copied_ = {kNoLine, kNoLine};
    row_terms_ += changed[kRow] + 1;
    if (++pending_ == Sums::kMostTerms || settling_cost() > kLongestSettling) settle();
    return changed;
  }

 private:
  using Terms = std::vector<typename Sums::Term>;
  static constexpr std::size_t kNoLine = SIZE_MAX;
  static constexpr Cost kLongestSettling = 2'000'000'000;  // nothing can interrupt it
  static constexpr Cost kPassCost = 3;                     // of loading, reducing and storing one cell

  static std::size_t count_non_zeros(const Value* values, std::size_t size) {
    return size - std::count(values, values + size, Value{0});
  }

  void reserve(Shape room) {
    cells_.reserve(room[kRow], room[kColumn]);
    for (Side side : {kRow, kColumn}) {
      factors_[side].reserve(Sums::kMostTerms, room[side]);
      copies_[side].reserve(1, room[side]);
    }
  }

  Cost settling_cost() const { return Sums::kTermCost * row_terms_ * shape_[kColumn]; }

  // Appends what the pending pivots add to a line.
  void find_terms(Side side, std::size_t line, Terms& terms) {
    for (std::size_t t = 0; t < pending_; ++t) {
      if (const Value factor = factors_[side][t][line]) {
        terms.push_back(Sums::term(field_, factor, factors_[opposite(side)][t]));
      }
    }
  }

  // The true values of a line. They last until the matrix changes or another line of this side is read.
  const Value* read(Side side, std::size_t line) {
    Value* copy = copies_[opposite(side)][0];
    if (copied_[side] == line) return copy;
    // Reading with pivots pending may cost as much as the pass over the cells that it puts off.
    if (reading_cost_ > static_cast<Cost>(kPassCost * std::min(row_terms_, shape_[kRow]) * shape_[kColumn]))
      settle();
    const std::size_t size = shape_[opposite(side)];
    if (side == kRow) {
      std::copy_n(cells_[line], size, copy);
    } else {
      for (std::size_t i = 0; i < size; ++i) copy[i] = cells_[i][line];
    }
    terms_.clear();
    find_terms(side, line, terms_);
    if (!terms_.empty()) Sums::add(field_, copy, 0, size, terms_);
    reading_cost_ += Sums::kTermCost * terms_.size() * size / 2;
    copied_[side] = line;
    return copy;
  }

  // The columns go in strips, whose pending factors stay in the cache from one row to the next.
  void settle() {
    constexpr std::size_t kStrip = 8 * kBlockBytes / sizeof(Value);
    share(shape_[kRow], settling_cost(), [&](std::size_t first, std::size_t end) {
      Terms terms;
      terms.reserve((end - first) * pending_);
      std::vector<std::size_t> starts{0};
      for (std::size_t i = first; i < end; ++i) {
        find_terms(kRow, i, terms);
        starts.push_back(terms.size());
      }
      for (std::size_t j = 0; j < shape_[kColumn]; j += kStrip) {
        for (std::size_t i = first; i < end; ++i) {
          const std::span own(terms.data() + starts[i - first], terms.data() + starts[i - first + 1]);
          if (!own.empty()) Sums::add(field_, cells_[i], j, std::min(j + kStrip, shape_[kColumn]), own);
        }
      }
    });
    pending_ = row_terms_ = 0;
    reading_cost_ = 0;
  }

  Field field_;
  Shape shape_{};
  Grid<Value> cells_, factors_[2];
  std::size_t pending_ = 0, row_terms_ = 0;  // the pivots, and the rows that each changes, summed
  Cost reading_cost_ = 0;                    // spent on pending pivots since the last settling
  // copies_[side] has a value for each line of that side: it holds line copied_[opposite(side)].
  Grid<Value> copies_[2];
  Shape copied_{kNoLine, kNoLine};
  Terms terms_;
};

}  // namespace parity
