// GF(2) and GF(p), and the interface that every field of the kernel has:
//   Value                 an element, in a form of the field's choosing
//   Factor, prepare(a)    an element made ready to multiply many others
//   multiply(f, x), add_product(c, f, x) = c + f x, negate(a), inverse(a), is_zero(a), one()
//   from_plain, to_plain  to and from Plain, the form that Python uses
#pragma once

#include <algorithm>
#include <cstdint>
#include <type_traits>

#ifdef _MSC_VER
#include <intrin.h>
#endif

namespace parity {

// Only non-zero entries are stored, so a Value of GF(2) takes no room in a sparse matrix.
struct BinaryField {
  using Plain = std::uint64_t;
  using Value = bool;
  using Factor = bool;

  static Value from_plain(Plain a) { return a != 0; }
  static Plain to_plain(Value a) { return a; }
  static Value one() { return true; }
  static bool is_zero(Value a) { return !a; }
  static Value negate(Value a) { return a; }
  static Value inverse(Value a) { return a; }
  static Factor prepare(Value a) { return a; }
  static Value multiply(Factor f, Value x) { return f && x; }
  static Value add_product(Value c, Factor f, Value x) { return c != (f && x); }
};

template <class Field>
typename Field::Value power(const Field& field, typename Field::Value base, std::uint64_t exponent) {
  auto result = field.one();
  for (; exponent; exponent >>= 1) {
    const auto factor = field.prepare(base);
    if (exponent & 1) result = field.multiply(factor, result);
    base = field.multiply(factor, base);
  }
  return result;
}

inline std::uint32_t high_product(std::uint32_t a, std::uint32_t b) {
  return static_cast<std::uint32_t>(std::uint64_t{a} * b >> 32);
}

inline std::uint64_t high_product(std::uint64_t a, std::uint64_t b) {
#ifdef _MSC_VER
  return __umulh(a, b);
#else
  return static_cast<std::uint64_t>(static_cast<__uint128_t>(a) * b >> 64);
#endif
}

// GF(p) for an odd p below half of R = 2^(bits of Word). Values are plain residues. A Factor is the residue
// times R, so that Montgomery's reduction of its product with a Value is a plain residue again.
template <class Word>
class PrimeField {
 public:
  using Plain = std::uint64_t;
  using Value = Word;
  struct Factor {
    Word scaled, quotient;  // a R mod p, and that times 1/p mod R
  };

  explicit PrimeField(Word prime) : prime_(prime), prime_inverse_(prime), r_squared_(1) {
    for (int step = 0; step < 5; ++step) prime_inverse_ *= 2 - prime * prime_inverse_;  // Newton's method
    for (unsigned bit = 0; bit < 16 * sizeof(Word); ++bit) r_squared_ = add(r_squared_, r_squared_);
  }

  Word prime() const { return prime_; }
  Word prime_inverse() const { return prime_inverse_; }
  static Value from_plain(Plain a) { return static_cast<Word>(a); }
  static Plain to_plain(Value a) { return a; }
  static Value one() { return 1; }
  static bool is_zero(Value a) { return a == 0; }
  Value negate(Value a) const { return a ? prime_ - a : 0; }
  Value inverse(Value a) const { return a == 1 || a == prime_ - 1 ? a : power(*this, a, prime_ - 2); }
  Factor prepare(Value a) const { return factor_of(multiply(factor_of(r_squared_), a)); }

  Value add(Value a, Value b) const { return std::min<Word>(a + b, a + b - prime_); }
  Value multiply(Factor f, Value x) const { return reduce(high_product(f.scaled, x), f.quotient * x); }
  Value add_product(Value c, Factor f, Value x) const { return add(c, multiply(f, x)); }

  // t / R mod p, for t below p R, given its high word and t / p mod R.
  Value reduce(Word high, Word quotient) const {
    const Word difference = high - high_product(quotient, prime_);
    return std::min<Word>(difference, difference + prime_);
  }

 private:
  Factor factor_of(Word scaled) const { return {scaled, Word(scaled * prime_inverse_)}; }

  Word prime_, prime_inverse_, r_squared_;
};

using SmallPrimeField = PrimeField<std::uint32_t>;
using LargePrimeField = PrimeField<std::uint64_t>;

}  // namespace parity
