#include "c_replay/functions.hpp"

#include <fmt/core.h>

#include <map>
#include <string_view>

namespace ellcone::c {
namespace {

/// The part of an input function's name that names its type.
std::string_view type_word(std::string_view function) {
  if (function == "ellcone_int") return "longlong";
  if (function == "Frama_C_interval" || function == "Frama_C_interval_split") return "int";
  for (const std::string_view prefix : {"ellcone_", "__VERIFIER_nondet_"}) {
    if (function.starts_with(prefix)) return function.substr(prefix.size());
  }
  constexpr std::string_view prefix = "Frama_C_";
  constexpr std::string_view suffix = "_interval";
  if (!function.starts_with(prefix) || !function.ends_with(suffix)) return {};
  return function.substr(prefix.size(), function.size() - prefix.size() - suffix.size());
}

/// Empty unless the function is an input.
std::string_view result_type(std::string_view function) {
  static const std::map<std::string_view, std::string_view> types = {
      {"bool", "_Bool"},
      {"_Bool", "_Bool"},
      {"char", "char"},
      {"schar", "signed char"},
      {"signed_char", "signed char"},
      {"uchar", "unsigned char"},
      {"unsigned_char", "unsigned char"},
      {"u8", "unsigned char"},
      {"short", "short"},
      {"ushort", "unsigned short"},
      {"unsigned_short", "unsigned short"},
      {"u16", "unsigned short"},
      {"int", "int"},
      {"uint", "unsigned"},
      {"unsigned", "unsigned"},
      {"unsigned_int", "unsigned"},
      {"u32", "unsigned"},
      {"long", "long"},
      {"ulong", "unsigned long"},
      {"unsigned_long", "unsigned long"},
      {"longlong", "long long"},
      {"long_long", "long long"},
      {"ulonglong", "unsigned long long"},
      {"unsigned_long_long", "unsigned long long"},
      {"size_t", "size_t"},
      {"float", "float"},
      {"double", "double"},
  };
  const std::string_view word = type_word(function);
  if (word.empty() || function == "ellcone_assume") return {};
  const auto found = types.find(word);
  // The widest integer is passed as any other is.
  return found == types.end() ? "long long" : found->second;
}

}  // namespace

bool takes_range(const std::string& function) {
  return !result_type(function).empty() && !function.starts_with("__VERIFIER_");
}

bool is_assertion_function(const std::string& function) {
  return function == "__VERIFIER_assert" || function == "reach_error" || function == "__VERIFIER_error" ||
         function == "assert";
}

std::string frama_c_prototype(const std::string& function) {
  if (function == "Frama_C_nondet") return "int Frama_C_nondet(int, int);";
  if (!function.starts_with("Frama_C_") || !takes_range(function)) return {};
  return fmt::format("{0} {1}({0}, {0});", result_type(function), function);
}

std::string definition_of(const std::string& function) {
  if (function == "ellcone_assume" || function == "__VERIFIER_assume" || function == "assume_abort_if_not")
    return fmt::format("WEAK void {}(int holds) {{ if (!holds) give_up(\"an assumption is false\"); }}\n",
                       function);
  if (function == "__VERIFIER_assert" || function == "assert")
    return fmt::format("WEAK void {0}(int holds) {{ if (!holds) assertion_is_false(\"{0} fails\"); }}\n",
                       function);
  if (is_assertion_function(function))
    return fmt::format("WEAK void {0}(void) {{ assertion_is_false(\"{0} is called\"); }}\n", function);
  if (function == "Frama_C_nondet")
    return "WEAK int Frama_C_nondet(int a, int b) { return next_input(__func__, NAN, NAN).i == a ? a : b; "
           "}\n";

  const std::string_view type = result_type(function);
  if (type.empty()) return {};
  const char member = type == "float" || type == "double" ? 'd' : 'i';
  if (!takes_range(function)) {
    return fmt::format("WEAK {0} {1}(void) {{ return ({0})next_input(__func__, NAN, NAN).{2}; }}\n", type,
                       function, member);
  }
  return fmt::format(
      "WEAK {0} {1}({0} low, {0} high) {{ return ({0})next_input(__func__, low, high).{2}; }}\n", type,
      function, member);
}

}  // namespace ellcone::c
