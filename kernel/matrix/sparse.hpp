// C* as lists of non-zero entries, both by rows and by columns.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include "../pages.hpp"
#include "../short_vector.hpp"
#include "links.hpp"
#include "prime_fields.hpp"
#include "shape.hpp"

namespace parity {

// An entry is in the lists of both its ends, and each knows its place in the other, so it is deleted in
// constant time. Its value is kept with the column. The rows are the vertices in the base.
template <class Field>
class SparseMatrix {
 public:
  using Value = typename Field::Value;

  SparseMatrix(const Field& field, Vertex vertices) : field_(field) {
    links_.reserve(vertices + vertices / 2);  // room for buds and tips
    resize(vertices);
  }

  std::span<const Vertex> neighbours(Vertex v) { return links_[v].view(); }
  bool adjacent(Vertex u, Vertex v) { return find(u, v) != kAbsent; }
  Value entry(Vertex u, Vertex v) { return value(u, find(u, v)); }  // they must be adjacent

  // Gives the unused vertex v its side, and room for `capacity` entries.
  void add_vertex(Vertex v, Side side, std::size_t capacity) {
    if (v >= std::ssize(links_)) resize(v + 1);
    in_base_[v] = side == kRow;
    links_[v].reserve(static_cast<std::int32_t>(capacity));
    if constexpr (kHasValues) {
      if (side == kColumn) values_[v].reserve(capacity);
    }
  }

  // Adds a non-zero entry between u and v, which are on different sides and have none.
  void insert(Vertex u, Vertex v, Value value) {
    if constexpr (kHasValues) values_[in_base(u) ? v : u].push_back(std::move(value));
    Links &of_u = links_[u], &of_v = links_[v];
    of_u.push(v, of_v.size());
    of_v.push(u, of_u.size() - 1);
  }

  // Calls visit(neighbour, value) for each entry of v.
  template <class Visit>
  void for_each_entry(Vertex v, Visit visit) {
    const auto ends = neighbours(v);
    [[maybe_unused]] const std::int32_t* twins = links_[v].twins();
    [[maybe_unused]] const bool is_row = in_base(v);
    for (std::size_t k = 0; k < ends.size(); ++k) {
      if constexpr (kHasValues) {
        visit(ends[k], is_row ? values_[ends[k]][twins[k]] : values_[v][k]);
      } else {
        visit(ends[k], true);
      }
    }
  }

  // Returns how many other rows and columns changed.
  Shape pivot(Vertex row, Vertex column) {
    const std::int32_t at = find(column, row);
    if (at == kAbsent) throw std::domain_error("the pivot is zero");
    const Value inverse = field_.inverse(value(column, at));
    erase(column, at);
    const Shape changed{neighbours(column).size(), neighbours(row).size()};
    scale(column, field_.negate(inverse));
    add_outer_product(row, column);
    scale(row, inverse);

    std::swap(links_[row], links_[column]);
    if constexpr (kHasValues) std::swap(values_[row], values_[column]);
    for (Vertex v : {row, column}) {
      in_base_[v] = !in_base_[v];
      Links& links = links_[v];
      for (std::int32_t k = 0; k < links.size(); ++k) links_[links.ends()[k]].ends()[links.twins()[k]] = v;
    }
    insert(row, column, inverse);
    return changed;
  }

  void add_copy(Vertex copy, Vertex source, std::span<const Vertex> kept) {
    wanted_.assign(kept.begin(), kept.end());  // `kept` may be a view of a list
    add_vertex(copy, in_base(source) ? kRow : kColumn, wanted_.size());
    if (wanted_.size() <= kFewEntries) {
      for (Vertex w : wanted_) {
        const std::int32_t at = find(source, w);
        if (at != kAbsent && !adjacent(copy, w)) insert(copy, w, value(source, at));
      }
      return;
    }
    mark(source);
    for (Vertex w : wanted_) {
      if (slots_[w] != kAbsent) insert(copy, w, value(source, std::exchange(slots_[w], kAbsent)));
    }
    unmark(source);
  }

  void drop(Vertex v) {
    while (links_[v].size()) erase(v, links_[v].size() - 1);
    links_[v] = {};
    if constexpr (kHasValues) values_[v] = Values();
  }

 private:
  using Values = std::conditional_t<std::is_integral_v<Value>, ShortVector<Value>, std::vector<Value>>;

  static constexpr bool kHasValues = !std::is_same_v<Field, BinaryField>;
  static constexpr std::int32_t kAbsent = -1, kLookAhead = 4;
  static constexpr std::size_t kFewEntries =
      2;  // these are looked up, which spares a pass over a long source

  bool in_base(Vertex v) const { return in_base_[v]; }

  void resize(Vertex vertices) {
    links_.resize(vertices);
    in_base_.resize(vertices);
    slots_.resize(vertices, kAbsent);
    if constexpr (kHasValues) values_.resize(vertices);
  }

  // The place of v in u's list. Only the shorter list is read.
  std::int32_t find(Vertex u, Vertex v) {
    const bool from_u = links_[u].size() <= links_[v].size();
    const auto list = neighbours(from_u ? u : v);
    const auto found = std::ranges::find(list, from_u ? v : u);
    if (found == list.end()) return kAbsent;
    const auto k = static_cast<std::int32_t>(found - list.begin());
    return from_u ? k : links_[v].twins()[k];
  }

  decltype(auto) value([[maybe_unused]] Vertex v, [[maybe_unused]] std::int32_t k) {
    if constexpr (kHasValues) {
      return in_base(v) ? values_[links_[v].ends()[k]][links_[v].twins()[k]] : values_[v][k];
    } else {
      return true;
    }
  }

  void erase(Vertex v, std::int32_t k) {
    erase_half(links_[v].ends()[k], links_[v].twins()[k]);
    erase_half(v, k);
  }

  // The last entry of v's list takes the place k.
  void erase_half(Vertex v, std::int32_t k) {
    Links& links = links_[v];
    const std::int32_t last = links.size() - 1;
    if (k != last) {
      const Vertex end = links.ends()[k] = links.ends()[last];
      const std::int32_t twin = links.twins()[k] = links.twins()[last];
      links_[end].twins()[twin] = k;
    }
    links.pop();
    if constexpr (kHasValues) {
      if (in_base(v)) return;
      std::swap(values_[v][k], values_[v].back());
      values_[v].pop_back();
    }
  }

  void scale([[maybe_unused]] Vertex v, [[maybe_unused]] const Value& by) {
    if constexpr (kHasValues) {
      if constexpr (std::is_integral_v<Value>) {
        if (by == field_.one()) return;
      }
      const auto factor = field_.prepare(by);
      for (std::int32_t k = 0; k < links_[v].size(); ++k) {
        Value& entry = value(v, k);
        entry = field_.multiply(factor, entry);
      }
    }
  }

  void mark(Vertex v) {
    std::int32_t k = 0;
    for (Vertex w : neighbours(v)) slots_[w] = k++;
  }

  void unmark(Vertex v) {
    for (Vertex w : neighbours(v)) slots_[w] = kAbsent;
  }

  // Whether the lists of u's neighbours are shorter in all than those of v's.
  bool has_lighter_neighbours(Vertex u, Vertex v) {
    const auto of_u = neighbours(u), of_v = neighbours(v);
    std::size_t i = 0, j = 0;
    for (std::int64_t lead = 0;;) {
      if (lead <= 0) {
        if (i == of_u.size()) return true;
        lead += links_[of_u[i++]].size();
      } else {
        if (j == of_v.size()) return false;
        lead -= links_[of_v[j++]].size();
      }
    }
  }

  // Adds C[u, x] C[v, w] to C[x, w] for all neighbours x of u and w of v, which are not adjacent. It reads
  // the lists of one side only, the shorter ones.
  void add_outer_product(Vertex u, Vertex v) {
    if (!links_[u].size() || !links_[v].size()) return;
    if (!has_lighter_neighbours(u, v)) std::swap(u, v);
    terms_.clear();
    for_each_entry(v, [&](Vertex w, const Value& entry) { terms_.push_back({w, kAbsent, entry}); });
    mark(v);
    const auto others = neighbours(u);
    for (std::int32_t k = 0; k < std::ssize(others); ++k) {
      if (k + kLookAhead < std::ssize(others)) links_[others[k + kLookAhead]].prefetch();
      add_terms(others[k], field_.prepare(value(u, k)));
    }
    unmark(v);
  }

  void add_terms(Vertex x, const typename Field::Factor& factor) {
    Links& links = links_[x];
    for (std::int32_t k = links.size(); k--;) {
      const std::int32_t slot = slots_[links.ends()[k]];
      if (slot == kAbsent) continue;
      terms_[slot].added_to = x;
      if constexpr (kHasValues) {
        Value& entry = value(x, k);
        entry = field_.add_product(entry, factor, terms_[slot].value);
        if (!field_.is_zero(entry)) continue;
      }
      erase(x, k);
    }
    for (const Term& term : terms_) {
      if (term.added_to != x) insert(x, term.end, field_.multiply(factor, term.value));
    }
  }

  struct Term {
    Vertex end, added_to;
    Value value;
  };

  Field field_;
  LargeVector<Links> links_;
  LargeVector<Values> values_;
  std::vector<Vertex> wanted_;
  std::vector<std::uint8_t> in_base_;
  std::vector<std::int32_t> slots_;  // each vertex's place in the marked list; kAbsent between operations
  std::vector<Term> terms_;
};

}  // namespace parity
