#include "syntax/words.hpp"

#include <algorithm>
#include <set>

#include "syntax/builtins.hpp"
#include "syntax/integers.hpp"

namespace ellcone::syntax {
namespace {

using TokenKind = Token::Kind;

class Roles {
 public:
  explicit Roles(std::vector<Token>& tokens) : tokens_(tokens), closers_(tokens.size(), tokens.size() - 1) {
    std::vector<std::size_t> open;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      if (is(i, " ( [ { ")) open.push_back(i);
      if (!is(i, " ) ] } ") || open.empty()) continue;
      closers_[open.back()] = i;
      open.pop_back();
    }
  }

  void assign() {
    std::size_t parentheses_end = 0;
    for (std::size_t i = 0; i < tokens_.size(); ++i) {
      if (is(i, " ( ")) parentheses_end = std::max(parentheses_end, closers_[i]);
      if (is_hexadecimal(i)) join(i);
      if (tokens_[i].kind != TokenKind::Name && !is(i, " real int double float ")) continue;
      if (i >= parentheses_end && starts_statement(i)) {
        first_word(i);
      } else if (i >= 2 && is(i - 2, " for ") && is(i - 1, " ( ")) {
        declaration(i);
      }
    }
    for (std::size_t i = 0; i < tokens_.size(); ++i) {
      if (is_call(i)) tokens_[i].kind = TokenKind::Function;
    }
    std::erase_if(tokens_,
                  [](const Token& token) { return token.text.empty() && token.kind != TokenKind::End; });
  }

 private:
  const Token& at(std::size_t i) const { return tokens_[std::min(i, tokens_.size() - 1)]; }
  bool is(std::size_t i, std::string_view words) const {
    return at(i).kind == TokenKind::Fixed && among(at(i).text, words);
  }
  std::size_t past_subscript(std::size_t i) const { return is(i, " [ ") ? closers_[i] + 1 : i; }

  bool is_assigned(std::size_t name) const {
    const std::size_t next = past_subscript(name + 1);
    return is(next, " = += -= *= /= %= <<= >>= &= |= ") || (is(next, " ++ -- ") && is(next + 1, " ; "));
  }

  /// In `for i from -1 to 0xa = 1;` the body assigns to `xa`.
  bool is_hexadecimal(std::size_t i) const {
    const std::string& digits = at(i + 1).text;
    return at(i).text == "0" && touches(at(i), at(i + 1)) && digits.size() > 1 &&
           (digits[0] == 'x' || digits[0] == 'X') &&
           digits.find_first_not_of("0123456789abcdefABCDEF", 1) == std::string::npos && !is_assigned(i + 1);
  }

  /// The first half is left empty.
  void join(std::size_t i) {
    tokens_[i + 1] = {TokenKind::Number, "0" + tokens_[i + 1].text, tokens_[i].position, tokens_[i + 1].end};
    tokens_[i].text.clear();
  }

  /// The body of `for i from a to b` follows an operand.
  bool starts_statement(std::size_t i) const {
    if (i == 0) return true;
    if (is(i - 1, " { ")) return i < 4 || !is(i - 4, " pick ") || !is(i - 2, " in ");
    return is(i - 1, " ; } ) ] else inf ") || at(i - 1).kind == TokenKind::Name ||
           at(i - 1).kind == TokenKind::Number;
  }

  void first_word(std::size_t i) {
    const std::string& word = tokens_[i].text;
    const std::size_t name = past_subscript(i + 1);
    const bool is_type = tokens_[i].kind == TokenKind::Fixed || word == "void" || integer_type(word);
    if (is_type && at(name).kind == TokenKind::Name && is(name + 1, " ( ")) {
      tokens_[i].kind = TokenKind::ResultType;
      header(name);
    } else if (word == "return" && i < function_end_ && !is_assigned(i)) {
      tokens_[i].kind = TokenKind::Return;
    } else {
      declaration(i);
    }
  }

  void declaration(std::size_t i) {
    if (integer_type(tokens_[i].text) && (at(i + 1).kind == TokenKind::Name || is(i + 1, " from to in ")))
      tokens_[i].kind = TokenKind::Type;
  }

  void header(std::size_t name) {
    tokens_[name].kind = TokenKind::Function;
    defined_.insert(tokens_[name].text);
    const std::size_t close = closers_[name + 1];
    if (close == name + 3 && tokens_[name + 2].text == "void") tokens_[name + 2].text.clear();
    for (std::size_t i = name + 2; i < close; i = is(i, " ( [ ") ? closers_[i] + 1 : i + 1) {
      if (is(i - 1, " ( , ") && integer_type(tokens_[i].text)) tokens_[i].kind = TokenKind::Type;
    }
    if (is(close + 1, " { ")) function_end_ = std::max(function_end_, closers_[close + 1]);
  }

  /// In `for i from 0 to exp (a, b) = (b, a);` the parentheses belong to the body.
  bool is_call(std::size_t i) const {
    if (!is(i + 1, " ( ") || (tokens_[i].kind != TokenKind::Name && !is(i, " double float "))) return false;
    return (find_builtin(tokens_[i].text) || defined_.contains(tokens_[i].text)) &&
           !is(closers_[i + 1] + 1, " = ");
  }

  std::vector<Token>& tokens_;
  std::vector<std::size_t> closers_;  ///< Of each opening bracket; the End if it has none.
  std::set<std::string> defined_;
  std::size_t function_end_ = 0;
};

}  // namespace

void assign_roles(std::vector<Token>& tokens) {
  Roles(tokens).assign();
}

bool is_newer(const Token& token) {
  switch (token.kind) {
    case TokenKind::Type:
    case TokenKind::ResultType:
      return true;
    case TokenKind::Function:
      return !among(token.text, " rand randint abs min max clamp sqrt sin cos norm ");
    case TokenKind::Number:
      return token.text.find_first_of("xX") != std::string::npos;
    default:
      return token.kind == TokenKind::Fixed && among(token.text, " << >> & | <<= >>= &= |= ? ");
  }
}

}  // namespace ellcone::syntax
