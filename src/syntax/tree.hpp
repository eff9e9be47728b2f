// A program's tokens and parse tree, free of ANTLR's types.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "syntax/diagnostic.hpp"

namespace ellcone::syntax {

struct Token {
  enum class Kind { Name, Function, Type, ResultType, Return, Number, Fixed, Stray, End };
  Kind kind = Kind::Fixed;
  std::string text;  ///< Operators are in their ASCII spelling.
  Position position;
  Position end;
  std::size_t lexed_as = 0;  ///< The type that the generated lexer gave it.
};

/// The rules of grammar/Imp.g4, in its order.
enum class Rule : std::uint8_t {
  Program,
  Statement,
  Block,
  IfElse,
  WhileLoop,
  ForLoop,
  CountedHeader,
  ForStart,
  ForTest,
  ForStep,
  Choice,
  Function,
  Parameter,
  Extent,
  Result,
  Constants,
  Variables,
  Declarator,
  Assignment,
  TupleAssignment,
  Target,
  Havoc,
  Pick,
  Claim,
  Jump,
  Expression,
  Condition,
  Conjunction,
  Negation,
  Comparison,
  Bits,
  Sum,
  Product,
  Factor,
  Number,
  Truth,
  Name,
  Call,
  List,
  Group,
  Subscript,
};

/// One use of a rule, over the tokens [first, last]. Its children are the rules that it uses. A Statement
/// with a child is replaced by it, and so is an Expression to Factor that adds no token to its child.
struct Node {
  Rule rule = Rule::Program;
  std::size_t first = 0;
  std::size_t last = 0;
  std::vector<Node> children;
};

struct SourceTree {
  std::vector<Token> tokens;  ///< The last is End.
  Node root;

  const std::string& word(const Node& node) const { return tokens[node.first].text; }
  Position position(const Node& node) const { return tokens[node.first].position; }
  /// The operator in front of an operand.
  const Token& before(const Node& node) const { return tokens[node.first - 1]; }
  std::span<const Token> span(std::size_t first, std::size_t last) const {
    return std::span(tokens).subspan(first, last + 1 - first);
  }
  std::span<const Token> span(const Node& node) const { return span(node.first, node.last); }
};

/// Whether nothing stands between the two.
inline bool touches(const Token& left, const Token& right) {
  return left.end.line == right.position.line && left.end.column == right.position.column;
}

/// Whether `word` is one of `words`, each of which stands between spaces.
bool among(std::string_view word, std::string_view words);

/// Throws InputError.
SourceTree read_tree(std::string_view text);

/// The tokens spaced in one standard way, and cut short if they are very many.
std::string spaced_text(std::span<const Token> tokens);

}  // namespace ellcone::syntax
