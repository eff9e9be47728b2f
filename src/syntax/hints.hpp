// Guesses at what the author of a faulty program meant.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "syntax/tree.hpp"

namespace ellcone::syntax {

/// The error for a parser that wanted `expected` at tokens[place].
InputError syntax_error(std::span<const Token> tokens, std::size_t place, const std::string& expected);

/// Each of these is empty where it has nothing to say.
std::string spelling_hint(std::string_view word, std::span<const std::string_view> known);
std::string decimal_comma_hint(std::span<const Token> tokens);
/// For a type that stands where a value should, as in `(int16) -x`.
std::string stray_type_hint(std::string_view word);
/// For a word or sign that other languages have.
std::string foreign_word_hint(std::string_view word);

inline std::string in_quotes(std::string_view text) {
  return "'" + std::string(text) + "'";
}

}  // namespace ellcone::syntax
