// The search's state as Python sees it; _kernel.pyi documents each method.
#include "bindings.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <optional>
#include <string>

#include "audit.hpp"
#include "script.hpp"
#include "state.hpp"

namespace parity {
namespace {

template <class Dual>
std::vector<Dual> to_duals(const nb::list& values) {
  std::vector<Dual> result;
  result.reserve(values.size());
  for (nb::handle value : values) result.push_back(from_python<Dual>(value));
  return result;
}

std::optional<std::string> to_fault(const char* fault) {
  return fault ? std::optional<std::string>(fault) : std::nullopt;
}

template <class Dual>
void bind_forest(nb::class_<State<Dual>>& state) {
  using S = State<Dual>;
  state
      .def("advance",
           [](S& s, bool release_gil) {
             std::optional<nb::gil_scoped_release> released;
             if (release_gil && !std::is_same_v<Dual, BigInt>) released.emplace();
             const auto [event, a, b] = s.advance();
             return std::tuple(static_cast<int>(event), a, b);
           })
      .def("label", [](S& s, Vertex v) { s.label(v); })
      .def("label_around", [](S& s, Vertex g, Vertex h) { s.label_around(g, h); })
      .def("cut", [](S& s, Vertex v) { s.cut(v); })
      .def("take_spent", [](S& s) { return s.take_spent(); })
      .def("confine",
           [](S& s, int first, int end, nb::handle q) { s.confine(first, end, from_python<Dual>(q)); })
      .def("allow", [](S& s, std::int64_t events) { s.allowance = events; })
      .def("new_places", [](S& s, int count) { return s.new_places(count); })
      .def("stop_at", [](S& s, nb::handle time) { s.horizon = from_python<Dual>(time); })
      .def("resume", [](S& s, Vertex root) { s.resume(root); })
      .def("rank", [](S& s, Vertex v) { return s.rank_of(v); })
      .def("climb", [](S& s, Vertex v) {
        const UnitId plus = s.unit_of(v), minus = s.above(plus);
        if (minus == kNone) return std::tuple(s.units[plus].blossom, kNone, kNone, kNone);
        return std::tuple(s.units[plus].blossom, s.units[minus].blossom, s.units[minus].entry,
                          s.units[minus].hang);
      });
}

template <class Dual>
void bind_blossoms(nb::class_<State<Dual>>& state) {
  using S = State<Dual>;
  state.def("merge", [](S& s, const std::vector<Vertex>& parts) { return s.merge(parts); })
      .def(
          "open",
          [](S& s, BlossomId h, std::optional<int> place) {
            const Dual dual = s.q(h);
            s.open(h, place.value_or(s.motion(s.blossoms[h].unit).place));
            return to_python(dual);
          },
          nb::arg("blossom"), nb::arg("place") = nb::none())
      .def("nested",
           [](S& s, Vertex v, BlossomId outer) {
             std::vector<BlossomId> chain;
             for (BlossomId h = s.details[v].home; h != outer && h != kNone; h = s.blossoms[h].parent) {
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

template <class Dual>
void bind_views(nb::class_<State<Dual>>& state) {
  using S = State<Dual>;
  state.def_prop_ro("cuts", [](S& s) { return s.cuts; })
      .def_prop_ro("passengers", [](S& s) { return s.passengers; })
      .def("sides",
           [](S& s) {
             nb::list in_base;
             for (Vertex v = 0; v < s.columns; ++v) in_base.append(s.tableau.in_base(v));
             return in_base;
           })
      .def("describe_blossom",
           [](S& s, BlossomId h) { return std::pair(s.blossoms[h].parent, to_python(s.q(h))); })
      .def("describe_vertices",
           [](S& s, const std::vector<Vertex>& vertices) {
             nb::list in_base, y, home, rate;
             for (Vertex v : vertices) {
               in_base.append(s.tableau.in_base(v));
               y.append(to_python(s.y(v)));
               home.append(s.details[v].home);
               rate.append(s.rate_of(v));
             }
             return nb::make_tuple(in_base, y, home, rate);
           })
      .def("reachable", [](S& s, BlossomId h) { return reachable<Dual>(s, h); })
      .def("audit_duals",
           [](S& s, const nb::list& weights) {
             return to_fault(audit_duals<Dual>(s, to_duals<Dual>(weights)));
           })
      .def("audit_earliest", [](S& s, Vertex v) { return to_fault(audit_earliest<Dual>(s, v)); })
      .def("is_triangular",
           [](S& s, const std::vector<Vertex>& path) { return is_triangular<Dual>(s, path); });
}

template <class Dual>
void bind_state(nb::module_& module, const char* name, nb::list& types) {
  nb::class_<State<Dual>> state(module, name);
  state.def(
      "__init__",
      [](State<Dual>* self, Tableau& tableau, const nb::list& potentials) {
        new (self) State<Dual>(tableau, to_duals<Dual>(potentials));
      },
      nb::keep_alive<1, 2>());
  bind_forest(state);
  bind_blossoms(state);
  bind_views(state);
  state.attr("DUAL_BITS") = kDualBits<Dual>;
  types.append(state);
}

}  // namespace

void bind_search(nb::module_& module) {
  nb::exception<DualOverflow>(module, "DualOverflow", PyExc_OverflowError);
  nb::list types;
  bind_state<std::int64_t>(module, "State", types);
#ifdef __SIZEOF_INT128__
  bind_state<Int128>(module, "WideState", types);
#endif
  bind_state<BigInt>(module, "BigState", types);
  module.attr("STATE_TYPES") = types;

  nb::class_<Recorder, Tableau>(module, "Recorder")
      .def(nb::init<Tableau&>(), nb::keep_alive<1, 2>())
      .def_ro("script", &Recorder::script);
  module.def("replay", [](Tableau& tableau, const std::vector<Vertex>& script, const nb::callable& poll) {
    return replay(tableau, script, poll);
  });
}

}  // namespace parity
