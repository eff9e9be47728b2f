// Runs the generated lexer and parser. No other file knows ANTLR.
#include <algorithm>

#include "ImpLexer.h"
#include "ImpParser.h"
#include "syntax/hints.hpp"
#include "syntax/limits.hpp"
#include "syntax/tree.hpp"
#include "syntax/unicode.hpp"
#include "syntax/words.hpp"

namespace ellcone::syntax {
namespace {

using grammar::ImpLexer;
using grammar::ImpParser;

static_assert(static_cast<int>(Rule::Constants) == ImpParser::RuleConstants &&
                  static_cast<int>(Rule::Condition) == ImpParser::RuleCondition &&
                  static_cast<int>(Rule::Subscript) == ImpParser::RuleSubscript,
              "Rule must list the grammar's rules in order");

std::string plain_text(std::u32string_view text) {
  if (text == U"≤") return "<=";
  if (text == U"≥") return ">=";
  if (text == U"≠") return "!=";
  if (text == U":=") return "=";
  return to_utf8(text);
}

/// What the lexer sees. Its tables are fast for ASCII alone.
char32_t stand_in(char32_t character) {
  constexpr char32_t typeset_comparison = 1;
  constexpr char32_t stray = U'$';
  if (character < 0x80) return character == typeset_comparison ? stray : character;
  if (character == U'≤' || character == U'≥' || character == U'≠') return typeset_comparison;
  return is_letter(character) ? U'_' : stray;
}

class Characters : public antlr4::ANTLRInputStream {
 public:
  explicit Characters(std::string_view text) : text_(from_utf8(text)) {
    std::ranges::transform(text_, text_.begin(), plain_character);
    _data = text_;
    std::ranges::transform(_data, _data.begin(), stand_in);
  }
  std::u32string_view of(const antlr4::Token& token) const {
    return std::u32string_view(text_).substr(token.getStartIndex(),
                                             token.getStopIndex() + 1 - token.getStartIndex());
  }

 private:
  std::u32string text_;
};

class Lexer : public ImpLexer {
 public:
  using ImpLexer::emit;
  using ImpLexer::ImpLexer;

  antlr4::Token* emit() override {
    if (getType() == RANGE_START) {
      _input->seek(_input->index() - 2);
      setCharPositionInLine(getCharPositionInLine() - 2);
      setType(NUMBER);
    }
    return ImpLexer::emit();
  }
};

Token::Kind kind_of(std::size_t type) {
  switch (type) {
    case ImpLexer::NAME:
      return Token::Kind::Name;
    case ImpLexer::NUMBER:
      return Token::Kind::Number;
    case ImpLexer::STRAY:
      return Token::Kind::Stray;
    default:
      return Token::Kind::Fixed;
  }
}

std::vector<Token> read_tokens(std::string_view source) {
  Characters characters(source);
  Lexer lexer(&characters);
  std::vector<Token> tokens;
  for (auto next = lexer.nextToken(); next->getType() != antlr4::Token::EOF; next = lexer.nextToken()) {
    const antlr4::Token& token = *next;
    const Position position{static_cast<int>(token.getLine()),
                            static_cast<int>(token.getCharPositionInLine()) + 1};
    if (token.getType() == ImpLexer::UNCLOSED_COMMENT) {
      throw InputError(position, "this comment is never closed", "end it with '*/'");
    }
    const std::u32string_view text = characters.of(token);
    limits::tokens.enforce(tokens.size() + 1, position);
    limits::token_length.enforce(text.size(), position);
    tokens.push_back({kind_of(token.getType()),
                      plain_text(text),
                      position,
                      {position.line, position.column + static_cast<int>(text.size())},
                      token.getType()});
  }
  const Position end = tokens.empty() ? Position{1, 1} : tokens.back().end;
  tokens.push_back({Token::Kind::End, "", end, end, antlr4::Token::EOF});
  assign_roles(tokens);
  return tokens;
}

std::size_t parsed_as(const Token& token) {
  switch (token.kind) {
    case Token::Kind::Function:
      return ImpParser::FUNCTION;
    case Token::Kind::Type:
      return ImpParser::TYPE;
    case Token::Kind::ResultType:
      return ImpParser::RESULT_TYPE;
    case Token::Kind::Return:
      return ImpParser::RETURN;
    case Token::Kind::Number:
      return ImpParser::NUMBER;
    default:
      return token.lexed_as;
  }
}

/// The parser needs only the types.
std::vector<std::unique_ptr<antlr4::Token>> parser_tokens(const std::vector<Token>& tokens) {
  std::vector<std::unique_ptr<antlr4::Token>> types;
  types.reserve(tokens.size());
  for (const Token& token : tokens) types.push_back(std::make_unique<antlr4::CommonToken>(parsed_as(token)));
  return types;
}

bool follows_condition_word(const std::vector<Token>& tokens, std::size_t place) {
  while (place > 0 && tokens[place - 1].text == "(") --place;
  return place > 0 && among(tokens[place - 1].text, " if while assert assume && || ! and or not ");
}

/// What the parser wanted, in words.
std::string expectation(antlr4::Parser& parser, const std::vector<Token>& tokens) {
  const antlr4::misc::IntervalSet expected = parser.getExpectedTokens();
  const auto rule = static_cast<Rule>(parser.getContext()->getRuleIndex());
  const std::size_t place = parser.getCurrentToken()->getTokenIndex();
  std::vector<std::string> words;
  for (const ssize_t type : expected.toList()) {
    if (type > 0) words.push_back(parser.getVocabulary().getLiteralName(static_cast<std::size_t>(type)));
  }
  const auto has = [&](const char* word) { return std::ranges::find(words, word) != words.end(); };
  if (rule == Rule::Program || has("'while'")) return "a statement";
  if (rule == Rule::Block && has("'}'")) return "a statement or '}'";
  if (has("'not'") && follows_condition_word(tokens, place)) return "a condition";
  if (expected.contains(std::size_t{ImpLexer::NUMBER})) return "an expression";
  if (expected.contains(std::size_t{ImpLexer::NAME})) return has("'('") ? "a name or '('" : "a name";
  if (has("'real'") || (rule == Rule::Function && tokens[place - 1].text == "(")) return "a type";
  if (expected.contains(std::size_t{ImpParser::FUNCTION})) return "a name";
  return has("'='") ? "'='" : words.at(0);
}

/// Stops at the first error: what follows one is mostly noise.
class FirstError : public antlr4::DefaultErrorStrategy {
 public:
  explicit FirstError(const std::vector<Token>& tokens) : tokens_(tokens) {}
  void sync(antlr4::Parser* /*parser*/) override {}
  antlr4::Token* recoverInline(antlr4::Parser* parser) override { refuse(*parser); }
  void reportError(antlr4::Parser* parser, const antlr4::RecognitionException& /*error*/) override {
    refuse(*parser);
  }

 private:
  [[noreturn]] void refuse(antlr4::Parser& parser) const {
    throw syntax_error(tokens_, parser.getCurrentToken()->getTokenIndex(), expectation(parser, tokens_));
  }

  const std::vector<Token>& tokens_;
};

/// Builds Nodes in place of ANTLR's own tree, which is several times larger.
class TreeBuilder : public antlr4::tree::ParseTreeListener {
 public:
  TreeBuilder(antlr4::TokenStream& stream, SourceTree& tree) : stream_(stream), tree_(tree) {}

  void visitTerminal(antlr4::tree::TerminalNode* /*node*/) override {}
  void visitErrorNode(antlr4::tree::ErrorNode* /*node*/) override {}

  void enterEveryRule(antlr4::ParserRuleContext* context) override {
    // This only guards the stack. The checker counts the levels exactly.
    constexpr std::size_t most_rules_per_level = 11;
    const std::size_t first = stream_.index();
    limits::nesting.enforce(open_.size() / most_rules_per_level, tree_.tokens[first].position);
    open_.push_back({static_cast<Rule>(context->getRuleIndex()), first, first, {}});
  }

  void exitEveryRule(antlr4::ParserRuleContext* /*context*/) override {
    Node node = std::move(open_.back());
    open_.pop_back();
    node.last = stream_.index() - 1;
    if (open_.empty()) {
      tree_.root = std::move(node);
    } else {
      open_.back().children.push_back(std::move(only_wraps(node) ? node.children.front() : node));
    }
  }

 private:
  static bool only_wraps(const Node& node) {
    if (node.children.size() != 1) return false;
    return node.rule == Rule::Statement || (node.rule >= Rule::Expression && node.rule <= Rule::Factor &&
                                            node.children[0].first == node.first);
  }

  antlr4::TokenStream& stream_;
  SourceTree& tree_;
  std::vector<Node> open_;
};

}  // namespace

SourceTree read_tree(std::string_view text) {
  SourceTree tree;
  tree.tokens = read_tokens(text);
  antlr4::ListTokenSource source(parser_tokens(tree.tokens));
  antlr4::BufferedTokenStream stream(&source);
  stream.fill();
  TreeBuilder builder(stream, tree);
  ImpParser parser(&stream);
  parser.setBuildParseTree(false);
  parser.addParseListener(&builder);
  parser.setErrorHandler(std::make_shared<FirstError>(tree.tokens));
  parser.getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(
      antlr4::atn::PredictionMode::SLL);
  parser.program();
  return tree;
}

}  // namespace ellcone::syntax
