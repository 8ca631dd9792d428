// The extension module matroid_parity._kernel; _kernel.pyi documents it.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <memory>
#include <stdexcept>
#include <vector>

#include "matrix/adaptive.hpp"
#include "matrix/object_field.hpp"
#include "matrix/word_tableau.hpp"
#include "search/bindings.hpp"

namespace nb = nanobind;

namespace parity {
namespace {

using ObjectTableau = ValuedTableau<nb::object>;

template <class T>
using Array = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class T>
std::span<const T> view(const Array<T>& array) {
  return {array.data(), array.size()};
}

template <class T>
nb::object to_python(std::vector<T>&& items) {
  if constexpr (std::is_same_v<T, nb::object>) {
    return nb::cast(items);
  } else {
    auto* owned = new std::vector<T>(std::move(items));
    const nb::capsule owner(owned, [](void* p) noexcept { delete static_cast<std::vector<T>*>(p); });
    return nb::ndarray<nb::numpy, T>(owned->data(), {owned->size()}, owner).cast();
  }
}

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

template <class Plain>
void validate(const ColumnsView<Plain>& matrix, const Order& order) {
  require(matrix.rows >= 0 && !matrix.starts.empty() && matrix.starts.front() == 0 &&
              std::ranges::is_sorted(matrix.starts) && matrix.starts.back() == std::ssize(matrix.indices) &&
              matrix.values.size() == matrix.indices.size(),
          "the arrays of the matrix do not fit together");
  for (Vertex j = 0; j < matrix.width(); ++j) {
    const auto rows = matrix.indices.subspan(matrix.starts[j], matrix.starts[j + 1] - matrix.starts[j]);
    require(rows.empty() || (rows.front() >= 0 && rows.back() < matrix.rows &&
                             std::ranges::adjacent_find(rows, std::greater_equal()) == rows.end()),
            "the rows of a column must ascend within the matrix");
  }
  std::vector<bool> listed(matrix.width());
  for (Vertex j : order.columns) {
    if (0 <= j && j < matrix.width()) listed[j] = true;
  }
  require(order.columns.size() == listed.size() && std::ranges::count(listed, false) == 0,
          "the order must list each column once");
  const auto is_boundary = [&](Vertex at) { return 0 <= at && at <= matrix.width() && at % 2 == 0; };
  require(order.ties.size() % 2 == 0 && std::ranges::is_sorted(order.ties) &&
              std::ranges::all_of(order.ties, is_boundary),
          "the ties must be ascending ranges of whole lines");
}

// Handles signals and calls `check`, but seldom enough that waiting for the GIL costs little.
Poll throttled(const nb::callable& check) {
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

std::unique_ptr<WordTableau> over_words(std::uint64_t prime, const std::vector<std::uint64_t>& modulus,
                                        Vertex rows, const Array<std::int64_t>& starts,
                                        const Array<Vertex>& indices, const Array<std::uint64_t>& values,
                                        const Array<Vertex>& columns, const Array<Vertex>& ties,
                                        Storage storage, const nb::callable& check) {
  const Poll poll = throttled(check);
  const nb::gil_scoped_release released;
  const ColumnsView<std::uint64_t> matrix{rows, view(starts), view(indices), view(values)};
  const Order order{view(columns), view(ties)};
  validate(matrix, order);
  return word_tableau(prime, modulus, matrix, order, storage, poll);
}

std::unique_ptr<ObjectTableau> over_objects(nb::object zero, nb::object one, Vertex rows,
                                            const Array<std::int64_t>& starts, const Array<Vertex>& indices,
                                            const std::vector<nb::object>& values,
                                            const Array<Vertex>& columns, const Array<Vertex>& ties,
                                            const nb::callable& check) {
  const ColumnsView<nb::object> matrix{rows, view(starts), view(indices), values};
  const Order order{view(columns), view(ties)};
  validate(matrix, order);
  const ObjectField field(zero, one, throttled(check));
  return std::make_unique<AdaptiveTableau<ObjectField>>(field, matrix, order, Storage::kSparse,
                                                        throttled(check));
}

template <class Plain>
void bind_valued(nb::module_& module, const char* name) {
  using Valued = ValuedTableau<Plain>;
  nb::class_<Valued, Tableau>(module, name)
      .def_prop_ro("rank", &Valued::rank)
      .def_prop_ro("is_dense", &Valued::is_dense)
      .def("to_columns", [](Valued& tableau, const std::vector<Vertex>& vertices) {
        Columns<Plain> columns = tableau.to_columns(vertices);
        return nb::make_tuple(to_python(std::move(columns.starts)), to_python(std::move(columns.indices)),
                              to_python(std::move(columns.values)));
      });
}

void bind_matrix(nb::module_& module) {
  nb::enum_<Storage>(module, "Storage")
      .value("auto", Storage::kAuto)
      .value("sparse", Storage::kSparse)
      .value("dense", Storage::kDense);
  nb::class_<Tableau>(module, "Tableau")
      .def("in_base", &Tableau::in_base)
      .def("neighbours",
           [](Tableau& tableau, Vertex v) {
             const auto found = tableau.neighbours(v);
             return std::vector<Vertex>(found.begin(), found.end());
           })
      .def("adjacent", &Tableau::adjacent)
      .def("pivot", &Tableau::pivot)
      .def("add_copy", [](Tableau& tableau, Vertex copy, Vertex source,
                          const std::vector<Vertex>& kept) { tableau.add_copy(copy, source, kept); })
      .def("drop", &Tableau::drop);
  bind_valued<std::uint64_t>(module, "WordTableau");
  bind_valued<nb::object>(module, "ObjectTableau");
  module.def("word_tableau", &over_words);
  module.def("object_tableau", &over_objects);
}

}  // namespace
}  // namespace parity

NB_MODULE(_kernel, module) {
  parity::bind_matrix(module);
  parity::bind_search(module);
}
