// The graph loops of Steiner trees as Python sees them; _steiner.pyi documents each method.
#include <nanobind/nanobind.h>

#include <memory>

#include "../kernel/arrays.hpp"
#include "dives.hpp"
#include "triples.hpp"

namespace steiner {
namespace {

namespace nb = nanobind;
using parity::from_python;
using parity::to_array;
using parity::to_python;
using Numbers = parity::Array<int>;

Nodes to_nodes(const Numbers& given) { return {given.data(), given.data() + given.size()}; }

template <class Length>
std::vector<Edge<Length>> import_edges(const Numbers& tails, const Numbers& heads, nb::handle lengths) {
  std::vector<Edge<Length>> edges;
  for (std::size_t at = 0; Length& length : parity::to_duals<Length>(lengths)) {
    edges.push_back({tails(at), heads(at), std::move(length)}), ++at;
  }
  return edges;
}

template <class Length>
nb::tuple export_tree(Tree<Length> tree) {
  return nb::make_tuple(to_python(tree.weight), to_array(std::move(tree.edges)),
                        to_array(std::move(tree.nodes)), to_array(std::move(tree.branches)));
}

template <class Length>
class Network {
 public:
  Network(int size, Numbers tails, Numbers heads, nb::handle lengths, Numbers terminals, nb::handle pause)
      : graph_(size, import_edges<Length>(tails, heads, lengths), to_nodes(terminals)), meter_([pause] {
          if (PyErr_CheckSignals()) throw nb::python_error();
          pause();
        }) {}

  std::int64_t work() const { return meter_.work(); }

  nb::tuple span(Numbers branches) {
    skeleton_ = std::make_unique<Skeleton<Length>>(graph_, to_nodes(branches), meter_);
    return export_tree(skeleton_->tree(meter_));
  }

  nb::tuple links() const {
    Nodes ends;
    std::vector<Length> lengths;
    for (const auto& [a, b] : skeleton_->links) ends.push_back(a), ends.push_back(b);
    for (const auto& crossing : skeleton_->crossings) lengths.push_back(crossing.key);
    return nb::make_tuple(to_array(std::move(ends)), to_array(std::move(lengths)));
  }

  nb::tuple descend(Numbers branches, int noise, std::uint64_t seed) {
    Random random(seed);
    return export_tree(steiner::descend(graph_, to_nodes(branches), noise, random, meter_));
  }

  void find_triples(int breadth) {
    const Legs<Length> legs = find_legs(*skeleton_, breadth, meter_);
    triples_ = std::make_unique<Triples<Length>>(*skeleton_, legs, breadth, meter_);
  }

  nb::tuple prune(int most, int largest) {
    auto kept = std::exchange(triples_, nullptr)->unrivalled();
    std::vector<int> groups = narrow(*skeleton_, kept, most, largest);
    Nodes corners, centres;
    std::vector<Length> costs;
    for (const auto& triple : kept) {
      for (int place : triple.corners) corners.push_back(skeleton_->row.key[place]);
      centres.push_back(triple.centre), costs.push_back(triple.cost);
    }
    return nb::make_tuple(to_array(std::move(corners)), to_array(std::move(centres)),
                          to_array(std::move(costs)), to_array(std::move(groups)));
  }

  void start_ascent(Node root) { ascent_ = std::make_unique<Ascent<Length>>(graph_, root, meter_); }

  bool ascend(nb::handle goal, std::int64_t limit) {
    ascent_->run(from_python<Length>(goal), limit);
    return ascent_->finished();
  }

  nb::object bound() const { return to_python(ascent_->bound); }

  nb::tuple tight_tree() { return export_tree(graph_.tree_on(ascent_->tight(), meter_)); }

  nb::tuple moats() const {
    Nodes sizes, nodes;
    std::vector<Length> depths;
    for (const auto& moat : ascent_->moats) {
      const auto size = std::ranges::find(moat.depths, Length(0)) - moat.depths.begin();
      sizes.push_back(static_cast<int>(size));
      nodes.insert(nodes.end(), moat.nodes.begin(), moat.nodes.begin() + size);
      depths.insert(depths.end(), moat.depths.begin(), moat.depths.begin() + size);
    }
    return nb::make_tuple(to_array(std::move(sizes)), to_array(std::move(nodes)),
                          to_array(std::move(depths)));
  }

  nb::object anneal(Numbers allowed, Numbers start, nb::handle weight, std::int64_t work,
                    std::int64_t per_node, std::uint64_t seed) {
    const Part part = rough_part(graph_.marks(to_nodes(allowed)), start, weight);
    Annealing annealing(part.graph, part.tree, Random(seed), meter_);
    return to_array(part.originals(annealing.run(std::min(work, per_node * part.graph.size))));
  }

  nb::object dive(Numbers start, nb::handle weight, std::int64_t work, int patience, std::uint64_t seed) {
    Dives dives(rough_part(std::vector<char>(graph_.size, true), start, weight), Random(seed), meter_);
    return to_array(dives.run(work, patience));
  }

 private:
  Part rough_part(const std::vector<char>& inside, const Numbers& start, nb::handle weight) {
    // The start then weighs about 2^40, which leaves room for sums and makes rounding slight.
    const Length whole = from_python<Length>(weight), unit = std::int64_t{1} << 40;
    const Length up = unit / whole + Length(1), down = whole / unit + Length(1);
    const auto rough = [&](const Length& length) {
      if constexpr (std::is_same_v<Length, parity::BigInt>) {
        return nb::cast<Rough>((length * up / down).object());
      } else {
        return static_cast<Rough>(length * up / down);
      }
    };
    return contract(graph_, graph_.within(inside), to_nodes(start), whole, rough, meter_);
  }

  Graph<Length> graph_;
  Meter meter_;
  std::unique_ptr<Skeleton<Length>> skeleton_;
  std::unique_ptr<Triples<Length>> triples_;
  std::unique_ptr<Ascent<Length>> ascent_;
};

template <class Length>
void bind_network(nb::module_& module, const char* name) {
  using N = Network<Length>;
  nb::class_<N>(module, name)
      .def(nb::init<int, Numbers, Numbers, nb::handle, Numbers, nb::handle>())
      .def_prop_ro("work", &N::work)
      .def("span", &N::span)
      .def("links", &N::links)
      .def("descend", &N::descend)
      .def("find_triples", &N::find_triples)
      .def("prune", &N::prune)
      .def("start_ascent", &N::start_ascent)
      .def("ascend", &N::ascend)
      .def_prop_ro("bound", &N::bound)
      .def("tight_tree", &N::tight_tree)
      .def("moats", &N::moats)
      .def("anneal", &N::anneal)
      .def("dive", &N::dive);
}

}  // namespace
}  // namespace steiner

NB_MODULE(_steiner, module) {
  steiner::bind_network<std::int64_t>(module, "Network64");
  steiner::bind_network<parity::BigInt>(module, "Network");
#ifdef __SIZEOF_INT128__
  steiner::bind_network<parity::Int128>(module, "Network128");
#else
  module.attr("Network128") = module.attr("Network");
#endif
}
