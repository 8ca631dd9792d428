// A growing two-dimensional array, laid out for vector instructions.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>
#include <utility>

#include "vectors.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace parity {

// A walk down a column touches a new page at each step, unless the pages are huge. This is only a hint.
inline void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = 1 << 21;
  if (std::align(kHugePage, kHugePage, memory, bytes))
    madvise(memory, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

// Rows start on cache lines, and are padded with zeros to whole blocks. New cells are zero.
template <class T>
class Grid {
 public:
  T* operator[](std::size_t row) { return cells_.get() + row * stride_; }

  // Makes room for at least this many rows and columns, keeping the contents.
  void reserve(std::size_t rows, std::size_t columns) {
    if (cells_ && rows <= rows_ && columns <= columns_) return;
    Grid larger;
    larger.rows_ = grown(rows_, rows);
    larger.columns_ = round_up(grown(columns_, columns), kBlockBytes / sizeof(T));
    // An odd number of cache lines spreads a column over all the sets of the cache.
    larger.stride_ = larger.columns_ + kLineBytes / sizeof(T);
    const std::size_t size = larger.rows_ * larger.stride_;
    larger.cells_.reset(static_cast<T*>(::operator new(size * sizeof(T), std::align_val_t{kLineBytes})));
    prefer_huge_pages(larger[0], size * sizeof(T));
    std::uninitialized_fill_n(larger[0], size, T{0});
    for (std::size_t row = 0; row < rows_; ++row) std::copy_n((*this)[row], columns_, larger[row]);
    *this = std::move(larger);
  }

 private:
  static constexpr std::size_t kLineBytes = 64;
  struct Free {
    void operator()(T* cells) const { ::operator delete(cells, std::align_val_t{kLineBytes}); }
  };

  static std::size_t grown(std::size_t size, std::size_t needed) {
    return needed <= size ? size : std::max(needed + needed / 8, size + size / 3);
  }

  std::unique_ptr<T, Free> cells_;
  std::size_t rows_ = 0, columns_ = 0, stride_ = 0;
};

}  // namespace parity
