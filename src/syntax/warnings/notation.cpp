// Literals and operators that C parses in another way.
#include <algorithm>

#include "syntax/hints.hpp"
#include "syntax/warnings/kinds.hpp"

namespace ellcone::syntax {
namespace {

/// `007` is seven either way, and `09` is no C at all.
bool differs_in_octal(const Token& token) {
  const std::string& text = token.text;
  return token.kind == Token::Kind::Number && text.starts_with('0') &&
         text.find_first_not_of("01234567") == std::string::npos &&
         text.find_first_not_of('0') < text.size() - 1;
}

/// C reads `x & 1 == 0` as `x & (1 == 0)`.
void warn_of_masks(const SourceTree& tree, const Node& node, Warnings& warnings) {
  for (const Node& child : node.children) {
    warn_of_masks(tree, child, warnings);
    if (node.rule != Rule::Comparison || child.rule != Rule::Bits) continue;
    const auto is_masked = [&](const Node& operand) { return among(tree.before(operand).text, " & | "); };
    if (std::none_of(child.children.begin() + 1, child.children.end(), is_masked)) continue;
    warnings.push_back(
        {Severity::Warning, tree.position(child),
         "'&' and '|' bind more tightly than a comparison here, but less tightly in C",
         "write " + in_quotes("(" + spaced_text(tree.span(child)) + ")") + " if that is what you mean",
         "compared-bits"});
  }
}

void warn_of_negations(const SourceTree& tree, const Node& node, Warnings& warnings) {
  if (node.rule == Rule::Negation && tree.word(node) == "!" && node.children[0].rule == Rule::Comparison) {
    warnings.push_back({Severity::Warning, tree.position(node),
                        "'!' negates the whole comparison here, but only the first operand in C",
                        "write " + in_quotes("!(" + spaced_text(tree.span(node.children[0])) + ")") +
                            " if that is what you mean",
                        "negated-comparison"});
  }
  for (const Node& child : node.children) warn_of_negations(tree, child, warnings);
}

}  // namespace

void warn_of_notation(const SourceTree& tree, Warnings& warnings) {
  for (const Token& token : tree.tokens) {
    if (!differs_in_octal(token)) continue;
    warnings.push_back({Severity::Warning, token.position,
                        in_quotes(token.text) + " is decimal here, but octal in C, where it is " +
                            Integer(token.text, 8).get_str(),
                        "write the number in decimal, without a leading zero", "octal-literal"});
  }
  warn_of_negations(tree, tree.root, warnings);
  warn_of_masks(tree, tree.root, warnings);
}

}  // namespace ellcone::syntax
