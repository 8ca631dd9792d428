// Sums of multiples of arrays, which are nearly all the work on a dense matrix.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "prime_fields.hpp"
#include "shape.hpp"
#include "vectors.hpp"

namespace parity {

// `add` adds the terms to target[first..end). A sum of up to kMostTerms is cheaper than its terms one by one.
// kTermCost is the time for one term in one cell, beyond the products that a sparse matrix needs too.
template <class Field>
struct Combiner {
  using Value = typename Field::Value;
  using Term = Multiple<typename Field::Factor, Value>;
  static constexpr std::size_t kMostTerms = 1;
  static constexpr Cost kTermCost = 15;

  static Term term(const Field& field, Value factor, const Value* values) {
    return {field.prepare(factor), values};
  }

  static void add(const Field& field, Value* target, std::size_t first, std::size_t end,
                  std::span<const Term> terms) {
    for (const auto& [factor, values] : terms) {
      for (std::size_t i = first; i < end; ++i) {
        if (values[i]) target[i] = field.add_product(target[i], factor, values[i]);
      }
    }
  }
};

template <>
struct Combiner<SmallPrimeField> {
  using Value = std::uint32_t;
  using Term = Multiple<Value, Value>;
  static constexpr std::size_t kMostTerms = 48;
  static constexpr Cost kTermCost = 2;

  static Term term(const SmallPrimeField& field, Value factor, const Value* values) {
    return {field.prepare(factor).scaled, values};
  }

  static void add(const SmallPrimeField& field, Value* target, std::size_t first, std::size_t end,
                  std::span<const Term> terms) {
    fastest_loops().add_residues(target, first, end, {field.prime(), field.prime_inverse(), terms});
  }
};

template <>
struct Combiner<LargePrimeField> {
  using Value = std::uint64_t;
  using Term = Multiple<Value, Value>;
  static constexpr std::size_t kMostTerms = 16;
  static constexpr Cost kTermCost = 12;

  static Term term(const LargePrimeField& field, Value factor, const Value* values) {
    return {field.prepare(factor).scaled, values};
  }

  // Each sum takes two words. Its high word stays below p, and two more products leave it below 2p.
  static void add(const LargePrimeField field, Value* target, std::size_t first, std::size_t end,
                  std::span<const Term> terms) {
    for (std::size_t i = first; i < end; ++i) {
      DoubleWord sum;
      std::size_t t = terms.size() % 2;
      if (t) sum.add_product(terms[0].factor, terms[0].values[i]);
      for (; t < terms.size(); t += 2) {
        sum.add_product(terms[t].factor, terms[t].values[i]);
        sum.add_product(terms[t + 1].factor, terms[t + 1].values[i]);
        sum.high = std::min(sum.high, sum.high - field.prime());
      }
      target[i] = field.add(target[i], field.reduce(sum.high, sum.low * field.prime_inverse()));
    }
  }

 private:
  struct DoubleWord {
    Value high = 0, low = 0;

    void add_product(Value a, Value b) {
#ifdef __SIZEOF_INT128__
      const __uint128_t total =
          (static_cast<__uint128_t>(high) << 64 | low) + static_cast<__uint128_t>(a) * b;
      high = static_cast<Value>(total >> 64);
      low = static_cast<Value>(total);
#else
      low += a * b;
      high += high_product(a, b) + (low < a * b);
#endif
    }
  };
};

}  // namespace parity
