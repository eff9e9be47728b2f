// Tells the preprocessor's directives from other comments that start with '#'.
#include <algorithm>
#include <set>

#include "syntax/hints.hpp"
#include "syntax/warnings/kinds.hpp"

namespace ellcone::syntax {
namespace {

/// A comment that starts its line with '#'.
struct HashLine {
  Position position;
  bool spaced = false;  ///< There is a space after the '#', as there is in prose.
  std::string_view keyword;
  std::string_view rest;
};

std::string_view without_blanks(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t"), text.size()));
}

std::string_view leading_word(std::string_view text) {
  const auto in_word = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
  };
  return text.substr(0, std::ranges::find_if_not(text, in_word) - text.begin());
}

std::vector<HashLine> hash_lines(std::string_view text) {
  std::vector<HashLine> found;
  bool in_comment = false;
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (const std::string_view start = without_blanks(line); !in_comment && start.starts_with('#')) {
      const std::string_view body = without_blanks(start.substr(1));
      const std::string_view keyword = leading_word(body);
      found.push_back({{number, static_cast<int>(line.size() - start.size()) + 1},
                       body.size() + 1 < start.size(),
                       keyword,
                       without_blanks(body.substr(keyword.size()))});
    }
    for (std::size_t k = 0; k < line.size(); ++k) {
      const std::string_view pair = line.substr(k, 2);
      if (!in_comment && (pair == "//" || line[k] == '#')) break;
      if (pair != (in_comment ? "*/" : "/*")) continue;
      in_comment = !in_comment;
      ++k;
    }
  }
  return found;
}

/// "# if the input is large" and "# define the gain" are prose, but "# if DEBUG" is not.
bool is_prose(const HashLine& line) {
  if (!line.spaced) return false;
  if (line.keyword == "else") return !line.rest.empty() && !line.rest.starts_with('/');
  if (line.keyword != "if" && line.keyword != "elif" && line.keyword != "define") return false;
  const std::string_view word = leading_word(line.rest);
  return word != "defined" && std::ranges::any_of(word, [](char c) { return c >= 'a' && c <= 'z'; });
}

bool has_code_between(const SourceTree& tree, int first_line, int last_line) {
  const auto next = std::ranges::upper_bound(tree.tokens, first_line, {},
                                             [](const Token& token) { return token.position.line; });
  return next != tree.tokens.end() && next->position.line < last_line;
}

/// From an `#if`, `#ifdef` or `#ifndef` to its `#endif`.
struct ConditionalGroup {
  const HashLine* start = nullptr;
  /// The line from which C may leave code out. After `#if 1` that is the `#else`, if there is one.
  std::optional<int> doubtful_from;
};

void warn_of_conditionals(std::span<const HashLine> lines, const SourceTree& tree, Warnings& warnings) {
  std::vector<ConditionalGroup> open;
  for (const HashLine& line : lines) {
    if (line.keyword == "if" || line.keyword == "ifdef" || line.keyword == "ifndef") {
      open.push_back({&line, std::nullopt});
      if (line.keyword != "if" || line.rest != "1") open.back().doubtful_from = line.position.line;
    } else if (!open.empty() && (line.keyword == "else" || line.keyword.starts_with("elif"))) {
      open.back().doubtful_from = open.back().doubtful_from.value_or(line.position.line);
    } else if (!open.empty() && line.keyword == "endif") {
      const auto [start, from] = open.back();
      open.pop_back();
      if (!from || !has_code_between(tree, *from, line.position.line)) continue;
      warnings.push_back({Severity::Warning, start->position,
                          in_quotes("#" + std::string(start->keyword)) +
                              " is a comment here, so all the code down to the '#endif' on line " +
                              std::to_string(line.position.line) + " is analysed, whatever C leaves out",
                          "keep only the lines that your build compiles, or run 'cpp -P' on the file first",
                          "preprocessor-directive"});
    }
  }
}

void warn_of_macros(std::span<const HashLine> lines, const SourceTree& tree, Warnings& warnings) {
  std::set<std::string_view> words;
  for (const HashLine& line : lines) {
    if (line.keyword != "define") continue;
    if (words.empty()) {
      for (const Token& token : tree.tokens) words.insert(token.text);
    }
    const std::string_view name = leading_word(line.rest);
    if (name.empty() || !words.contains(name)) continue;
    warnings.push_back(
        {Severity::Warning, line.position,
         "'#define' is a comment here, so " + in_quotes(name) + " is not replaced as it is in C",
         "declare a 'const' in its place, or run 'cpp -P' on the file first", "preprocessor-directive"});
  }
}

}  // namespace

void warn_of_directives(std::string_view text, const SourceTree& tree, Warnings& warnings) {
  std::vector<HashLine> lines = hash_lines(text);
  std::erase_if(lines, is_prose);
  warn_of_conditionals(lines, tree, warnings);
  warn_of_macros(lines, tree, warnings);
}

}  // namespace ellcone::syntax
