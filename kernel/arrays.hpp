// Moves arrays between NumPy and the kernel.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <functional>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <vector>

#include "duals.hpp"
#include "matrix/columns.hpp"

namespace parity {

template <class T>
using Array = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class T>
std::span<const T> view(const Array<T>& array) {
  return {array.data(), array.size()};
}

// An array if NumPy has the type, and otherwise a list.
template <class T>
nb::object to_array(std::vector<T>&& items) {
  if constexpr (std::is_same_v<T, nb::object>) {
    return nb::cast(items);
  } else if constexpr (sizeof(T) > 8 || !std::is_arithmetic_v<T>) {
    nb::list list;
    for (const T& item : items) list.append(to_python(item));
    return list;
  } else {
    auto* owned = new std::vector<T>(std::move(items));
    const nb::capsule owner(owned, [](void* p) noexcept { delete static_cast<std::vector<T>*>(p); });
    return nb::ndarray<nb::numpy, T>(owned->data(), {owned->size()}, owner).cast();
  }
}

// From an array of int64, or any sequence of Python's integers.
template <class Dual>
std::vector<Dual> to_duals(nb::handle values) {
  std::vector<Dual> duals;
  duals.reserve(nb::len(values));
  if (Array<std::int64_t> words; !PyList_Check(values.ptr()) && nb::try_cast(values, words, false)) {
    duals.assign(words.data(), words.data() + words.size());
    for (const Dual& dual : duals) stored(dual);
  } else {
    for (nb::handle value : values) duals.push_back(from_python<Dual>(value));
  }
  return duals;
}

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

inline Pattern to_pattern(Vertex rows, const Array<std::int64_t>& starts, const Array<Vertex>& indices) {
  const Pattern pattern{rows, view(starts), view(indices)};
  require(rows >= 0 && !pattern.starts.empty() && pattern.starts.front() == 0 &&
              std::ranges::is_sorted(pattern.starts) && pattern.starts.back() == std::ssize(pattern.indices),
          "the arrays of the matrix do not fit together");
  for (Vertex j = 0; j < pattern.width(); ++j) {
    const auto own = pattern.rows_in(j);
    require(own.empty() || (own.front() >= 0 && own.back() < rows &&
                            std::ranges::adjacent_find(own, std::greater_equal()) == own.end()),
            "the rows of a column must ascend within the matrix");
  }
  return pattern;
}

// Handles signals and calls `check`, but seldom enough that waiting for the GIL costs little.
inline Poll throttled(const nb::callable& check) {
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds kInterval{50};
  return [check, due = Clock::now() + kInterval]() mutable {
    if (Clock::now() < due) return;
    const nb::gil_scoped_acquire acquired;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    check();
    due = Clock::now() + kInterval;
  };
}

}  // namespace parity
