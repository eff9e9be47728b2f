// The program's memory: C++ and GMP share a cache of small blocks, over a heap in huge pages. The library
// leaves such choices to the program that links it.
#include <gmp.h>
#include <malloc.h>
#include <pthread.h>
#include <sys/mman.h>

#include <cstdint>

#include "cli/block_cache.hpp"

namespace ellcone::cli {
namespace {

constinit thread_local BlockCache cache;

/// GMP has no way to pass on a failure.
void* or_abort(void* block) {
  if (block == nullptr) std::abort();
  return block;
}

/// In a virtual machine, one page fault can cost as much as clearing a tenth of a huge page. So move the top
/// of the heap on to a huge page that this process has not touched. If any of it fails, only speed is lost.
void start_fresh_heap() {
  cache = {};
#ifdef __GLIBC__
  constexpr int huge_page = 2 << 20;
  constexpr int reserved = 128 << 20;
  constexpr int usual_padding = 128 << 10;
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 2 * reserved);
  mallopt(M_TOP_PAD, reserved);
  // Larger than a new heap, so that it grows by the padding.
  constexpr std::size_t probe = 256 << 10;
  void* const top = std::malloc(probe);
  mallopt(M_TOP_PAD, usual_padding);
  if (top == nullptr) return;
  // malloc has written just past the probe, which spoils that huge page.
  const std::size_t written = probe + 64;
  const std::size_t gap = written + huge_page - (reinterpret_cast<std::uintptr_t>(top) + written) % huge_page;
  madvise(static_cast<char*>(top) + gap, reserved - huge_page, MADV_HUGEPAGE);
  [[maybe_unused]] static void* volatile skipped = nullptr;
  skipped = std::realloc(top, gap);
#endif
}

/// Runs before the constructors of the libraries that are linked in, which allocate.
[[gnu::constructor(101)]] void set_up_heap() {
  start_fresh_heap();
  // A worker would otherwise copy its parent's pages one by one.
  pthread_atfork(nullptr, nullptr, start_fresh_heap);
  mp_set_memory_functions([](std::size_t size) { return or_abort(cache.take(size)); },
                          [](void* block, std::size_t old_size, std::size_t size) {
                            return or_abort(cache.resize(block, old_size, size));
                          },
                          [](void* block, std::size_t size) { cache.give(block, size); });
}

}  // namespace
}  // namespace ellcone::cli

void* operator new(std::size_t size) {
  void* const block = ellcone::cli::cache.take(size);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

void operator delete(void* block) noexcept {
  std::free(block);
}

void operator delete(void* block, std::size_t size) noexcept {
  ellcone::cli::cache.give(block, size);
}
