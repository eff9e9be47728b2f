#include "syntax/tree.hpp"

namespace ellcone::syntax {
namespace {

bool ends_operand(const Token& token) {
  return (token.kind == Token::Kind::Name || token.kind == Token::Kind::Number) || token.text == ")" ||
         token.text == "]";
}

bool is_tight(const std::string& text) {
  return text == "*" || text == "/" || text == "^" || text == "..";
}

/// Whether the token at `place` is written against the next one.
bool binds_forward(std::span<const Token> tokens, std::size_t place) {
  const std::string& text = tokens[place].text;
  if (text == "-" || text == "+" || text == "++" || text == "--") {
    return place == 0 || !ends_operand(tokens[place - 1]);
  }
  return text == "(" || text == "[" || text == "!" || is_tight(text);
}

bool binds_back(const Token& previous, const Token& token) {
  const std::string& text = token.text;
  if (text == "(") return previous.kind == Token::Kind::Function;
  if (text == "[" || text == "++" || text == "--" || is_tight(text)) return ends_operand(previous);
  return text == ")" || text == "]" || text == "," || text == ";";
}

}  // namespace

bool among(std::string_view word, std::string_view words) {
  if (word.empty() || word == " ") return false;
  for (std::size_t at = words.find(word, 1); at != std::string_view::npos; at = words.find(word, at + 1)) {
    if (words[at - 1] == ' ' && words.substr(at + word.size()).starts_with(' ')) return true;
  }
  return false;
}

std::string spaced_text(std::span<const Token> tokens) {
  // Checks nest, so their full texts could take quadratic space.
  constexpr std::size_t longest = 200;
  std::string text;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (text.size() + tokens[i].text.size() > longest) return text + " ...";
    if (i > 0 && !binds_forward(tokens, i - 1) && !binds_back(tokens[i - 1], tokens[i])) text += ' ';
    text += tokens[i].text;
  }
  return text;
}

}  // namespace ellcone::syntax
