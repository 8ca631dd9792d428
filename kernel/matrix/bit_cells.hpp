// The cells of a dense matrix over GF(2): packed bits, once by rows and once by columns.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "grid.hpp"
#include "prime_fields.hpp"
#include "shape.hpp"
#include "vectors.hpp"

namespace parity {

// dense.hpp describes the interface.
class BitCells {
 public:
  static std::size_t bytes(Shape shape) {
    return shape[kRow] * shape[kColumn] / 4 + 512 * (shape[kRow] + shape[kColumn]);
  }
  static Cost read_cost(Shape shape, Side side) { return 400 + shape[opposite(side)] / 4; }
  static Cost pivot_cost(Shape shape, Shape changed) {
    Cost cost = 0;
    for (Side side : {kRow, kColumn}) {
      const Cost by_words = kWordCost * changed[opposite(side)], whole = shape[opposite(side)] / 16;
      cost += read_cost(shape, side) + changed[side] * std::min(by_words, whole);
    }
    return cost;
  }

  BitCells(const BinaryField&, Shape room) { reserve(room); }

  void append(Side side) {
    ++shape_[side];
    reserve(shape_);
  }

  void remove(Side side, std::size_t line) {
    const std::size_t last = shape_[side] - 1;
    for_each(side, line, [&](std::size_t k, bool) { flip(side, line, k); });
    for_each(side, last, [&](std::size_t k, bool) {
      flip(side, last, k);
      flip(side, line, k);
    });
    --shape_[side];
  }

  bool get(Side side, std::size_t line, std::size_t k) { return bits_[side][line][k / 64] >> k % 64 & 1; }
  void fill(Side side, std::size_t line, std::size_t k, bool) { flip(side, line, k); }

  template <class Visit>
  void for_each(Side side, std::size_t line, Visit visit) {
    const std::uint64_t* words = bits_[side][line];
    for (std::size_t i = 0, end = length(side); i < end; ++i) {
      for (std::uint64_t word = words[i]; word; word &= word - 1)
        visit(64 * i + std::countr_zero(word), true);
    }
  }

  std::size_t name(Side side, std::size_t line, const Vertex* names, Vertex* found) {
    return loops_->name_bits(bits_[side][line], length(side), names, found);
  }

  // The pivot's own row and column stay as they are.
  Shape pivot(std::size_t row, std::size_t column) {
    flip(kRow, row, column);
    const Shape changed{add_to_others(kRow, row, column), add_to_others(kColumn, column, row)};
    flip(kRow, row, column);
    return changed;
  }

 private:
  static constexpr Cost kWordCost = 20;

  std::size_t length(Side side) const { return (shape_[opposite(side)] + 63) / 64; }

  void reserve(Shape room) {
    for (Side side : {kRow, kColumn}) bits_[side].reserve(room[side], (room[opposite(side)] + 63) / 64);
  }

  void flip(Side side, std::size_t line, std::size_t k) {
    bits_[side][line][k / 64] ^= std::uint64_t{1} << k % 64;
    bits_[opposite(side)][k][line / 64] ^= std::uint64_t{1} << line % 64;
  }

  // Adds a line to each line of its side that has a bit at `crossing`. Returns their number.
  std::size_t add_to_others(Side side, std::size_t line, std::size_t crossing) {
    const std::uint64_t* source = bits_[side][line];
    const std::size_t size = length(side);
    used_words_.clear();
    for (std::size_t i = 0; i < size; ++i) {
      if (source[i]) used_words_.push_back(i);
    }
    const bool few_words = 6 * used_words_.size() < size;
    std::size_t count = 0;
    for_each(opposite(side), crossing, [&](std::size_t other, bool) {
      std::uint64_t* target = bits_[side][other];
      if (few_words) {
        for (std::size_t i : used_words_) target[i] ^= source[i];
      } else {
        loops_->add_bits(target, source, size);
      }
      ++count;
    });
    return count;
  }

  const VectorLoops* loops_ = &fastest_loops();
  Shape shape_{};
  Grid<std::uint64_t> bits_[2];
  std::vector<std::size_t> used_words_;
};

}  // namespace parity
