#include "cli/failed_allocation.hpp"

#include <gmp.h>

#include <cstdlib>
#include <new>

namespace ellcone::cli {
namespace {

void* allocated_or_end(void* block) {
  if (block == nullptr) std::get_new_handler()();
  return block;
}

}  // namespace

void on_failed_allocation(void (*end)()) {
  std::set_new_handler(end);
  if (end == nullptr) return mp_set_memory_functions(nullptr, nullptr, nullptr);
  mp_set_memory_functions(
      [](std::size_t size) { return allocated_or_end(std::malloc(size)); },
      [](void* block, std::size_t, std::size_t size) { return allocated_or_end(std::realloc(block, size)); },
      nullptr);
}

}  // namespace ellcone::cli
