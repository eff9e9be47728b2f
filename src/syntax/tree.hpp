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
  enum class Kind { Name, Function, Number, Fixed, Stray, End };
  Kind kind = Kind::Fixed;
  std::string text;  ///< Operators are in their ASCII spelling.
  Position position;
  Position end;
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
  Condition,
  Conjunction,
  Negation,
  Comparison,
  Sum,
  Product,
  Factor,
  Number,
  Name,
  Call,
  List,
  Group,
  Subscript,
};

/// One use of a rule, over the tokens [first, last]. Its children are the rules that it uses. A Statement
/// with a child is replaced by it, and so is a Condition to Factor that adds no token to its child.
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

/// Throws InputError.
SourceTree read_tree(std::string_view text);

/// The tokens spaced in one standard way, and cut short if they are very many.
std::string spaced_text(std::span<const Token> tokens);

}  // namespace ellcone::syntax
