// A vector of plain values that holds its first few in place. Most blossoms and most columns have no more.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace parity {

template <class T>
class ShortVector {
 public:
  ShortVector() = default;
  ShortVector(ShortVector&& other) noexcept { swap(other); }
  ShortVector& operator=(ShortVector&& other) noexcept { return swap(other), *this; }

  ~ShortVector() {
    if (!is_local()) delete[] data_;
  }

  void swap(ShortVector& other) noexcept {
    std::swap(data_, other.data_), std::swap(local_, other.local_);
    std::swap(size_, other.size_), std::swap(capacity_, other.capacity_);
    if (is_local()) data_ = local_;
    if (other.is_local()) other.data_ = other.local_;
  }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* begin() { return data_; }
  const T* begin() const { return data_; }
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
    T* const larger = new T[capacity];
    std::ranges::copy(*this, larger);
    if (!is_local()) delete[] data_;
    data_ = larger;
    capacity_ = static_cast<std::uint32_t>(capacity);
  }

 private:
  static constexpr std::uint32_t kLocalCapacity = std::max<std::size_t>(4, 16 / sizeof(T));

  bool is_local() const { return capacity_ == kLocalCapacity; }

  T* data_ = local_;
  std::uint32_t size_ = 0, capacity_ = kLocalCapacity;
  T local_[kLocalCapacity] = {};
};

}  // namespace parity
