// Potentials for the rows, from the pattern of the matrix alone.
//
// If the entries were generic, columns would be independent when each can be given a row of its own. So rows
// and columns bid for partners: a column pairs with one of its rows, or with its mate, which leaves the line
// out. The potentials only guide the first split of the weights, so the bidding stops once it no longer pays.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "../duals.hpp"
#include "../matrix/columns.hpp"
#include "../pages.hpp"

namespace parity {

template <class Dual>
struct Terms {
  std::vector<Dual> weights;    // by line
  Vertex chain;                 // the columns from here on need no mate
  std::optional<Dual> ceiling;  // a row may stay alone at this potential
  std::vector<Dual> guesses;    // by row, or none: the potentials to start from
};

template <class Dual>
class Auction {
 public:
  Auction(const Pattern& pattern, const Terms<Dual>& terms, const Poll& poll)
      : pattern_(pattern),
        weights_(terms.weights),
        chain_(terms.chain),
        ceiling_(terms.ceiling),
        poll_(poll),
        width_(pattern.width()),
        nodes_(width_ + pattern.rows) {
    list_columns_by_row();
    for (Vertex row = 0; row < std::ssize(terms.guesses); ++row) nodes_[width_ + row].y = terms.guesses[row];
    if (width_) {
      spread_ = *std::max_element(weights_.begin(), weights_.end()) -
                *std::min_element(weights_.begin(), weights_.end());
    }
    if (const std::size_t left = hold_sale(0); left > 2) scale(left);
  }

  // The potential of an even column, at which both columns of its line are equally far above their rows.
  Dual share_of(Vertex v) const {
    return half<Dual>(weights_[v / 2] + top_potential(v) - top_potential(v + 1));
  }

  bool has_row(Vertex column) const { return nodes_[column].partner >= width_; }

 private:
  static constexpr int kShrink = 8, kMostSales = 10;
  // A sale may read this many entries for each node, and earns more with each pair that it adds.
  static constexpr std::int64_t kCredit = 8, kReward = 2000;
  static constexpr Vertex kGround = -2;  // the partner of any number of nodes

  // The y of two partners add up to the cost of their pairing, and those of two others to at most that.
  struct Node {
    Dual y = 0;
    Vertex partner = kNone;
    int height = 0;  // among equal offers, a guess at the number of bids from here to a free partner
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

  Dual weight_alone(Vertex single) const { return single % 2 ? Dual(0) : weights_[single / 2]; }

  // The highest potential of a row of this column.
  Dual top_potential(Vertex column) const {
    const auto rows = pattern_.rows_in(column);
    if (rows.empty()) return -nodes_[column].y;
    Dual top = nodes_[width_ + rows[0]].y;
    for (Vertex row : rows) top = std::max(top, nodes_[width_ + row].y);
    return top;
  }

  // Small bids may have stalled the first sale. Forced raises, which shrink from sale to sale, end such a
  // war.
  void scale(std::size_t left) {
    LargeVector<Node> first = nodes_;
    Dual raise = spread_ / kShrink;
    for (int sale = 0; sale < kMostSales && 0 < raise; ++sale, raise = raise / kShrink) hold_sale(raise);
    if (hold_sale(0) >= left) nodes_ = std::move(first);
  }

  // Starts from the potentials as they are, with no line taken. Returns how many are left without a partner.
  std::size_t hold_sale(const Dual& raise) {
    for (Vertex v = chain_; v < width_; ++v) nodes_[v] = {-weight_alone(v), kGround};
    for (Vertex v = 0; v < chain_; v += 2) {
      const Dual share = stored(share_of(v));
      nodes_[v] = {-share, v + 1};
      nodes_[v + 1] = {share - weights_[v / 2], v};
    }
    std::deque<Vertex> bidders;
    for (Vertex row = width_; row < std::ssize(nodes_); ++row) {
      if (columns_in(row).empty()) continue;
      nodes_[row] = {best_offers(row).first.value};
      bidders.push_back(row);
    }
    const std::int64_t most = kCredit * std::ssize(nodes_);
    std::int64_t bids = 0;
    for (credit_ = most; !bidders.empty() && credit_ > 0; bidders.pop_front()) {
      if (++bids % 4096 == 0) poll_();
      if (nodes_[bidders.front()].partner != kNone) continue;
      if (const Vertex loser = bid(bidders.front(), raise); loser >= 0) {
        bidders.push_back(loser);
      } else {
        credit_ = std::min(most, credit_ + kReward);
      }
    }
    return bidders.size();
  }

  // The best and the second best.
  std::pair<Offer, Offer> best_offers(Vertex x) {
    const auto offer_of = [&](Vertex z, const Dual& cost) {
      return Offer{cost - nodes_[z].y, nodes_[z].partner < 0 ? -1 : nodes_[z].height, z};
    };
    const bool is_column = x < width_;
    auto others = is_column ? pattern_.rows_in(x) : columns_in(x);
    credit_ -= std::ssize(others) + 1;
    Offer best = x < chain_  ? offer_of(mate(x), -weights_[x / 2])
                 : is_column ? Offer{-weight_alone(x), -1, kGround}
                 : ceiling_  ? Offer{*ceiling_, -1, kGround}
                             : offer_of(others[0], 0);
    if (!is_column && !ceiling_) others = others.subspan(1);
    Offer second{best.value + spread_ + 1, best.height, kNone};
    for (Vertex z : others) {
      Offer offer = offer_of(is_column ? width_ + z : z, 0);
      if (!(offer < second)) continue;
      second = std::move(offer);
      if (second < best) std::swap(best, second);
    }
    return {best, second};
  }

  // Takes the best offer, and outbids its holder by as much as makes it no better than the second. Returns
  // that holder, or a negative number.
  Vertex bid(Vertex x, const Dual& raise) {
    const auto [best, second] = best_offers(x);
    const Vertex z = best.from, loser = z == kGround ? kNone : std::exchange(nodes_[z].partner, x);
    nodes_[x].partner = z;
    nodes_[x].y = best.value;
    if (loser < 0) return loser;
    const Dual margin = std::min(second.value - best.value, spread_ + 1) + raise;
    nodes_[x].y = stored<Dual>(best.value + margin);
    nodes_[z].y = stored<Dual>(nodes_[z].y - margin);
    nodes_[z].height = margin == 0 ? second.height + 1 : 0;
    nodes_[loser].partner = kNone;
    return loser;
  }

  const Pattern& pattern_;
  std::span<const Dual> weights_;
  Vertex chain_;
  std::optional<Dual> ceiling_;
  const Poll& poll_;
  Vertex width_;
  LargeVector<Node> nodes_;  // the columns, then the rows
  std::vector<std::int64_t> row_starts_;
  std::vector<Vertex> row_columns_;
  Dual spread_ = 0;
  std::int64_t credit_ = 0;  // the entries that may still be read
};

}  // namespace parity
