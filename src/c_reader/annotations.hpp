// ACSL assertions in comments. Clang is handed the tokens of each as a call of `__ellcone_acsl`, so that it
// parses them and resolves their names and macros. logic.cpp then gives the expression ACSL's meaning.
#pragma once

#include <clang/AST/Expr.h>
#include <clang/Lex/Preprocessor.h>

#include <map>
#include <span>

#include "c_reader/sources.hpp"

namespace ellcone::c::reader {

/// From the one that binds most tightly. Clang is given `||` for each.
enum class Connective { Or, Implies, Equivalent };

class Annotations : private clang::CommentHandler {
 public:
  Annotations(Sources& sources, std::vector<Diagnostic>& diagnostics)
      : sources_(sources), diagnostics_(diagnostics) {}

  void attach(clang::Preprocessor& preprocessor);
  /// To be told of each token that the parser gets.
  void saw(const clang::Token& token);
  /// What the `||` at `location` was written as.
  Connective connective_at(clang::SourceLocation location) const;

 private:
  using Tokens = std::span<const clang::Token>;

  bool HandleComment(clang::Preprocessor& preprocessor, clang::SourceRange comment) override;
  std::vector<clang::Token> tokens_of(clang::SourceRange comment) const;
  /// `clause` runs from the keyword to the semicolon.
  void write_assertion(Tokens clause, std::vector<clang::Token>& out);
  void write_predicate(Tokens predicate, std::vector<clang::Token>& out);
  clang::Token word(llvm::StringRef name, clang::SourceLocation location) const;
  void refuse(clang::SourceLocation location, const Obstacle& obstacle);
  void warn_unchecked(clang::SourceLocation location);

  Sources& sources_;
  std::vector<Diagnostic>& diagnostics_;
  clang::Preprocessor* preprocessor_ = nullptr;
  clang::tok::TokenKind previous_ = clang::tok::semi;
  int open_braces_ = 0;
  std::map<clang::SourceLocation, Connective> connectives_;
};

/// Whether this is the call that stands for an assertion.
bool is_annotation(const clang::Expr& source);

}  // namespace ellcone::c::reader
