#include "c_report/spacing.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <vector>

namespace ellcone::c_report {
namespace {

using Token = std::string_view;

/// Each comes before those that it starts with.
constexpr auto long_punctuators =
    std::to_array<Token>({"<<=", ">>=", "==>", "->", "++", "--", "<<", ">>", "<=", ">=", "==",
                          "!=",  "&&",  "||",  "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^="});
constexpr auto type_words =
    std::to_array<Token>({"_Bool", "bool", "char", "const", "double", "float", "int", "long", "short",
                          "signed", "size_t", "unsigned", "void", "volatile"});
constexpr auto statement_words =
    std::to_array<Token>({"case", "do", "else", "for", "if", "return", "switch", "while"});

template <std::size_t Count>
bool is_among(const std::array<Token, Count>& tokens, Token token) {
  return std::ranges::find(tokens, token) != tokens.end();
}

bool is_one_of(std::string_view characters, Token token) {
  return token.size() == 1 && characters.find(token.front()) != std::string_view::npos;
}

/// `q15_t` and `uint8_t` are types, but `delta_t` is more often a variable.
bool names_type(Token token) {
  const bool is_sized = token.size() > 2 && token.ends_with("_t") && is_digit(token[token.size() - 3]);
  return is_sized || is_among(type_words, token);
}

bool starts_operand(Token token) {
  return is_word_byte(token.front()) || is_one_of("~!", token) || token.front() == '\'' ||
         token.front() == '\\';
}

/// The length of the space or comment that the text starts with, if any.
std::size_t blank_length(std::string_view text) {
  if (text.starts_with("//")) return std::min(text.find('\n'), text.size());
  if (text.starts_with("/*")) return std::min(text.find("*/", 2), text.size() - 2) + 2;
  return text.starts_with("\\\n") || std::isspace(static_cast<unsigned char>(text.front())) != 0 ? 1 : 0;
}

std::size_t token_length(std::string_view text) {
  std::size_t end = 1;
  if (is_one_of("\"'", text.substr(0, 1))) {
    while (end < text.size() && text[end] != text.front()) end += text[end] == '\\' ? 2 : 1;
    return std::min(end + 1, text.size());
  }
  const bool is_number = is_digit(text.front()) || (text.size() > 1 && text[0] == '.' && is_digit(text[1]));
  // ACSL's own words start with a backslash.
  if (is_number || is_word_byte(text.front()) || text.front() == '\\') {
    const auto goes_on = [&] {
      const bool is_exponent_sign =
          is_one_of("+-", text.substr(end, 1)) && is_one_of("eEpP", text.substr(end - 1, 1));
      return is_word_byte(text[end]) || (is_number && (text[end] == '.' || is_exponent_sign));
    };
    while (end < text.size() && goes_on()) ++end;
    return end;
  }
  for (const Token punctuator : long_punctuators) {
    if (text.starts_with(punctuator)) return punctuator.size();
  }
  return 1;
}

/// Puts a space before each token, unless it or the one before it binds tightly. Telling `(T)-x` from
/// `(a) - x` would take a parser, so a cast is known by its type's spelling, or by an operand right after it.
class Spacer {
 public:
  void add(Token token) {
    if (previous_ == ")" && may_be_cast_ && starts_operand(token)) {
      is_tight_ = true;
      after_operand_ = false;
    }
    const bool is_step = token == "++" || token == "--";
    const bool is_suffix = after_operand_ && (is_step || is_one_of("([", token));
    const bool is_member = token == "." || token == "->";
    const bool would_join = !text_.empty() && is_one_of("+-&", token) && text_.back() == token.front();
    if (would_join || !(is_tight_ || is_suffix || is_member || is_one_of(")],;", token))) text_ += ' ';
    text_ += token;

    const bool is_type = names_type(token);
    const bool ends_cast = token == ")" && previous_ != "(" &&
                           (in_cast_ || (may_be_cast_ && (previous_ == "*" || is_lone_type_name_)));
    const bool is_prefix = !after_operand_ && (is_step || is_one_of("+-*&!~", token));
    const bool is_atom =
        is_word_byte(token.back()) || token.back() == '.' || token.back() == '\'' || token.back() == '"';
    if (token == "(") {
      may_be_cast_ = !after_operand_ && (previous_ == "return" || !is_among(statement_words, previous_));
    } else if (previous_ == ")" || !(is_word_byte(token.front()) || is_one_of("*)", token))) {
      may_be_cast_ = false;
    }
    in_cast_ = token == "(" ? !after_operand_ : in_cast_ && (is_type || token == "*");
    is_lone_type_name_ = previous_ == "(" && token.ends_with("_t");
    is_tight_ = is_prefix || is_member || ends_cast || is_one_of("([", token);
    after_operand_ = is_atom ? !is_member && !is_type && !is_among(statement_words, token)
                             : (is_one_of(")]", token) && !ends_cast) || (is_step && after_operand_);
    previous_ = token;
  }

  const std::string& text() const { return text_; }

 private:
  std::string text_;
  Token previous_;
  bool is_tight_ = true;
  bool after_operand_ = false;
  bool in_cast_ = false;            ///< The last parenthesis holds only known types and stars.
  bool may_be_cast_ = false;        ///< It holds only words and stars, and is no call's or statement's.
  bool is_lone_type_name_ = false;  ///< It holds one word, which ends in `_t`.
};

}  // namespace

bool is_digit(char byte) {
  return byte >= '0' && byte <= '9';
}

bool is_word_byte(char byte) {
  const auto code = static_cast<unsigned char>(byte);
  return code >= 0x80 || code == '_' || std::isalnum(code) != 0;
}

std::string standard_spacing(std::string_view text) {
  Spacer spacer;
  while (!text.empty()) {
    const std::size_t blank = blank_length(text);
    const std::size_t length = blank > 0 ? blank : token_length(text);
    if (blank == 0) spacer.add(text.substr(0, length));
    text.remove_prefix(length);
  }
  return spacer.text();
}

}  // namespace ellcone::c_report
