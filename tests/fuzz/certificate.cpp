// Any text gets an outcome and a message from the checker. An input is a program, a zero byte and a
// certificate, so that mutations of a true pair reach the mathematics behind the reader.
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "check/check.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::uint64_t work_limit = 20'000'000;
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  const std::size_t split = input.find('\0');
  if (split == std::string_view::npos) return -1;
  const ellcone::check::Result result =
      ellcone::check::check(input.substr(0, split), input.substr(split + 1), work_limit);
  if (result.outcome != ellcone::check::Outcome::Accepted && result.message.empty()) std::abort();
  return 0;
}
