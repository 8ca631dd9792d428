// Tests of kernel/matrix that Python cannot reach: each version of the vector loops against plain
// arithmetic, and dense storage against sparse on matrices that cross blocks, strips and threads.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <random>
#include <vector>

#include "../matrix/grid.hpp"
#include "../matrix/prime_fields.hpp"
#include "../matrix/vectors.hpp"
#include "../matrix/word_tableau.hpp"

#define CHECK(condition)                                                         \
  if (!(condition)) {                                                            \
    std::fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition); \
    std::exit(1);                                                                \
  }

namespace parity {
namespace {

std::mt19937_64 generator(1);

std::uint64_t below(std::uint64_t bound) { return generator() % bound; }

// With `extreme`, every product is the largest possible, which would show an overflow.
void test_residues(const VectorLoops& loops, std::uint32_t prime, std::size_t count, bool extreme) {
  const SmallPrimeField field(prime);
  const std::size_t size = 1 + below(300), first = size > 64 ? 64 * below(2) : 0;
  const auto draw = [&] { return extreme ? prime - 1 : static_cast<std::uint32_t>(below(prime)); };
  Grid<std::uint32_t> arrays;
  arrays.reserve(count + 1, size);
  for (std::size_t t = 0; t <= count; ++t) std::generate_n(arrays[t], size, draw);
  std::uint32_t* target = arrays[count];
  std::vector<std::uint64_t> expected(target, target + round_up(size, 64));
  const std::uint64_t unscale = field.inverse(static_cast<std::uint32_t>((std::uint64_t{1} << 32) % prime));
  std::vector<Multiple<std::uint32_t, std::uint32_t>> terms;
  for (std::size_t t = 0; t < count; ++t) {
    terms.push_back({draw(), arrays[t]});
    const std::uint64_t factor = terms[t].factor * unscale % prime;
    for (std::size_t i = first; i < size; ++i) expected[i] = (expected[i] + factor * arrays[t][i]) % prime;
  }
  loops.add_residues(target, first, size, {prime, field.prime_inverse(), terms});
  CHECK(std::equal(expected.begin(), expected.end(), target));
}

void test_patterns(const VectorLoops& loops, std::size_t size, std::uint64_t percent) {
  const std::size_t words = (size + 63) / 64, padded = size + kBlockBytes / sizeof(Vertex);
  Grid<std::uint64_t> bits;
  Grid<std::uint32_t> values;
  bits.reserve(2, words);
  values.reserve(1, size);
  std::vector<Vertex> names(padded), expected, found(padded);
  for (std::size_t i = 0; i < size; ++i) {
    names[i] = static_cast<Vertex>(below(1 << 30));
    if (below(100) >= percent) continue;
    bits[0][i / 64] |= std::uint64_t{1} << i % 64;
    values[0][i] = 1u << below(31);
    expected.push_back(names[i]);
  }
  const auto is_expected = [&](std::size_t count) {
    return std::ranges::equal(std::span(found).first(count), expected);
  };
  CHECK(is_expected(loops.name_bits(bits[0], words, names.data(), found.data())));
  std::ranges::fill(found, -1);
  CHECK(is_expected(loops.name_residues(values[0], size, names.data(), found.data())));

  std::generate_n(bits[1], words, std::ref(generator));
  const std::vector<std::uint64_t> before(bits[1], bits[1] + words);
  loops.add_bits(bits[1], bits[0], words);
  for (std::size_t i = 0; i < words; ++i) CHECK(bits[1][i] == (before[i] ^ bits[0][i]));
}

void test_loops(const VectorLoops& loops) {
  for (std::uint32_t prime : {3u, 251u, 1'000'003u, 1'073'741'789u, 1'431'655'751u, 2'147'483'647u}) {
    for (std::size_t count : {0, 1, 2, 3, 4, 5, 9, 48}) {
      for (bool extreme : {false, true}) test_residues(loops, prime, count, extreme);
    }
  }
  for (std::size_t size : {0, 1, 63, 64, 65, 511, 2048, 16'384, 16'385, 40'000}) {
    for (std::uint64_t percent : {0, 1, 7, 50, 100}) test_patterns(loops, size, percent);
  }
  std::printf("%s loops passed\n", loops.name);
}

struct Case {
  std::uint64_t prime, order;
  std::vector<std::uint64_t> modulus;
  Vertex rows, width;
  std::uint64_t per_column;  // entries, on average
};

// The same random operations on a tableau of each storage.
class Comparison {
 public:
  explicit Comparison(const Case& given) : live_(given.width), next_(given.width) {
    Columns<std::uint64_t> matrix;
    for (Vertex j = 0; j < given.width; ++j) {
      for (Vertex i = 0; i < given.rows; ++i) {
        if (below(given.rows) >= given.per_column) continue;
        matrix.indices.push_back(i);
        matrix.values.push_back(1 + below(given.order - 1));
      }
      matrix.starts.push_back(std::ssize(matrix.indices));
    }
    std::iota(live_.begin(), live_.end(), 0);
    std::ranges::shuffle(live_, generator);
    std::vector<Vertex> order{~0, ~3, ~1};
    order.insert(order.end(), live_.begin(), live_.end());
    for (Storage storage : {Storage::kSparse, Storage::kDense, Storage::kAuto}) {
      tableaux_.push_back(word_tableau(given.prime, given.modulus,
                                       {{given.rows, matrix.starts, matrix.indices}, matrix.values}, order,
                                       storage, [] {}));
    }
  }

  void step() {
    const Vertex v = live_[below(live_.size())];
    std::vector<Vertex> near = sorted_neighbours(*tableaux_[0], v);
    for (auto& tableau : tableaux_) CHECK(sorted_neighbours(*tableau, v) == near);
    const std::uint64_t kind = below(10);
    if (kind < 3 && !near.empty()) {
      const Vertex w = near[below(near.size())];
      for (auto& tableau : tableaux_) tableau->pivot(v, w);
    } else if (kind < 8) {
      std::erase_if(near, [](Vertex) { return below(3) == 0; });
      for (auto& tableau : tableaux_) tableau->add_copy(next_, v, near);
      live_.push_back(next_++);
    } else {
      for (auto& tableau : tableaux_) tableau->drop(v);
      std::erase(live_, v);
    }
  }

  void compare() {
    const Columns<std::uint64_t> expected = tableaux_[0]->to_columns(live_);
    for (auto& tableau : std::span(tableaux_).subspan(1)) {
      const Columns<std::uint64_t> found = tableau->to_columns(live_);
      CHECK(tableau->rank() == tableaux_[0]->rank());
      CHECK(found.starts == expected.starts && found.indices == expected.indices &&
            found.values == expected.values);
    }
  }

 private:
  static std::vector<Vertex> sorted_neighbours(Tableau& tableau, Vertex v) {
    const auto view = tableau.neighbours(v);
    std::vector<Vertex> found(view.begin(), view.end());
    std::ranges::sort(found);
    return found;
  }

  std::vector<std::unique_ptr<WordTableau>> tableaux_;
  std::vector<Vertex> live_;
  Vertex next_;
};

void test_storages() {
  constexpr std::uint64_t kSmall = 2'147'483'647, kLarge = 9'223'372'036'854'775'783;
  const Case cases[] = {
      {2, 2, {}, 130, 520, 60},
      {2, 2, {}, 1900, 2100, 1},
      {2, 2, {}, 500, 2500, 2},
      {3, 3, {}, 70, 300, 3},
      {1'000'003, 1'000'003, {}, 100, 64, 100},
      {kSmall, kSmall, {}, 150, 2000, 150},
      {kLarge, kLarge, {}, 60, 300, 60},
      {2, 4, {1, 1, 1}, 40, 130, 4},
      {2, 1 << 17, {1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1}, 30, 70, 4},
      {1'000'003, 1'000'006'000'009, {1, 0, 1}, 20, 70, 4},
  };
  for (const Case& given : cases) {
    Comparison comparison(given);
    comparison.compare();
    for (int step = 0; step < 400; ++step) comparison.step();
    comparison.compare();
  }
  std::puts("the storages agree");
}

}  // namespace
}  // namespace parity

int main() {
  for (const parity::VectorLoops* loops : parity::supported_loops()) parity::test_loops(*loops);
  parity::test_storages();
}
