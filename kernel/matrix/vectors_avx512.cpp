#include "vectors.hpp"

#ifdef PARITY_X86_VECTORS
#include <immintrin.h>

#define PARITY_TARGET __attribute__((target("avx512f,bmi,popcnt")))
#include "vectors_x86.hpp"

namespace parity {
namespace {

// Operators work on 64-bit words, and these functions on 32-bit lanes. Full masks stand where GCC 12 warns
// falsely about the plain intrinsic.
struct Lanes {
  using Register = std::uint64_t __attribute__((vector_size(64)));
  using Raw = __m512i;

  PARITY_TARGET static Register load(const void* p) { return Register(_mm512_loadu_si512(p)); }
  PARITY_TARGET static void store(void* p, Register a) { _mm512_storeu_si512(p, Raw(a)); }
  PARITY_TARGET static Register repeat(std::uint32_t a) { return Register(_mm512_set1_epi32(int(a))); }
  PARITY_TARGET static Register add(Register a, Register b) {
    return Register(_mm512_add_epi32(Raw(a), Raw(b)));
  }
  PARITY_TARGET static Register subtract(Register a, Register b) {
    return Register(_mm512_sub_epi32(Raw(a), Raw(b)));
  }
  PARITY_TARGET static Register least(Register a, Register b) {
    return Register(_mm512_maskz_min_epu32(0xffff, Raw(a), Raw(b)));
  }
  PARITY_TARGET static Register multiply_even(Register a, Register b) {
    return Register(_mm512_maskz_mul_epu32(0xff, Raw(a), Raw(b)));
  }
  PARITY_TARGET static unsigned non_zero_words(Register a) { return _mm512_test_epi64_mask(Raw(a), Raw(a)); }
  PARITY_TARGET static unsigned non_zero_lanes(Register a) { return _mm512_test_epi32_mask(Raw(a), Raw(a)); }
  PARITY_TARGET static Register compress(unsigned mask, Register a) {
    return Register(_mm512_maskz_compress_epi32(static_cast<__mmask16>(mask), Raw(a)));
  }
};

using Loops = X86Loops<Lanes>;

}  // namespace

const VectorLoops kAvx512Loops{"AVX-512", Loops::add_bits, Loops::add_residues, Loops::name_bits,
                               Loops::name_residues};

}  // namespace parity
#endif
