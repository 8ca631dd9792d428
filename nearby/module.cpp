// The module `_nearby`: the search for pairs of points that are near, or underpriced. No checker uses it.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include <optional>

#include "../kernel/arrays.hpp"
#include "search.hpp"

namespace nearby {
namespace {

namespace nb = nanobind;
using parity::Array, parity::require, parity::to_array, parity::view;
using Table = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

bool all_within(std::span<const Index> values, std::int64_t low, std::int64_t stop) {
  return std::ranges::all_of(values, [&](Index value) { return low <= value && value < stop; });
}

std::vector<Exact> to_exact(const Table& parts) {
  require(parts.shape(1) == 2, "an exact number has two parts");
  std::vector<Exact> numbers(parts.shape(0));
  for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = {parts(i, 0), parts(i, 1)};
  return numbers;
}

void create(Search* self, const Table& rows, std::vector<double> gaps, double reach, double norm, int shape,
            double factor, double blur, double slack) {
  require(rows.shape(1) > gaps.size() && 0 <= shape && shape <= Metric::kArc, "no such places");
  const std::size_t dimensions = rows.shape(1) - gaps.size();
  const nb::gil_scoped_release released;
  new (self) Search(Tree({rows.data(), rows.size()}, dimensions, std::move(gaps)),
                    {norm, static_cast<Metric::Shape>(shape), factor, blur, slack}, reach);
}

// The first kinds are the points of the tree. Returns, by kind, the numbers of its two extreme nodes.
nb::object set_duals(Search& search, const Table& potentials, const Array<Index>& innermost,
                     const Array<Index>& starts, const Array<Index>& parents, const Table& duals,
                     int exponent, double ceiling) {
  const auto& order = search.tree().order();
  const auto count = std::ssize(view(parents)), nodes = std::ssize(view(innermost));
  require(potentials.shape(0) == innermost.size() && duals.shape(0) == parents.size() &&
              all_within(view(innermost), -1, count) && starts.size() >= order.size() &&
              all_within(view(starts), 0, nodes),
          "the duals do not fit the points");
  for (Index set = 0; set < count; ++set) {
    require(parents(set) == -1 || (set < parents(set) && parents(set) < count), "a parent must come later");
  }
  OddSets sets(view(parents), to_exact(duals));
  const auto exact = to_exact(potentials);
  const auto end = [&](Index node) { return End{exact[node], sets.place(innermost(node))}; };
  std::vector<Index> chosen;
  for (std::size_t kind = 0; kind < starts.size(); ++kind) {
    const Index start = starts(kind),
                stop = kind + 1 < starts.size() ? starts(kind + 1) : static_cast<Index>(nodes);
    Index top = start;
    for (Index node = start + 1; node < stop; ++node) {
      if (exact[node] > exact[top]) top = node;
    }
    Index far = top;  // another node, if there is one
    for (Index node = start; node < stop; ++node) {
      if (node != top && (far == top || sets.sum(end(top), end(node)) > sets.sum(end(top), end(far))))
        far = node;
    }
    chosen.insert(chosen.end(), {top, far});
  }
  std::vector<Extremes> extremes;
  extremes.reserve(order.size());
  for (Index point : order) extremes.push_back({end(chosen[2 * point]), end(chosen[2 * point + 1])});
  search.set_duals(std::move(sets), std::move(extremes), exponent, ceiling);
  return to_array(std::move(chosen));
}

void begin_round(Search& search, const Array<Index>& room, bool onward) {
  require(room.size() == search.tree().order().size(), "the room does not fit the points");
  search.begin_round({view(room).begin(), view(room).end()}, onward);
}

nb::object partners(Search& search, const Array<Index>& positions, const Array<Index>& wanted,
                    const std::optional<Table>& distances, const nb::callable& check) {
  const auto& order = search.tree().order();
  require(
      search.is_ready() && wanted.size() == positions.size() &&
          all_within(view(positions), 0, std::ssize(order)) && all_within(view(wanted), 1, INT32_MAX) &&
          (!distances || (distances->shape(0) == positions.size() && distances->shape(1) == order.size())),
      "the queries do not fit the points");
  std::vector<Index> counts, found;
  const auto poll = parity::throttled(check);
  {
    const nb::gil_scoped_release released;
    for (std::size_t k = 0; k < positions.size(); ++k) {
      if (k % 16 == 0) poll();
      const auto& best = distances
                             ? search.partners(positions(k), wanted(k), {&(*distances)(k, 0), order.size()})
                             : search.partners(positions(k), wanted(k));
      counts.push_back(static_cast<Index>(best.size()));
      for (const auto& [excess, position] : best) found.push_back(order[position]);
    }
  }
  return nb::make_tuple(to_array(std::move(counts)), to_array(std::move(found)));
}

}  // namespace
}  // namespace nearby

NB_MODULE(_nearby, module) {
  using namespace nearby;
  nb::class_<Search>(module, "Search")
      .def("__init__", create)
      .def("order", [](const Search& search) { return to_array(std::vector(search.tree().order())); })
      .def("set_duals", set_duals)
      .def("begin_round", begin_round)
      .def("passes_over_some", &Search::passes_over_some)
      .def("partners", partners, nb::arg(), nb::arg(), nb::arg().none(), nb::arg());
}
