// The module _edmonds: the search and the pricer, once for each type of dual.
#include <nanobind/stl/optional.h>

#include <cfloat>
#include <chrono>
#include <cmath>
#include <limits>
#include <string>

#include "../arrays.hpp"
#include "goals.hpp"
#include "shortlist.hpp"

namespace parity::matching {
namespace {

using Numbers = Array<std::int32_t>;

constexpr std::chrono::milliseconds kReportEvery{20};

std::vector<std::int32_t> to_numbers(nb::handle values, std::size_t count, std::int64_t end) {
  const auto numbers = view(nb::cast<Numbers>(values));
  require(
      numbers.size() == count && std::ranges::all_of(numbers, [&](auto i) { return kNone <= i && i < end; }),
      "the earlier state is not one of this graph");
  return {numbers.begin(), numbers.end()};
}

// From a sequence that starts with y, z and the parents.
template <class Dual>
Duals<Dual> read_duals(nb::handle parts) {
  Duals<Dual> duals{to_duals<Dual>(parts[0]), to_duals<Dual>(parts[1]), {}};
  duals.parents = to_numbers(parts[2], duals.y.size() + duals.z.size(), std::ssize(duals.z));
  return duals;
}

template <class Dual>
Snapshot<Dual> read_snapshot(nb::handle parts, const Graph<Dual>& graph) {
  Duals<Dual> duals = read_duals<Dual>(parts);
  const std::size_t nodes = duals.parents.size();
  require(std::ssize(duals.y) == graph.size(), "the earlier state is not one of this graph");
  const auto changed = view(nb::cast<Array<std::int64_t>>(parts[6], false));
  require(std::ranges::all_of(changed, [&](auto e) { return 0 <= e && e < graph.arcs() / 2; }),
          "there is no such edge");
  return {std::move(duals),
          to_numbers(parts[3], graph.size(), graph.arcs()),
          to_numbers(parts[4], nodes, nodes),
          to_numbers(parts[5], nodes, graph.arcs()),
          {changed.begin(), changed.end()}};
}

// Python's integers need the GIL, and a small search is over sooner than the GIL comes back.
template <class Dual, class Work>
auto unlocked(std::size_t size, Work work) {
  std::optional<nb::gil_scoped_release> released;
  if (!std::is_same_v<Dual, BigInt> && size > 1000) released.emplace();
  return work();
}

template <class Dual>
std::optional<Dual> if_it_fits(nb::handle value) try {
  return from_python<Dual>(value);
} catch (const DualOverflow&) {
  return std::nullopt;
}

template <class Dual>
nb::tuple search(Vertex rows, const Numbers& ends, nb::handle costs, nb::handle needed, nb::handle cap,
                 std::optional<Vertex> size, nb::handle start, bool is_logged,
                 const nb::callable& on_report) {
  require(rows >= 0 && ends.size() == 2 * nb::len(costs), "each edge must have two ends and a cost");
  for (std::size_t j = 0; j < ends.size(); ++j) {
    const Vertex end = ends.data()[j];
    require(end < rows && (end >= 0 || (end == kNone && ends.data()[j ^ 1] == kNone)), "an end is not a row");
  }
  const auto spanned = cap.is_none() ? view(nb::cast<Array<bool>>(needed, false)) : std::span<const bool>();
  require(cap.is_none() ? std::ssize(spanned) == rows && !size : needed.is_none(), "the goal is malformed");
  std::optional<Dual> limit;
  if (!cap.is_none()) limit = size ? if_it_fits<Dual>(cap) : from_python<Dual>(cap);
  const Graph<Dual> graph(rows, view(ends), to_duals<Dual>(costs), size ? std::nullopt : limit);
  std::optional<Snapshot<Dual>> earlier;
  if (!start.is_none()) earlier = read_snapshot(start, graph);

  using Clock = std::chrono::steady_clock;
  const Report report = [&on_report, due = Clock::now() + kReportEvery](int trees) mutable {
    if (Clock::now() < due) return;
    const nb::gil_scoped_acquire acquired;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    on_report(trees);
    due = Clock::now() + kReportEvery;
  };
  Log log;
  auto [found, ray] = unlocked<Dual>(ends.size(), [&] {
    Solver<Dual> solver(graph, earlier ? &*earlier : nullptr, report);
    if (size) return solver.of_size(*size, limit, is_logged ? &log : nullptr);
    return limit ? solver.any_size(*limit) : solver.perfect(spanned);
  });

  std::vector<std::int64_t> edges;
  for (Arc arc : found.mates) {
    if (arc != kNone && arc % 2 == 0) edges.push_back(arc / 2);
  }
  std::ranges::sort(edges);
  const auto array = [](auto& items) { return to_array(std::move(items)); };
  return nb::make_tuple(array(edges),
                        nb::make_tuple(array(found.duals.y), array(found.duals.z), array(found.duals.parents),
                                       array(found.mates), array(found.next), array(found.links)),
                        ray ? nb::object(nb::make_tuple(array(ray->y), array(ray->z))) : nb::none(),
                        is_logged ? array(log) : nb::none());
}

// A positive number over 2^shift, roughly, and never rounded to zero.
template <class Dual>
double roughly(const Dual& value, int shift) {
  if constexpr (std::is_same_v<Dual, BigInt>) {
    const int spare = std::max(0, nb::cast<int>(value.object().attr("bit_length")()) - 60);
    return roughly(nb::cast<std::int64_t>(value.object() >> nb::int_(spare)), shift - spare);
  } else {
    return std::clamp(std::ldexp(static_cast<double>(value), -shift), DBL_MIN, DBL_MAX);
  }
}

template <class Dual>
class Pricer {
 public:
  explicit Pricer(nb::handle parts) : duals_(read_duals<Dual>(parts)), prices_(duals_) {}

  // The places of the edges that are underpriced at their costs times 2^shift, and by how much.
  nb::tuple underpriced(const Numbers& ends, nb::handle given, int shift) const {
    require(ends.size() == 2 * nb::len(given), "each edge must have two ends and a cost");
    const Dual unit = from_python<Dual>(nb::int_(kScale) << nb::int_(shift));
    std::vector<std::int64_t> places;
    std::vector<double> excess;
    const auto price_all = [&](const auto& costs) {
      if constexpr (kDualBits<Dual> > 0) {
        const Dual most = (Dual{1} << kDualBits<Dual>) / unit;
        for (const auto& cost : costs) {
          if (cost >= most || cost <= -most) throw DualOverflow();
        }
      }
      for (std::size_t e = 0; e < costs.size(); ++e) {
        const Vertex u = ends.data()[2 * e], v = ends.data()[2 * e + 1];
        if (u == v) continue;
        require(std::max<std::size_t>(u, v) < duals_.y.size(), "an end is not a row");
        const Dual cost = unit * Dual(costs[e]);
        if (!prices_.is_underpriced(u, v, cost)) continue;
        places.push_back(e);
        excess.push_back(roughly<Dual>(-prices_.slack(u, v, cost), shift + 2));
      }
    };
    if (Array<std::int64_t> words; nb::try_cast(given, words, false)) {
      price_all(view(words));
    } else {
      price_all(to_duals<Dual>(given));
    }
    return nb::make_tuple(to_array(std::move(places)), to_array(std::move(excess)));
  }

 private:
  Duals<Dual> duals_;
  Prices<Dual> prices_;
};

// The edges that `lines` numbers, or all; with a key for each.
template <class Key>
nb::object shortlist(Vertex rows, const Numbers& ends, const std::optional<Array<std::int64_t>>& lines,
                     const Array<Key>& keys, int quota) {
  require(rows >= 0 && quota > 0 && keys.size() == (lines ? lines->size() : ends.size() / 2),
          "each edge needs a key");
  return to_array(unlocked<Key>(keys.size(), [&] {
    Shortlist best(rows, quota);
    for (std::size_t i = 0; i < keys.size(); ++i) {
      const std::size_t edge = lines ? lines->data()[i] : i;
      require(edge < ends.size() / 2, "there is no such edge");
      const Vertex u = ends.data()[2 * edge], v = ends.data()[2 * edge + 1];
      if (u == v) continue;
      require(std::min(u, v) >= 0 && std::max(u, v) < rows, "an end is not a row");
      best.offer(u, v, edge, static_cast<double>(keys.data()[i]));
    }
    return best.edges();
  }));
}

}  // namespace

NB_MODULE(_edmonds, module) {
  nb::exception<Fault>(module, "Fault", PyExc_RuntimeError);
  module.def("shortlist", &shortlist<std::int64_t>, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
             nb::arg());
  module.def("shortlist", &shortlist<double>, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
  nb::list searches, pricers;
  for_each_dual([&]<class Dual>(const std::string& name) {
    searches.append(nb::cpp_function(&search<Dual>, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
                                     nb::arg().none(), nb::arg().none(), nb::arg().none(), nb::arg(),
                                     nb::arg()));
    pricers.append(nb::class_<Pricer<Dual>>(module, (name + "Pricer").c_str())
                       .def(nb::init<nb::handle>())
                       .def("underpriced", &Pricer<Dual>::underpriced));
  });
  module.attr("searches") = searches;
  module.attr("pricers") = pricers;
}

}  // namespace parity::matching
