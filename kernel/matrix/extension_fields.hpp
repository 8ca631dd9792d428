// GF(p^k) with k > 1 and fewer than 2^63 elements. The base-p digits of a plain value are its coefficients.
// A modulus is monic and irreducible, with its constant term first. prime_fields.hpp gives the interface.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

#include "prime_fields.hpp"

namespace parity {

// GF(2^k), by carry-less products, four bits at a time.
class CarrylessField {
 public:
  using Plain = std::uint64_t;
  using Value = std::uint64_t;
  using Factor = std::array<Value, 16>;  // the multiples by the polynomials of degree below 4

  explicit CarrylessField(const std::vector<std::uint64_t>& modulus)
      : degree_(static_cast<int>(modulus.size()) - 1) {
    for (int i = 0; i <= degree_; ++i) modulus_ |= modulus[i] << i;
    overflow_ = prepare(modulus_ ^ order());
  }

  std::uint64_t order() const { return std::uint64_t{1} << degree_; }
  static Value from_plain(Plain a) { return a; }
  static Plain to_plain(Value a) { return a; }
  static Value one() { return 1; }
  static bool is_zero(Value a) { return a == 0; }
  static Value negate(Value a) { return a; }
  Value inverse(Value a) const { return power(*this, a, order() - 2); }

  Factor prepare(Value a) const {
    Factor multiples{};
    for (int bit = 1; bit < 16; bit *= 2) {
      for (int low = 0; low < bit; ++low) multiples[bit + low] = multiples[low] ^ a;
      a <<= 1;
      if (a & order()) a ^= modulus_;
    }
    return multiples;
  }

  Value multiply(const Factor& f, Value x) const {
    int shift = (degree_ - 1) / 4 * 4;
    Value product = f[x >> shift];
    while ((shift -= 4) >= 0) {
      product = (product << 4 & (order() - 1)) ^ overflow_[product >> (degree_ - 4)] ^ f[x >> shift & 15];
    }
    return product;
  }

  Value add_product(Value c, const Factor& f, Value x) const { return c ^ multiply(f, x); }

 private:
  int degree_;
  std::uint64_t modulus_ = 0;
  Factor overflow_;  // the multiples of x^k
};

// GF(p^k) for an odd p, by products of polynomials.
class PolynomialField {
 public:
  using Plain = std::uint64_t;
  using Value = std::uint64_t;
  using Factor = std::vector<std::uint32_t>;  // the digits of a, a x, ..., a x^(k-1)

  PolynomialField(std::uint64_t prime, std::vector<std::uint64_t> modulus)
      : prime_(prime), degree_(modulus.size() - 1), modulus_(std::move(modulus)) {
    for (std::size_t i = 0; i < degree_; ++i) order_ *= prime;
  }

  std::uint64_t order() const { return order_; }
  static Value from_plain(Plain a) { return a; }
  static Plain to_plain(Value a) { return a; }
  static Value one() { return 1; }
  static bool is_zero(Value a) { return a == 0; }
  Value inverse(Value a) const { return power(*this, a, order_ - 2); }

  Value negate(Value a) const {
    Digits digits = unpack(a);
    for (std::size_t i = 0; i < degree_; ++i) digits[i] = prime_ - digits[i];
    return pack(digits);
  }

  Factor prepare(Value a) const {
    Factor shifts;
    shifts.reserve(degree_ * degree_);
    Digits digits = unpack(a);
    for (std::size_t shift = 0; shift < degree_; ++shift) {
      const std::uint64_t excess = prime_ - digits[degree_ - 1];
      std::uint64_t lower = 0;
      for (std::size_t i = 0; i < degree_; ++i) {
        shifts.push_back(static_cast<std::uint32_t>(digits[i]));
        lower = std::exchange(digits[i], (lower + excess * modulus_[i]) % prime_);
      }
    }
    return shifts;
  }

  Value multiply(const Factor& f, Value x) const { return add_product(0, f, x); }

  // No sum overflows: it is below k p^2, and p^k < 2^63.
  Value add_product(Value c, const Factor& f, Value x) const {
    Digits sums = unpack(c);
    for (const std::uint32_t* shifted = f.data(); x; x /= prime_, shifted += degree_) {
      const std::uint64_t digit = x % prime_;
      for (std::size_t i = 0; i < degree_; ++i) sums[i] += digit * shifted[i];
    }
    return pack(sums);
  }

 private:
  using Digits = std::array<std::uint64_t, 39>;  // 3^40 > 2^63

  Digits unpack(Value a) const {
    Digits digits{};
    for (std::size_t i = 0; a; a /= prime_) digits[i++] = a % prime_;
    return digits;
  }

  Value pack(const Digits& digits) const {
    Value a = 0;
    for (std::size_t i = degree_; i--;) a = a * prime_ + digits[i] % prime_;
    return a;
  }

  std::uint64_t prime_, order_ = 1;
  std::size_t degree_;
  std::vector<std::uint64_t> modulus_;
};

// A small field, by Zech's logarithms. The Value e in 1..q-1 stands for g^e, where g generates the
// multiplicative group, and 0 stands for zero.
class TableField {
 public:
  using Plain = std::uint64_t;
  using Value = std::uint16_t;
  using Factor = std::uint16_t;
  static constexpr std::uint64_t kLargestOrder = 1 << 16;

  template <class Field>
  explicit TableField(const Field& field) : units_(static_cast<unsigned>(field.order() - 1)) {
    for (Plain g = 2; powers_.size() != field.order(); ++g) {
      if (g == field.order()) throw std::invalid_argument("the modulus is reducible");
      const auto factor = field.prepare(g);
      powers_ = {0, static_cast<Value>(g)};
      while (powers_.back() != 1 && powers_.size() <= field.order()) {
        powers_.push_back(static_cast<Value>(field.multiply(factor, powers_.back())));
      }
    }
    logarithms_.resize(powers_.size());
    for (unsigned e = 0; e <= units_; ++e) logarithms_[powers_[e]] = static_cast<Value>(e);
    const auto unit = field.prepare(1);
    for (Plain a : powers_) successors_.push_back(from_plain(field.add_product(a, unit, 1)));
    minus_one_ = from_plain(field.negate(1));
  }

  Value from_plain(Plain a) const { return logarithms_[a]; }
  Plain to_plain(Value a) const { return powers_[a]; }
  Value one() const { return static_cast<Value>(units_); }
  static bool is_zero(Value a) { return a == 0; }
  Value negate(Value a) const { return multiply(minus_one_, a); }
  Value inverse(Value a) const { return a == units_ ? a : static_cast<Value>(units_ - a); }
  static Factor prepare(Value a) { return a; }
  Value multiply(Factor f, Value x) const { return f && x ? wrap(unsigned{f} + x) : 0; }

  Value add_product(Value c, Factor f, Value x) const {
    const Value product = multiply(f, x);
    if (!c || !product) return c | product;
    return multiply(c, successors_[wrap(product + units_ - c)]);
  }

 private:
  Value wrap(unsigned exponent) const {
    return static_cast<Value>(exponent > units_ ? exponent - units_ : exponent);
  }

  unsigned units_;
  Value minus_one_;
  std::vector<Value> powers_, logarithms_, successors_;  // successors_[a] is a + 1
};

}  // namespace parity
