// Prices for the rows, from the pattern of the matrix alone.
//
// If the entries were generic, columns would be independent when each can be given a row of its own. So rows
// and columns bid for partners: a column pairs with one of its rows, or with its mate, which leaves the line
// out. The prices only guide the first split of the weights, so the bidding stops once it no longer pays.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <numeric>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "../duals.hpp"
#include "../matrix/columns.hpp"
#include "../pages.hpp"

namespace parity {

template <class Dual>
class Auction {
 public:
  // A row may stay alone at the price `ceiling`, if there is one.
  Auction(const Pattern& pattern, std::span<const Dual> weights, const std::optional<Dual>& ceiling)
      : pattern_(pattern),
        weights_(weights),
        ceiling_(ceiling),
        width_(pattern.width()),
        nodes_(width_ + pattern.rows) {
    list_columns_by_row();
    for (Vertex v = 0; v < width_; ++v) nodes_[v] = {-(weights[v / 2] / 2), mate(v)};
    if (width_) {
      spread_ = *std::max_element(weights.begin(), weights.end()) -
                *std::min_element(weights.begin(), weights.end());
    }
    for (Vertex row = width_; row < std::ssize(nodes_); ++row) {
      if (columns_in(row).empty()) continue;
      nodes_[row].y = collect_offers(row).value;
      bidders_.push_back(row);
    }
  }

  void run(const Poll& poll) {
    const std::int64_t reward = 2000;
    const std::int64_t most = 8 * std::ssize(nodes_);
    std::int64_t bids = 0;
    for (credit_ = most; !bidders_.empty() && credit_ > 0; bidders_.pop_front()) {
      if (++bids % 4096 == 0) poll();
      if (const Vertex x = bidders_.front(); nodes_[x].partner == kNone && bid(x))
        credit_ = std::min(most, credit_ + reward);
    }
  }

  // The highest price of a row of this column.
  Dual price_of(Vertex column) const {
    const auto rows = pattern_.rows_in(column);
    if (rows.empty()) return -nodes_[column].y;
    Dual top = nodes_[width_ + rows[0]].y;
    for (Vertex row : rows) top = std::max(top, nodes_[width_ + row].y);
    return top;
  }

  bool has_row(Vertex column) const { return nodes_[column].partner >= width_; }

 private:
  static constexpr Vertex kGround = -2;  // the partner of any number of rows

  struct Node {
    Dual y = 0;
    Vertex partner = kNone;
    int height = 0;
  };
  struct Offer {
    Dual value;
    int height;
    Vertex from;
    bool operator<(const Offer& other) const {
      return value < other.value || (value == other.value && height < other.height);
    }
  };

  void list_columns_by_row() {
    row_starts_.assign(pattern_.rows + 2, 0);
    for (Vertex row : pattern_.indices) ++row_starts_[row + 2];
    std::partial_sum(row_starts_.begin(), row_starts_.end(), row_starts_.begin());
    row_columns_.resize(pattern_.indices.size());
    for (Vertex v = 0; v < width_; ++v) {
      for (Vertex row : pattern_.rows_in(v)) row_columns_[row_starts_[row + 1]++] = v;
    }
  }

  std::span<const Vertex> columns_in(Vertex node) const {
    const Vertex* all = row_columns_.data();
    return {all + row_starts_[node - width_], all + row_starts_[node - width_ + 1]};
  }

  const Offer& collect_offers(Vertex x) {
    int count = 0;
    const auto consider = [&](Offer offer) {
      if (count++ > 1 && !(offer < second_)) return;
      second_ = std::move(offer);
      if (count == 1 || second_ < best_) std::swap(best_, second_);
    };
    const auto consider_node = [&](Vertex z, const Dual& cost) {
      consider({cost - nodes_[z].y, nodes_[z].partner == kNone ? -1 : nodes_[z].height, z});
    };
    if (x < width_) {
      for (Vertex row : pattern_.rows_in(x)) consider_node(width_ + row, 0);
      consider_node(mate(x), -weights_[x / 2]);
    } else {
      for (Vertex v : columns_in(x)) consider_node(v, 0);
      if (ceiling_) consider({*ceiling_, -1, kGround});
    }
    if (count == 1) second_ = {best_.value + spread_, best_.height, kNone};
    credit_ -= count;
    return best_;
  }

  // Returns whether nobody lost a partner.
  bool bid(Vertex x) {
    const Vertex z = nodes_[x].partner = collect_offers(x).from;
    nodes_[x].y = best_.value;
    if (z == kGround) return true;
    const Vertex loser = std::exchange(nodes_[z].partner, x);
    if (loser < 0) return true;
    const Dual margin = second_.value - best_.value;
    nodes_[x].y = stored(second_.value);
    nodes_[z].y = stored<Dual>(nodes_[z].y - margin);
    nodes_[z].height = margin == 0 ? second_.height + 1 : 0;
    nodes_[loser].partner = kNone;
    bidders_.push_back(loser);
    return false;
  }

  const Pattern& pattern_;
  std::span<const Dual> weights_;
  std::optional<Dual> ceiling_;
  Vertex width_;
  LargeVector<Node> nodes_;  // the columns, then the rows
  std::vector<std::int64_t> row_starts_;
  std::vector<Vertex> row_columns_;
  std::deque<Vertex> bidders_;
  Dual spread_ = 0;
  Offer best_, second_;
  std::int64_t credit_ = 0;
};

}  // namespace parity
