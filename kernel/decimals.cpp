// The module _decimals: a float means the shortest decimal that rounds to it, which is the one it prints as.
// It is part of reading a question, so the solvers and the verifier both rely on it.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <map>
#include <stdexcept>
#include <utility>

namespace {

namespace nb = nanobind;

template <class T>
using Vector = nb::ndarray<T, nb::ndim<1>, nb::device::cpu>;

// The number digits / 10^places. Only a zero's digits end in 0.
struct Decimal {
  std::int64_t digits = 0;
  int places = 0;
};

Decimal decimal_of(double value) {
  if (!std::isfinite(value)) throw std::invalid_argument("only a finite float is a decimal");
  char text[32];
  const char* end = std::to_chars(text, std::end(text), std::abs(value), std::chars_format::scientific).ptr;
  Decimal decimal{0, -1};
  const char* next = text;
  for (; *next != 'e'; ++next) {
    if (*next != '.') decimal = {10 * decimal.digits + (*next - '0'), decimal.places + 1};
  }
  int exponent = 0;
  std::from_chars(next + 1 + (next[1] == '+'), end, exponent);
  return {value < 0 ? -decimal.digits : decimal.digits, decimal.places - exponent};
}

// The exponent of `prime` in the reduced denominator, or `most` if that is more.
int raised(int most, Decimal decimal, int prime) {
  for (; decimal.places > most && decimal.digits % prime == 0; --decimal.places) decimal.digits /= prime;
  return std::max(most, decimal.places);
}

// The exponents of 2 and 5 in the least common denominator. Only doubles that might raise them are printed.
std::pair<int, int> denominator(const Vector<const double>& values) {
  constexpr int kDigits = 17, kSureDigits = 15, kExactPowers = 22;
  int twos = 0, fives = 0;
  double no_places = 1e17, scale = 1, short_below = 1e14;  // each has room to spare for the error of pow
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double size = std::abs(values(i));
    if (size >= no_places || (size < short_below && std::rint(size * scale) / scale == size)) continue;
    const Decimal decimal = decimal_of(size);
    if (decimal.places <= std::min(twos, fives)) continue;
    const auto before = std::pair(std::exchange(twos, raised(twos, decimal, 2)),
                                  std::exchange(fives, raised(fives, decimal, 5)));
    if (before == std::pair(twos, fives)) continue;
    const int most = std::max(twos, fives);
    no_places = std::max(1.01 * std::pow(10.0, kDigits - 1 - std::min(twos, fives)), 1e-300);
    short_below = most <= kExactPowers ? std::pow(10.0, kSureDigits - 1 - most) : 0;
    scale = std::ldexp(1.0, std::min(twos, kExactPowers));
    for (int k = 0; k < std::min(fives, kExactPowers); ++k) scale *= 5;
  }
  return {twos, fives};
}

nb::object power(int base, int exponent) {
  PyObject* made = PyNumber_Power(nb::int_(base).ptr(), nb::int_(exponent).ptr(), Py_None);
  if (!made) throw nb::python_error();
  return nb::steal(made);
}

// Each decimal times 2^twos 5^fives, which must make it whole.
nb::list scaled(const Vector<const double>& values, int twos, int fives) {
  std::map<int, nb::object> multipliers;  // by places
  nb::list integers;
  for (std::size_t i = 0; i < values.size(); ++i) {
    auto [digits, places] = decimal_of(values(i));
    for (const auto& [prime, exponent] : {std::pair(2, twos), std::pair(5, fives)}) {
      for (int k = exponent; k < places; ++k, digits /= prime) {
        if (digits % prime) throw std::invalid_argument("this is not a common denominator");
      }
    }
    nb::object& multiplier = multipliers[places];
    if (!multiplier.is_valid())
      multiplier = power(2, std::max(0, twos - places)) * power(5, std::max(0, fives - places));
    integers.append(nb::int_(digits) * multiplier);
  }
  return integers;
}

// Writes the doubles that print as these singles do.
void widen(const Vector<const float>& singles, const Vector<double>& doubles) {
  if (singles.size() != doubles.size()) throw std::invalid_argument("the arrays differ in length");
  for (std::size_t i = 0; i < singles.size(); ++i) {
    char text[32];
    *std::to_chars(text, std::end(text), singles(i), std::chars_format::scientific).ptr = 0;
    doubles(i) = PyOS_string_to_double(text, nullptr, nullptr);
  }
}

}  // namespace

NB_MODULE(_decimals, module) {
  module.def("denominator", &denominator);
  module.def("scaled", &scaled);
  module.def("widen", &widen);
}
