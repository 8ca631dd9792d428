// A vector of plain values that holds its first few in place. Most blossoms and most columns have no more.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

namespace parity {

template <class T>
class ShortVector {
 public:
  ShortVector() = default;
  ShortVector(ShortVector&& other) noexcept { swap(other); }
  ShortVector& operator=(ShortVector&& other) noexcept { return swap(other), *this; }

  void swap(ShortVector& other) noexcept {
    std::swap(heap_, other.heap_), std::swap(local_, other.local_);
    std::swap(size_, other.size_), std::swap(capacity_, other.capacity_);
  }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* begin() { return heap_ ? heap_.get() : local_; }
  const T* begin() const { return heap_ ? heap_.get() : local_; }
  T* end() { return begin() + size_; }
  const T* end() const { return begin() + size_; }
  T& operator[](std::size_t k) { return begin()[k]; }
  T& back() { return end()[-1]; }

  void push_back(T value) {
    if (size_ == capacity_) reserve(2 * std::size_t{capacity_});
    begin()[size_++] = value;
  }

  void pop_back() { --size_; }

  void reserve(std::size_t capacity) {
    if (capacity <= capacity_) return;
    std::unique_ptr<T[]> larger(new T[capacity]);
    std::ranges::copy(*this, larger.get());
    heap_ = std::move(larger);
    capacity_ = static_cast<std::uint32_t>(capacity);
  }

 private:
  static constexpr std::uint32_t kLocalCapacity = std::max<std::size_t>(4, 16 / sizeof(T));

  std::unique_ptr<T[]> heap_;
  std::uint32_t size_ = 0, capacity_ = kLocalCapacity;
  T local_[kLocalCapacity] = {};
};

}  // namespace parity
