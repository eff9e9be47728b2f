#include "html/highlighter.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "html/escape.hpp"

namespace ellcone::html {
namespace {

using namespace std::string_view_literals;

constexpr std::array c_keywords = {
    "_Bool"sv,  "_Static_assert"sv, "assert"sv,   "auto"sv,     "bool"sv,    "break"sv,  "case"sv,
    "char"sv,   "const"sv,          "continue"sv, "default"sv,  "do"sv,      "double"sv, "else"sv,
    "enum"sv,   "extern"sv,         "float"sv,    "for"sv,      "goto"sv,    "if"sv,     "inline"sv,
    "int"sv,    "long"sv,           "register"sv, "restrict"sv, "return"sv,  "short"sv,  "signed"sv,
    "sizeof"sv, "static"sv,         "struct"sv,   "switch"sv,   "typedef"sv, "union"sv,  "unsigned"sv,
    "void"sv,   "volatile"sv,       "while"sv};

constexpr std::array keywords = {"assert"sv, "assume"sv, "break"sv, "choose"sv, "const"sv, "continue"sv,
                                 "double"sv, "else"sv,   "float"sv, "for"sv,    "from"sv,  "havoc"sv,
                                 "if"sv,     "in"sv,     "int"sv,   "or"sv,     "pick"sv,  "real"sv,
                                 "skip"sv,   "to"sv,     "while"sv};

/// These may also be names, and are marked only where no assignment or operator shows that they are.
constexpr std::array unreserved_words = {"bool"sv,  "int8"sv,   "int16"sv,  "int32"sv,  "int64"sv, "return"sv,
                                         "uint8"sv, "uint16"sv, "uint32"sv, "uint64"sv, "void"sv};

bool is_name_byte(char byte) {
  const auto code = static_cast<unsigned char>(byte);
  return code >= 0x80 || code == '_' || std::isalnum(code) != 0;
}

}  // namespace

std::string Highlighter::line(std::string_view text) {
  rest_ = text;
  std::string html;
  while (!rest_.empty()) html += token();
  return html;
}

std::string Highlighter::token() {
  if (in_block_comment_ || rest_.starts_with("/*")) {
    const std::size_t end = rest_.find("*/", in_block_comment_ ? 0 : 2);
    in_block_comment_ = end == std::string_view::npos;
    return "<i>" + take(in_block_comment_ ? rest_.size() : end + 2) + "</i>";
  }
  if (rest_.starts_with("//") || (language_ == Language::Imp && rest_.starts_with('#')))
    return "<i>" + take(rest_.size()) + "</i>";
  const std::string_view word(rest_.begin(), std::find_if_not(rest_.begin(), rest_.end(), is_name_byte));
  if (language_ == Language::C) return c_token(word);
  if (std::ranges::find(keywords, word) != keywords.end() || is_unreserved_keyword(word))
    return "<b>" + take(word.size()) + "</b>";
  return take(std::max<std::size_t>(word.size(), 1));
}

std::string Highlighter::c_token(std::string_view word) {
  const char first = rest_.front();
  std::size_t end = 1;
  if (first == '"' || first == '\'') {
    while (end < rest_.size() && rest_[end] != first) end += rest_[end] == '\\' ? 2 : 1;
    return take(std::min(end + 1, rest_.size()));
  }
  if (first == '#') {
    while (end < rest_.size() && is_name_byte(rest_[end])) ++end;
    return "<b>" + take(end) + "</b>";
  }
  const bool names_header = rest_.substr(word.size()).starts_with(".h");
  if (!names_header && std::ranges::find(c_keywords, word) != c_keywords.end())
    return "<b>" + take(word.size()) + "</b>";
  return take(std::max(word.size(), end));
}

bool Highlighter::is_unreserved_keyword(std::string_view word) const {
  if (std::ranges::find(unreserved_words, word) == unreserved_words.end()) return false;
  const std::string_view next =
      rest_.substr(std::min(rest_.find_first_not_of(" \t", word.size()), rest_.size()));
  if (next.empty() || is_name_byte(next.front()) || next.front() == '(' || next.front() == '&') return true;
  const bool assigns = next.find('=') < 2 || next.starts_with("++") || next.starts_with("--");
  return word == "return" && !assigns && next.find_first_of(";-+![.") == 0;
}

std::string Highlighter::take(std::size_t length) {
  const std::string_view taken = rest_.substr(0, length);
  rest_.remove_prefix(length);
  return escape(taken);
}

}  // namespace ellcone::html
