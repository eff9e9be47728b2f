#include "html/badge.hpp"

#include <fmt/core.h>

#include "report/names.hpp"

namespace ellcone::html {
namespace {

std::string_view sign(Verdict verdict) {
  if (verdict == Verdict::Proved) return "✓";
  if (verdict == Verdict::Unreachable) return "∅";
  return verdict == Verdict::Violated ? "✗" : "?";
}

std::string signed_word(std::string_view mark, std::string_view word, std::size_t count,
                        bool plural = false) {
  return fmt::format(R"(<span class="badge {1}"><span aria-hidden="true">{0}</span> {2}{1}{3}</span>)", mark,
                     word, count == 0 ? "" : fmt::format("{} ", count), plural ? "s" : "");
}

}  // namespace

std::string badge(Verdict verdict, std::size_t count) {
  return signed_word(sign(verdict), report::name_of(verdict), count);
}

std::string badge(Severity severity, std::size_t count) {
  return signed_word(severity == Severity::Error ? "✗" : "!", report::name_of(severity), count, count > 1);
}

}  // namespace ellcone::html
