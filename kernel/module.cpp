// The extension module matroid_parity._kernel; _kernel.pyi documents it.
#include <nanobind/nanobind.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "arrays.hpp"
#include "matrix/adaptive.hpp"
#include "matrix/object_field.hpp"
#include "matrix/word_tableau.hpp"
#include "search/bindings.hpp"
#include "start/bindings.hpp"

namespace parity {
namespace {

using ObjectTableau = ValuedTableau<nb::object>;

template <class Plain>
void validate(const ColumnsView<Plain>& matrix, Order order) {
  require(matrix.values.size() == matrix.indices.size(), "the arrays of the matrix do not fit together");
  std::vector<bool> listed(matrix.width());
  for (Vertex j : order) {
    require(j < 0 ? ~j < matrix.width() / 2 : j < matrix.width(),
            "the order must list only columns and lines");
    if (j >= 0) listed[j] = true;
  }
  require(std::ranges::count(listed, false) == 0, "the order must list each column");
}

std::unique_ptr<WordTableau> over_words(std::uint64_t prime, const std::vector<std::uint64_t>& modulus,
                                        Vertex rows, const Array<std::int64_t>& starts,
                                        const Array<Vertex>& indices, const Array<std::uint64_t>& values,
                                        const Array<Vertex>& order, Storage storage,
                                        const nb::callable& check) {
  const Poll poll = throttled(check);
  const nb::gil_scoped_release released;
  const ColumnsView<std::uint64_t> matrix{to_pattern(rows, starts, indices), view(values)};
  validate(matrix, view(order));
  return word_tableau(prime, modulus, matrix, view(order), storage, poll);
}

std::unique_ptr<ObjectTableau> over_objects(nb::object zero, nb::object one, Vertex rows,
                                            const Array<std::int64_t>& starts, const Array<Vertex>& indices,
                                            const std::vector<nb::object>& values, const Array<Vertex>& order,
                                            const nb::callable& check) {
  const ColumnsView<nb::object> matrix{to_pattern(rows, starts, indices), values};
  validate(matrix, view(order));
  const ObjectField field(zero, one, throttled(check));
  return std::make_unique<AdaptiveTableau<ObjectField>>(field, matrix, view(order), Storage::kSparse,
                                                        throttled(check));
}

template <class Plain>
void bind_valued(nb::module_& module, const char* name) {
  using Valued = ValuedTableau<Plain>;
  nb::class_<Valued, Tableau>(module, name)
      .def_prop_ro("rank", &Valued::rank)
      .def_prop_ro("is_dense", &Valued::is_dense)
      .def("to_columns", [](Valued& tableau, const Array<Vertex>& vertices) {
        Columns<Plain> columns = tableau.to_columns(view(vertices));
        return nb::make_tuple(to_array(std::move(columns.starts)), to_array(std::move(columns.indices)),
                              to_array(std::move(columns.values)));
      });
}

void bind_matrix(nb::module_& module) {
  nb::enum_<Storage>(module, "Storage")
      .value("auto", Storage::kAuto)
      .value("sparse", Storage::kSparse)
      .value("dense", Storage::kDense);
  nb::class_<Tableau>(module, "Tableau")
      .def("in_base", &Tableau::in_base)
      .def("sides",
           [](Tableau& tableau, const Array<Vertex>& vertices) {
             std::vector<std::uint8_t> in_base;
             for (Vertex v : view(vertices)) in_base.push_back(tableau.in_base(v));
             return to_array(std::move(in_base));
           })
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
  parity::bind_start(module);
  parity::bind_search(module);
}
