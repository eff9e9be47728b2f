// Keeps small blocks for reuse. A third of an analysis would otherwise go to making and dropping numbers.
#pragma once

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <new>

namespace ellcone::cli {

/// Every block is malloc's own, so one whose size is not known can go straight to free().
class BlockCache {
 public:
  /// Null if there is no memory.
  void* take(std::size_t size) {
    if (size > largest) return std::malloc(size);
    Spare*& list = lists_[class_of(size)];
    if (list == nullptr) return std::malloc(16 * class_of(size) + 8);
    Spare* const block = list;
    list = block->next;
    --count_;
    return block;
  }

  /// `size` is the one that the block was taken with.
  void give(void* block, std::size_t size) {
    if (size > largest || block == nullptr || count_ == most_kept) return std::free(block);
    ++count_;
    Spare*& list = lists_[class_of(size)];
    list = new (block) Spare{list};
  }

  void* resize(void* block, std::size_t old_size, std::size_t size) {
    if (std::min(old_size, size) > largest) return std::realloc(block, size);
    if (class_of(old_size) == class_of(size)) return block;
    void* const moved = take(size);
    if (moved == nullptr) return nullptr;
    std::memcpy(moved, block, std::min(old_size, size));
    give(block, old_size);
    return moved;
  }

 private:
  struct Spare {
    Spare* next;
  };
  /// Class k holds 16 k + 8 bytes, which are the sizes that malloc hands out anyway.
  static constexpr std::size_t classes = 33;
  static constexpr std::size_t largest = 16 * (classes - 1) + 8;
  static constexpr std::size_t class_of(std::size_t size) {
    return std::max<std::size_t>((size + 7) / 16, 1);
  }

  /// What is kept can serve no other size.
  static constexpr std::size_t most_kept = 1 << 18;

  std::array<Spare*, classes> lists_{};
  std::size_t count_ = 0;
};

}  // namespace ellcone::cli
