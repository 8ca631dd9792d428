// The start as Python sees it; _kernel.pyi documents each function.
#include "bindings.hpp"

#include <optional>

#include "../arrays.hpp"
#include "cheapest.hpp"
#include "split.hpp"

namespace parity {
namespace {

template <class Dual>
nb::object split_with(const Pattern& pattern, nb::handle weights, Vertex chain, nb::handle reward,
                      nb::handle guesses, const Poll& poll) {
  Terms<Dual> terms{to_duals<Dual>(weights), chain, {}, {}};
  if (!reward.is_none()) terms.ceiling = from_python<Dual>(reward);
  if (!guesses.is_none()) terms.guesses = to_duals<Dual>(guesses);
  require(guesses.is_none() || std::ssize(terms.guesses) == pattern.rows, "each row needs one guess");
  require(2 * std::ssize(terms.weights) == pattern.width(), "each line needs one weight");
  require(0 <= chain && chain <= pattern.width() && chain % 2 == 0, "the chain must start at a line");
  std::optional<nb::gil_scoped_release> released;
  if (!std::is_same_v<Dual, BigInt>) released.emplace();
  Split<Dual> split = first_split(pattern, std::move(terms), poll);
  released.reset();
  return nb::make_tuple(to_array(std::move(split.potentials)), to_array(std::move(split.order)));
}

nb::object split(Vertex rows, const Array<std::int64_t>& starts, const Array<Vertex>& indices,
                 nb::handle weights, Vertex chain, nb::handle reward, nb::handle guesses,
                 const nb::callable& check) {
  const Pattern pattern = to_pattern(rows, starts, indices);
  const Poll poll = throttled(check);
  nb::object found;
  for_each_dual([&]<class Dual>(const char*) {
    try {
      if (!found) found = split_with<Dual>(pattern, weights, chain, reward, guesses, poll);
    } catch (const DualOverflow&) {
      // The next type is wider, and the last has no limit.
    }
  });
  return found;
}

// The matrix may be huge and the offers few, so only the lines that are offered are checked.
struct Chooser {
  Array<std::int64_t> starts;
  Array<Vertex> indices;
  Vertex rows;
  Cheapest cheapest;

  void offer(const Array<std::int64_t>& lines, const Array<double>& keys) {
    const Pattern pattern{rows, view(starts), view(indices)};
    const auto is_row = [&](Vertex row) { return 0 <= row && row < rows; };
    require(lines.size() == keys.size(), "each line needs one key");
    for (std::size_t k = 0; k < lines.size(); ++k) {
      const std::int64_t line = lines(k);
      require(0 <= line && line < pattern.width() / 2, "there is no such line");
      const auto bounds = pattern.starts.subspan(2 * line, 3);
      require(0 <= bounds[0] && bounds[0] <= bounds[1] && bounds[1] <= bounds[2] &&
                  bounds[2] <= std::ssize(pattern.indices) &&
                  std::ranges::all_of(pattern.indices.subspan(bounds[0], bounds[2] - bounds[0]), is_row),
              "the arrays of the matrix do not fit together");
      cheapest.offer(pattern, line, keys(k));
    }
  }
};

}  // namespace

void bind_start(nb::module_& module) {
  module.def("first_split", &split, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
             nb::arg().none(), nb::arg());
  nb::class_<Chooser>(module, "Cheapest")
      .def("__init__",
           [](Chooser* self, Vertex rows, Array<std::int64_t> starts, Array<Vertex> indices, int quota) {
             require(rows >= 0 && quota > 0, "the rows and the quota must be counts");
             new (self) Chooser{starts, indices, rows, Cheapest(rows, quota)};
           })
      .def("offer", &Chooser::offer)
      .def("lines", [](const Chooser& self) { return to_array(self.cheapest.lines()); });
}

}  // namespace parity
