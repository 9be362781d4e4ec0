//===- Buffer.h - An array whose growth can fail ----------------*- C++ -*-===//
//
// This library goes into users' programs without the C++ library and without exceptions, so it
// cannot use std::vector.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_CORE_BUFFER_H
#define XMILEC_RUNTIME_CORE_BUFFER_H

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>
#include <utility>

namespace xmilec::runtime {

/// Items are moved as bytes, so none may point into itself. They are aligned for any vector.
template <class T> class Buffer {
public:
  Buffer() = default;
  Buffer(Buffer &&Other) { swap(Other); }
  Buffer &operator=(Buffer &&Other) {
    swap(Other);
    return *this;
  }
  ~Buffer() {
    clear();
    std::free(Items);
  }

  int64_t size() const { return Size; }
  bool empty() const { return Size == 0; }
  T *data() { return Items; }
  const T *data() const { return Items; }
  T *begin() { return Items; }
  T *end() { return Items + Size; }
  const T *begin() const { return Items; }
  const T *end() const { return Items + Size; }
  T &operator[](int64_t I) { return Items[I]; }
  const T &operator[](int64_t I) const { return Items[I]; }
  T &back() { return Items[Size - 1]; }

  /// This and all that can grow return false, and change nothing, if memory runs out.
  [[nodiscard]] bool reserve(int64_t Count) { return Count <= Capacity || grow(Count); }

  /// New items are zero.
  [[nodiscard]] bool resize(int64_t Count) {
    if (!reserve(Count))
      return false;
    truncate(Count);
    for (int64_t I = Size; I < Count; ++I)
      new (Items + I) T();
    Size = Count;
    return true;
  }

  [[nodiscard]] bool push(T Item) {
    if (!reserve(Size + 1))
      return false;
    new (Items + Size++) T(std::move(Item));
    return true;
  }

  /// Only for items that can be copied as bytes.
  [[nodiscard]] bool append(const T *Source, int64_t Count) {
    if (!reserve(Size + Count))
      return false;
    if (Count > 0)
      std::memcpy(Items + Size, Source, Count * sizeof(T));
    Size += Count;
    return true;
  }

  [[nodiscard]] bool assign(const T *Source, int64_t Count) {
    if (!reserve(Count))
      return false;
    clear();
    return append(Source, Count);
  }

  /// Count copies of one item, in place of what was there.
  [[nodiscard]] bool fill(int64_t Count, const T &Item) {
    if (!reserve(Count))
      return false;
    clear();
    for (int64_t I = 0; I < Count; ++I)
      new (Items + I) T(Item);
    Size = Count;
    return true;
  }

  /// Both keep the memory.
  void truncate(int64_t Count) {
    while (Size > Count)
      Items[--Size].~T();
  }
  void clear() { truncate(0); }

  void swap(Buffer &Other) {
    std::swap(Items, Other.Items);
    std::swap(Size, Other.Size);
    std::swap(Capacity, Other.Capacity);
  }

private:
  [[gnu::noinline]] bool grow(int64_t Count) {
    constexpr size_t Alignment = 64;
    if (Count > int64_t(INT64_MAX / 4 / sizeof(T)))
      return false;
    int64_t Wanted = Count > Capacity + Capacity / 2 ? Count : Capacity + Capacity / 2;
    size_t Bytes = (Wanted * sizeof(T) + Alignment - 1) / Alignment * Alignment;
    void *Memory = std::aligned_alloc(Alignment, Bytes);
    if (!Memory)
      return false;
    if (Size > 0)
      std::memcpy(Memory, static_cast<void *>(Items), Size * sizeof(T));
    std::free(Items);
    Items = static_cast<T *>(Memory);
    Capacity = Bytes / sizeof(T);
    return true;
  }

  T *Items = nullptr;
  int64_t Size = 0;
  int64_t Capacity = 0;
};

/// `new` and `delete`, without the C++ library. Null if memory runs out.
template <class T> T *allocate() {
  void *Memory = std::malloc(sizeof(T));
  return Memory ? new (Memory) T() : nullptr;
}

template <class T> void release(T *Object) {
  if (Object)
    Object->~T();
  std::free(Object);
}

} // namespace xmilec::runtime

#endif
