// The search's state as Python sees it; _kernel.pyi documents each method.
#include "bindings.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <optional>

#include "../arrays.hpp"
#include "audit.hpp"
#include "script.hpp"
#include "state.hpp"

namespace parity {
namespace {

nb::object to_fault(const char* fault) { return fault ? nb::object(nb::str(fault)) : nb::none(); }

template <class Dual>
void bind_forest(nb::class_<State<Dual>>& state) {
  using S = State<Dual>;
  state
      .def("advance",
           [](S& s, bool release_gil) {
             std::optional<nb::gil_scoped_release> released;
             if (release_gil && !std::is_same_v<Dual, BigInt>) released.emplace();
             const auto [event, a, b] = s.scanner.advance();
             return std::tuple(static_cast<int>(event), a, b);
           })
      .def("plant", [](S& s, Vertex v) { s.forest.plant(v); })
      .def("label", [](S& s, Vertex v) { s.forest.label(s.units.unit_of(v)); })
      .def("label_around", [](S& s, Vertex g, Vertex h) { s.forest.label_around(g, h); })
      .def("cut", [](S& s, Vertex v) { s.forest.cut(s.units.unit_of(v)); })
      .def("take_spent", [](S& s) { return s.forest.take_spent(); })
      .def("confine",
           [](S& s, int first, int end, nb::handle q) { s.watch.confine(first, end, from_python<Dual>(q)); })
      .def("allow", [](S& s, std::int64_t events) { s.forest.allow(events); })
      .def("set_sinks", [](S& s, Vertex first) { s.scanner.set_sinks(first); })
      .def("new_places", [](S& s, int count) { return s.units.new_places(count); })
      .def("stop_after", [](S& s, nb::handle duration) { s.watch.stop_after(from_python<Dual>(duration)); })
      .def("resume", [](S& s, Vertex root) { s.forest.resume(root); })
      .def("rank", [](S& s, Vertex v) { return s.units.rank_of(v); })
      .def("climb", [](S& s, Vertex v) {
        const UnitId plus = s.units.unit_of(v), minus = s.forest.above(plus);
        if (minus == kNone) return std::tuple(s.units.blossom_of(plus), kNone, kNone, kNone);
        return std::tuple(s.units.blossom_of(plus), s.units.blossom_of(minus), s.forest.entry_of(minus),
                          s.forest.hang_of(minus));
      });
}

template <class Dual>
void bind_blossoms(nb::class_<State<Dual>>& state) {
  using S = State<Dual>;
  state
      .def("merge",
           [](S& s, const std::vector<Vertex>& parts, BlossomId into) { return s.forest.merge(parts, into); })
      .def("can_widen", [](S& s, const std::vector<Vertex>& parts) { return s.can_widen(parts); })
      .def(
          "open",
          [](S& s, BlossomId h, std::optional<int> place) {
            const Dual dual = s.units.q(h);
            s.forest.open(h, place.value_or(s.units.motion(s.units.blossom(h).unit).place));
            return to_python(dual);
          },
          nb::arg("blossom"), nb::arg("place") = nb::none())
      .def("nested",
           [](S& s, Vertex v, BlossomId outer) {
             std::vector<BlossomId> chain;
             for (BlossomId h = s.units.home_of(v); h != outer && h != kNone; h = s.units.blossom(h).parent) {
               chain.push_back(h);
             }
             return chain;
           })
      .def("attach", &S::attach)
      .def("subdivide",
           [](S& s, Vertex x, Vertex outer, int first, int end, int parent_place, nb::handle q) {
             return s.subdivide(x, outer, first, end, parent_place, from_python<Dual>(q));
           })
      .def("pivot", &S::pivot)
      .def("exchange", &S::exchange)
      .def("drop_pair", &S::drop_pair)
      .def("take_disturbed", &S::take_disturbed);
}

// The array of `value(item)` for the items.
template <class Value>
nb::object gather(const Array<int>& items, Value value) {
  std::vector<decltype(value(0))> values;
  values.reserve(items.size());
  for (int item : view(items)) values.push_back(value(item));
  return to_array(std::move(values));
}

template <class Dual>
void bind_views(nb::class_<State<Dual>>& state) {
  using S = State<Dual>;
  state.def_prop_ro("cuts", [](S& s) { return s.scanner.counts().cuts; })
      .def_prop_ro("passengers", [](S& s) { return s.scanner.counts().passengers; })
      .def_prop_ro("postponed", [](S& s) { return s.scanner.counts().postponed; })
      .def("describe_blossoms",
           [](S& s, const Array<BlossomId>& blossoms) {
             return nb::make_tuple(gather(blossoms, [&](BlossomId h) { return s.units.blossom(h).parent; }),
                                   gather(blossoms, [&](BlossomId h) { return s.units.q(h); }));
           })
      .def("describe_vertices",
           [](S& s, const Array<Vertex>& vertices) {
             const Nesting nesting(s.tableau, s.units);
             return nb::make_tuple(gather(vertices, [&](Vertex v) { return nesting.potential(v); }),
                                   gather(vertices, [&](Vertex v) { return s.units.home_of(v); }),
                                   gather(vertices, [&](Vertex v) { return s.units.rate_of(v); }));
           })
      .def("reachable", [](S& s, BlossomId h) { return reachable(s, h); })
      .def("audit_duals",
           [](S& s, nb::handle potentials) { return to_fault(audit_duals(s, to_duals<Dual>(potentials))); })
      .def("audit_earliest", [](S& s, Vertex v, Vertex u) { return to_fault(audit_earliest(s, v, u)); })
      .def("is_triangular", [](S& s, const std::vector<Vertex>& path) { return is_triangular(s, path); });
}

}  // namespace

void bind_search(nb::module_& module) {
  nb::exception<DualOverflow>(module, "DualOverflow", PyExc_OverflowError);
  nb::list types;
  for_each_dual([&]<class Dual>(const char* name) {
    nb::class_<State<Dual>> state(module, name);
    state.def(
        "__init__",
        [](State<Dual>* self, Tableau& tableau, nb::handle potentials) {
          new (self) State<Dual>(tableau, to_duals<Dual>(potentials));
        },
        nb::keep_alive<1, 2>());
    bind_forest(state);
    bind_blossoms(state);
    bind_views(state);
    state.attr("DUAL_BITS") = kDualBits<Dual>;
    types.append(state);
  });
  module.attr("STATE_TYPES") = types;

  nb::class_<Recorder, Tableau>(module, "Recorder")
      .def(nb::init<Tableau&>(), nb::keep_alive<1, 2>())
      .def_ro("script", &Recorder::script);
  module.def("replay", [](Tableau& tableau, const std::vector<Vertex>& script, const nb::callable& poll) {
    return replay(tableau, script, poll);
  });
}

}  // namespace parity
