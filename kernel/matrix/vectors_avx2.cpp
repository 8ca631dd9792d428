#include "vectors.hpp"

#ifdef PARITY_X86_VECTORS
#include <immintrin.h>

#include <array>

#define PARITY_TARGET __attribute__((target("avx2,bmi,popcnt")))
#include "vectors_x86.hpp"

namespace parity {
namespace {

// Byte k of entry m is the place of the k-th set bit of m.
constexpr auto kSetBits = [] {
  std::array<std::uint64_t, 256> places{};
  for (unsigned mask = 1; mask < 256; ++mask) {
    places[mask] = places[mask & (mask - 1)] << 8 | static_cast<unsigned>(std::countr_zero(mask));
  }
  return places;
}();

// Operators work on 64-bit words, and these functions on 32-bit lanes.
struct Lanes {
  using Register = std::uint64_t __attribute__((vector_size(32)));
  using Raw = __m256i;

  PARITY_TARGET static Register load(const void* p) { return Register(_mm256_loadu_si256((const Raw*)p)); }
  PARITY_TARGET static void store(void* p, Register a) { _mm256_storeu_si256((Raw*)p, Raw(a)); }
  PARITY_TARGET static Register repeat(std::uint32_t a) { return Register(_mm256_set1_epi32(int(a))); }
  PARITY_TARGET static Register add(Register a, Register b) {
    return Register(_mm256_add_epi32(Raw(a), Raw(b)));
  }
  PARITY_TARGET static Register subtract(Register a, Register b) {
    return Register(_mm256_sub_epi32(Raw(a), Raw(b)));
  }
  PARITY_TARGET static Register least(Register a, Register b) {
    return Register(_mm256_min_epu32(Raw(a), Raw(b)));
  }
  PARITY_TARGET static Register multiply_even(Register a, Register b) {
    return Register(_mm256_mul_epu32(Raw(a), Raw(b)));
  }
  PARITY_TARGET static unsigned non_zero_words(Register a) { return _mm256_movemask_pd(__m256d(a != 0)); }
  PARITY_TARGET static unsigned non_zero_lanes(Register a) {
    return 255 ^ _mm256_movemask_ps(__m256(_mm256_cmpeq_epi32(Raw(a), _mm256_setzero_si256())));
  }
  PARITY_TARGET static Register compress(unsigned mask, Register a) {
    const Raw places = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(static_cast<long long>(kSetBits[mask])));
    return Register(_mm256_permutevar8x32_epi32(Raw(a), places));
  }
};

using Loops = X86Loops<Lanes>;

}  // namespace

const VectorLoops kAvx2Loops{"AVX2", Loops::add_bits, Loops::add_residues, Loops::name_bits,
                             Loops::name_residues};

}  // namespace parity
#endif
