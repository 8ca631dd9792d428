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
      .def("cut", [](S& s, Vertex v) { s.forest.cut(s.units.unit_of(v)); })
      .def("take_spent", [](S& s) { return s.forest.take_spent(); })
      .def("confine",
           [](S& s, int first, int end, nb::handle q) { s.watch.confine(first, end, from_python<Dual>(q)); })
      .def("allow", [](S& s, std::int64_t events) { s.forest.allow(events); })
      .def("set_sinks", [](S& s, Vertex first) { s.scanner.set_sinks(first); })
      .def("new_places", [](S& s, int count) { return s.units.new_places(count); })
      .def("stop_after", [](S& s, nb::handle duration) { s.watch.stop_after(from_python<Dual>(duration)); })
      .def("resume", [](S& s, Vertex root) { s.forest.resume(root); });
}

template <class Dual>
void bind_branches(nb::class_<State<Dual>>& state) {
  using S = State<Dual>;
  state
      .def("climb",
           [](S& s, Vertex v, Vertex u) {
             const bool joined = s.branches.climb(v, u);
             const Branch first = s.branches[0], second = s.branches[1];
             return std::tuple(first.back().vertex, second.back().vertex, joined,
                               first.size() + second.size());
           })
      .def("trace", [](S& s) { return s.routes.trace(s.branches[0], s.branches[1]); })
      .def("delimit",
           [](S& s) {
             const Vertex r = s.branches.delimit();
             return std::pair(r, s.branches.top().vertex);
           })
      .def("label_minus_legs", [](S& s) { s.branches.label_minus_legs(); })
      .def("merge", &S::merge)
      .def("flat_blossom", &S::flat_blossom)
      .def("add_ear", &S::add_ear);
}

template <class Dual>
void bind_blossoms(nb::class_<State<Dual>>& state) {
  using S = State<Dual>;
  state.def("blossom_of", [](S& s, Vertex v) { return s.units.blossom_of(s.units.unit_of(v)); })
      .def("bud_of",
           [](S& s, BlossomId h) {
             const Vertex tip = s.units.blossom(h).tip;
             return tip == kNone ? kNone : mate(tip);
           })
      .def("source_of", [](S& s, BlossomId h) { return s.routes.source_of(h); })
      .def(
          "open",
          [](S& s, BlossomId h, std::optional<int> place) {
            const Dual dual = s.units.q(h);
            s.forest.open(h, place.value_or(s.units.place(s.units.blossom(h).unit)));
            return to_python(dual);
          },
          nb::arg("blossom"), nb::arg("place") = nb::none())
      .def("attach", &S::attach)
      .def("subdivide",
           [](S& s, Vertex x, Vertex outer, int first, int end, int parent_place, nb::handle q) {
             return s.subdivide(x, outer, first, end, parent_place, from_python<Dual>(q));
           })
      .def("obeys_bt2", &S::obeys_bt2)
      .def("close", [](S& s, Vertex bud, int first, int end,
                       nb::handle q) { s.close(bud, first, end, from_python<Dual>(q)); })
      .def("pivot", &S::pivot)
      .def("exchange", &S::exchange)
      .def("drop_pair", &S::drop_pair)
      .def("take_disturbed", &S::take_disturbed);
}

// The array of `value(item)` for the items.
template <class Value>
nb::object gather(std::span<const int> items, Value value) {
  std::vector<decltype(value(0))> values;
  values.reserve(items.size());
  for (int item : items) values.push_back(value(item));
  return to_array(std::move(values));
}

template <class Dual>
void bind_views(nb::class_<State<Dual>>& state) {
  using S = State<Dual>;
  state.def_prop_ro("cuts", [](S& s) { return s.scanner.counts().cuts; })
      .def_prop_ro("passengers", [](S& s) { return s.scanner.counts().passengers; })
      .def_prop_ro("postponed", [](S& s) { return s.scanner.counts().postponed; })
      .def("describe_blossoms",
           [](S& s) {
             std::vector<BlossomId> blossoms = Nesting(s.tableau, s.units).preorder;
             std::ranges::reverse(blossoms);
             return nb::make_tuple(gather(blossoms, [](BlossomId h) { return h; }),
                                   gather(blossoms, [&](BlossomId h) { return s.units.blossom(h).parent; }),
                                   gather(blossoms, [&](BlossomId h) { return s.units.blossom(h).tip; }),
                                   gather(blossoms, [&](BlossomId h) { return s.units.q(h); }));
           })
      .def("describe_vertices", [](S& s, const Array<Vertex>& array) {
        const Nesting nesting(s.tableau, s.units);
        const auto vertices = view(array);
        return nb::make_tuple(gather(vertices, [&](Vertex v) { return nesting.potential(v); }),
                              gather(vertices, [&](Vertex v) { return s.units.home_of(v); }),
                              gather(vertices, [&](Vertex v) { return s.units.rate_of(v); }));
      });
}

template <class Dual>
void bind_audit(nb::module_& module, nb::handle scope) {
  using A = Audit<Dual>;
  nb::class_<A>(scope, "Audit")
      .def("duals", &A::duals)
      .def("earliest", &A::earliest)
      .def("path", &A::path)
      .def("routes", &A::routes);
  module.def("audit", [](const State<Dual>& state) { return A(state); }, nb::keep_alive<0, 1>());
}

}  // namespace

void bind_search(nb::module_& module) {
  nb::exception<DualOverflow>(module, "DualOverflow", PyExc_OverflowError);
  nb::class_<Path>(module, "Path").def_ro("vertices", &Path::vertices).def_ro("crossings", &Path::crossings);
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
    bind_branches(state);
    bind_blossoms(state);
    bind_views(state);
    bind_audit<Dual>(module, state);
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
