#include "html/words.hpp"

#include <fmt/core.h>

namespace ellcone::html {
namespace {

std::string signed_word(std::string_view sign, std::string_view word, std::size_t count = 0) {
  return fmt::format(R"(<span class="badge {1}"><span aria-hidden="true">{0}</span> {2}{1}</span>)", sign,
                     word, count == 0 ? "" : fmt::format("{} ", count));
}

}  // namespace

std::string badge(Verdict verdict, std::size_t count) {
  if (verdict == Verdict::Proved) return signed_word("✓", "proved", count);
  if (verdict == Verdict::Unreachable) return signed_word("∅", "unreachable", count);
  if (verdict == Verdict::Violated) return signed_word("✗", "violated", count);
  return signed_word("?", "unknown", count);
}

std::string badge(Severity severity) {
  if (severity == Severity::Error) return signed_word("✗", "error");
  if (severity == Severity::Warning) return signed_word("!", "warning");
  return signed_word("i", "note");
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string number(double value) {
  return value == 0 ? "0" : fmt::format("{}", value);
}

}  // namespace ellcone::html
