// C* as a full array, in which each vertex owns a line: a row or a column.
#pragma once

#include <cstddef>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include "bit_cells.hpp"
#include "shape.hpp"
#include "value_cells.hpp"

namespace parity {

// The lines of each side are numbered from 0 without gaps. The cells offer:
//   append(side)                    adds a line of zeros
//   remove(side, line)              deletes a line; the last takes its number
//   get(side, line, k), fill(...)   read a cell; set a zero cell of a line appended since the last pivot
//   for_each(side, line, visit)     calls visit(k, value) for each non-zero cell
//   name(side, line, names, found)  lists names[k] for those cells
//   pivot(row, column)              returns how many other rows and columns changed
template <class Field>
using Cells = std::conditional_t<std::is_same_v<Field, BinaryField>, BitCells, ValueCells<Field>>;

// Its methods mean what those of SparseMatrix do.
template <class Field>
class DenseMatrix {
 public:
  using Value = typename Field::Value;

  DenseMatrix(const Field& field, Shape room) : cells_(field, room) {}

  void add_vertex(Vertex v, Side side, std::size_t /*capacity*/) {
    if (v >= std::ssize(places_)) places_.resize(v + 1);
    const std::size_t line = shape_[side]++, padded = line + 1 + kBlockBytes / sizeof(Vertex);
    places_[v] = {side, line};
    if (owners_[side].size() < padded) owners_[side].resize(padded);
    if (found_.size() < padded) found_.resize(padded);
    owners_[side][line] = v;
    cells_.append(side);
  }

  void insert(Vertex u, Vertex v, Value value) {
    cells_.fill(places_[u].side, places_[u].line, places_[v].line, value);
  }

  std::span<const Vertex> neighbours(Vertex v) {
    const auto [side, line] = places_[v];
    return {found_.data(), cells_.name(side, line, owners_[opposite(side)].data(), found_.data())};
  }

  Value entry(Vertex u, Vertex v) { return cells_.get(places_[u].side, places_[u].line, places_[v].line); }
  bool adjacent(Vertex u, Vertex v) { return entry(u, v) != 0; }

  template <class Visit>
  void for_each_entry(Vertex v, Visit visit) {
    const auto [side, line] = places_[v];
    const Vertex* owners = owners_[opposite(side)].data();
    cells_.for_each(side, line, [&](std::size_t k, Value value) { visit(owners[k], value); });
  }

  Shape pivot(Vertex row, Vertex column) {
    if (!adjacent(row, column)) throw std::domain_error("the pivot is zero");
    const std::size_t i = places_[row].line, j = places_[column].line;
    std::swap(places_[row], places_[column]);
    std::swap(owners_[kRow][i], owners_[kColumn][j]);
    return cells_.pivot(i, j);
  }

  void add_copy(Vertex copy, Vertex source, std::span<const Vertex> kept) {
    std::vector<std::pair<Vertex, Value>> entries;
    entries.reserve(kept.size());
    for (Vertex w : kept) entries.emplace_back(w, entry(source, w));
    add_vertex(copy, places_[source].side, kept.size());
    for (const auto& [w, value] : entries) {
      if (value) insert(copy, w, value);
    }
  }

  void drop(Vertex v) {
    const auto [side, line] = places_[v];
    const Vertex last = owners_[side][line] = owners_[side][--shape_[side]];
    places_[last].line = line;
    cells_.remove(side, line);
  }

 private:
  struct Place {
    Side side;
    std::size_t line;
  };

  Cells<Field> cells_;
  Shape shape_{};
  std::vector<Place> places_;
  std::vector<Vertex> owners_[2], found_;  // padded by a block
};

}  // namespace parity
