// A vector for data by vertex. The search reads it at random, so on a large problem much of the time goes
// into translating addresses, which huge pages save.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace parity {

template <class T>
struct PageAllocator {
  using value_type = T;

  PageAllocator() = default;
  template <class Other>
  PageAllocator(const PageAllocator<Other>&) {}
  bool operator==(const PageAllocator&) const = default;

  T* allocate(std::size_t count) {
    void* memory = ::operator new(count * sizeof(T), alignment(count));
#ifdef MADV_HUGEPAGE
    if (count * sizeof(T) >= kHugePage) madvise(memory, count * sizeof(T), MADV_HUGEPAGE);  // only a hint
#endif
    return static_cast<T*>(memory);
  }

  void deallocate(T* memory, std::size_t count) { ::operator delete(memory, alignment(count)); }

 private:
  static constexpr std::size_t kCacheLine = 64, kHugePage = 1 << 21;

  static std::align_val_t alignment(std::size_t count) {
    return std::align_val_t{count * sizeof(T) >= kHugePage ? kHugePage : kCacheLine};
  }
};

template <class T>
using LargeVector = std::vector<T, PageAllocator<T>>;

// Records in a vector whose numbers are used again.
template <class Record>
struct Pool : LargeVector<Record> {
  std::vector<int> unused;

  int take() {
    if (unused.empty()) {
      this->emplace_back();
      return static_cast<int>(this->size()) - 1;
    }
    const int id = unused.back();
    unused.pop_back();
    return id;
  }

  void give_back(int id) {
    (*this)[id] = Record{};
    unused.push_back(id);
  }
};

}  // namespace parity
