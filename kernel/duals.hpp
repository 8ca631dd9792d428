// The number types of the duals: 64 bits, 128 bits where the compiler has them, and Python's integers.
#pragma once

#include <nanobind/nanobind.h>

#include <cstdint>
#include <stdexcept>
#include <type_traits>
#include <utility>

namespace parity {

namespace nb = nanobind;

class BigInt {
 public:
  BigInt(std::int64_t value = 0) : value_(nb::int_(value)) {}
  explicit BigInt(nb::object value) : value_(std::move(value)) {}

  const nb::object& object() const { return value_; }

  BigInt operator-() const { return BigInt(-value_); }
  friend BigInt operator+(const BigInt& a, const BigInt& b) { return BigInt(a.value_ + b.value_); }
  friend BigInt operator-(const BigInt& a, const BigInt& b) { return BigInt(a.value_ - b.value_); }
  friend BigInt operator*(const BigInt& a, const BigInt& b) { return BigInt(a.value_ * b.value_); }
  friend BigInt operator/(const BigInt& a, const BigInt& b) { return BigInt(a.value_.floor_div(b.value_)); }
  friend bool operator==(const BigInt& a, const BigInt& b) { return a.value_.equal(b.value_); }
  friend bool operator<(const BigInt& a, const BigInt& b) { return a.value_ < b.value_; }

 private:
  nb::object value_;
};

#ifdef __SIZEOF_INT128__
__extension__ typedef __int128 Int128;
#endif

// Calls the action for each type, from the narrowest to the widest, with the name of its search's state.
template <class Action>
void for_each_dual(Action action) {
  action.template operator()<std::int64_t>("State");
#ifdef __SIZEOF_INT128__
  action.template operator()<Int128>("WideState");
#endif
  action.template operator()<BigInt>("BigState");
}

// Rounded down in every type, so that all take the same steps.
template <class Dual>
Dual half(const Dual& value) {
  if constexpr (std::is_same_v<Dual, BigInt>) {
    return value / 2;
  } else {
    return value >> 1;
  }
}

// The engine answers this by starting again with a wider type.
struct DualOverflow : std::overflow_error {
  DualOverflow() : std::overflow_error("a dual outgrew its type") {}
};

// The bits of a stored dual, or 0 for any number. Five spare bits let the sums that the search forms fit.
template <class Dual>
inline constexpr int kDualBits = std::is_same_v<Dual, BigInt> ? 0 : 8 * sizeof(Dual) - 6;

// Every stored dual passes through here.
template <class Dual>
Dual stored(Dual value) {
  if constexpr (!std::is_same_v<Dual, BigInt>) {
    constexpr Dual limit = Dual{1} << kDualBits<Dual>;
    if (value >= limit || value <= -limit) throw DualOverflow();
  }
  return value;
}

template <class Dual>
nb::object to_python(const Dual& value) {
  if constexpr (std::is_same_v<Dual, BigInt>) {
    return value.object();
  } else if constexpr (sizeof(Dual) == 8) {
    return nb::int_(value);
  } else {
    if (const auto word = static_cast<std::int64_t>(value); word == value) return nb::int_(word);
    const nb::int_ high(static_cast<std::int64_t>(value >> 64)), low(static_cast<std::uint64_t>(value));
    return (high << nb::int_(64)) + low;
  }
}

template <class Dual>
Dual from_python(nb::handle value) {
  if constexpr (std::is_same_v<Dual, BigInt>) {
    return BigInt(nb::borrow(value));
  } else if constexpr (sizeof(Dual) == 8) {
    std::int64_t word = 0;
    if (!nb::try_cast(value, word)) throw DualOverflow();
    return stored(word);
  } else {
    std::int64_t high;
    if (!nb::try_cast(value >> nb::int_(64), high)) throw DualOverflow();
    return stored(Dual{high} * (Dual{1} << 64) + PyLong_AsUnsignedLongLongMask(value.ptr()));
  }
}

}  // namespace parity
