#include "c_reader/annotations.hpp"

#include <algorithm>

namespace ellcone::c::reader {
namespace {

namespace tok = clang::tok;

/// Their types only have to let Clang accept any use; logic.cpp works out the real ones.
constexpr const char* logic_declarations = R"(
_Bool __ellcone_acsl(_Bool);
long long __ellcone_abs(long long), __ellcone_min(long long, long long), __ellcone_max(long long, long long);
enum { __ellcone_false, __ellcone_true };
)";

llvm::StringRef name_of(const clang::Token& token) {
  return token.is(tok::raw_identifier) ? token.getRawIdentifier() : "";
}

clang::Token punctuation(tok::TokenKind kind, clang::SourceLocation location) {
  clang::Token token;
  token.startToken();
  token.setKind(kind);
  token.setLocation(location);
  return token;
}

/// Whether the tokens start with these kinds, written with no space between them.
bool spell(std::span<const clang::Token> tokens, std::initializer_list<tok::TokenKind> kinds) {
  if (tokens.size() < kinds.size()) return false;
  std::size_t i = 0;
  for (const tok::TokenKind kind : kinds) {
    if (tokens[i].isNot(kind) || (i > 0 && tokens[i - 1].getEndLoc() != tokens[i].getLocation()))
      return false;
    ++i;
  }
  return true;
}

/// `check` also qualifies other clauses, as in `check requires`.
bool starts_assertion(std::span<const clang::Token> clause) {
  if (name_of(clause[0]) == "assert") return true;
  if (name_of(clause[0]) != "check") return false;
  const std::array others{"requires", "ensures", "loop", "invariant", "lemma", "exits", "returns"};
  return clause.size() < 2 || !llvm::is_contained(others, name_of(clause[1]));
}

bool starts_other_clause(const clang::Token& first) {
  const std::array words{"requires",  "ensures",   "assigns",   "loop",      "invariant", "ghost",
                         "logic",     "lemma",     "predicate", "axiomatic", "inductive", "behavior",
                         "admit",     "check",     "for",       "global",    "type",      "terminates",
                         "decreases", "allocates", "frees",     "exits"};
  return llvm::is_contained(words, name_of(first));
}

bool is_in_directive(const clang::SourceManager& manager, clang::SourceLocation location) {
  const auto [file, offset] = manager.getDecomposedLoc(location);
  const llvm::StringRef before = manager.getBufferData(file).take_front(offset);
  std::size_t line_end = before.find_last_of("\r\n");
  while (line_end != llvm::StringRef::npos) {
    llvm::StringRef above = before.take_front(line_end);
    if (before[line_end] == '\n') above.consume_back("\r");
    if (!above.endswith("\\")) break;
    line_end = above.find_last_of("\r\n");
  }
  return before.substr(line_end + 1).ltrim().startswith("#");
}

}  // namespace

void Annotations::attach(clang::Preprocessor& preprocessor) {
  preprocessor_ = &preprocessor;
  preprocessor.setPredefines(preprocessor.getPredefines() + logic_declarations);
  preprocessor.addCommentHandler(this);
}

void Annotations::saw(const clang::Token& token) {
  previous_ = token.getKind();
  if (token.is(tok::l_brace)) ++open_braces_;
  if (token.is(tok::r_brace)) --open_braces_;
}

Connective Annotations::connective_at(clang::SourceLocation location) const {
  const auto found = connectives_.find(preprocessor_->getSourceManager().getSpellingLoc(location));
  return found == connectives_.end() ? Connective::Or : found->second;
}

/// The tokens after the `@`, or none if the comment is an ordinary one.
std::vector<clang::Token> Annotations::tokens_of(clang::SourceRange comment) const {
  const clang::SourceManager& manager = preprocessor_->getSourceManager();
  const clang::LangOptions& language = preprocessor_->getLangOpts();
  // A backslash and a line end may stand before any character, also before the comment's first.
  const auto character = [&](unsigned index) {
    return clang::Lexer::AdvanceToTokenCharacter(comment.getBegin(), index, manager, language);
  };
  const auto [file, mark] = manager.getDecomposedLoc(character(2));
  const llvm::StringRef bytes = manager.getBufferData(file);
  if (bytes.substr(mark, 1) != "@") return {};
  const bool is_block = bytes[manager.getFileOffset(character(1))] == '*';
  const unsigned end = manager.getFileOffset(comment.getEnd()) - (is_block ? 2 : 0);
  clang::Lexer lexer(manager.getLocForStartOfFile(file), language, bytes.begin(), bytes.begin() + mark + 1,
                     bytes.end());
  std::vector<clang::Token> tokens;
  for (clang::Token token;;) {
    lexer.LexFromRawLexer(token);
    const unsigned offset = manager.getFileOffset(token.getLocation());
    if (token.is(tok::eof) || offset >= end) return tokens;
    if (bytes[offset] != '@') tokens.push_back(token);  // To ACSL, `@` is a space.
  }
}

bool Annotations::HandleComment(clang::Preprocessor& preprocessor, clang::SourceRange comment) {
  const std::vector<clang::Token> tokens = tokens_of(comment);
  std::vector<clang::Token> out;
  for (Tokens rest = tokens; !rest.empty();) {
    const auto end =
        std::ranges::find_if(rest, [](const clang::Token& token) { return token.is(tok::semi); });
    const Tokens clause(rest.begin(), end == rest.end() ? end : end + 1);
    rest = rest.subspan(clause.size());
    const clang::SourceLocation start = clause[0].getLocation();
    if (!starts_assertion(clause)) {
      // Doxygen and Splint also write comments that start with `@`.
      if (!starts_other_clause(clause[0])) continue;
      const auto inner = std::ranges::find(clause, "assert", name_of);
      if (inner == clause.end()) {
        warn_unchecked(start);
      } else {
        refuse(inner->getLocation(), {"an assertion inside another annotation cannot be checked",
                                      "write it in a comment of its own, as '//@ assert x <= 1;'"});
      }
    } else if (clause.back().isNot(tok::semi)) {
      refuse(start, {"this assertion does not end with ';' inside its comment",
                     "write '//@ assert x <= 1;' on one line, or use '/*@ ... */' for several"});
    } else if (open_braces_ == 0 || is_in_directive(preprocessor.getSourceManager(), comment.getBegin())) {
      refuse(start, {"an ACSL assertion must stand among the statements of a function",
                     "move it there; in a macro, use assert() from <assert.h>"});
    } else {
      write_assertion(clause, out);
    }
  }
  if (out.empty()) return false;
  auto stream = std::make_unique<clang::Token[]>(out.size());
  std::ranges::copy(out, stream.get());
  preprocessor.EnterTokenStream(std::move(stream), static_cast<unsigned>(out.size()), false, false);
  return true;
}

void Annotations::write_assertion(Tokens clause, std::vector<clang::Token>& out) {
  const clang::SourceLocation first = clause.front().getLocation();
  const clang::SourceLocation last = clause.back().getLocation();
  Tokens predicate = clause.subspan(1, clause.size() - 2);
  while (predicate.size() > 2 && predicate[0].isOneOf(tok::raw_identifier, tok::string_literal) &&
         predicate[1].is(tok::colon))
    predicate = predicate.subspan(2);  // A name for the assertion.

  // After `if (c)`, `else`, a loop's header or a label, the annotation and the statement that follows it must
  // make one statement. `if (assertion); else` does that, and leaves no `else` dangling.
  const bool is_prefix = previous_ != tok::semi && previous_ != tok::l_brace && previous_ != tok::r_brace;
  if (is_prefix) out.insert(out.end(), {word("if", first), punctuation(tok::l_paren, first)});
  // The inner parentheses stand at the ends of the predicate, and so mark its text.
  const Tokens text = predicate.empty() ? clause.last(1) : predicate;
  out.insert(out.end(), {word("__ellcone_acsl", first), punctuation(tok::l_paren, first),
                         punctuation(tok::l_paren, text.front().getLocation())});
  write_predicate(predicate, out);
  out.push_back(punctuation(tok::r_paren, text.back().getLocation()));
  out.insert(out.end(), is_prefix ? 2 : 1, punctuation(tok::r_paren, last));
  out.push_back(clause.back());
  if (is_prefix) out.push_back(word("else", last));
}

void Annotations::write_predicate(Tokens predicate, std::vector<clang::Token>& out) {
  const std::size_t start = out.size();
  int open = 0;
  while (!predicate.empty() && open >= 0) {
    clang::Token token = predicate[0];
    const clang::SourceLocation location = token.getLocation();
    std::size_t taken = 1;
    if (spell(predicate, {tok::equalequal, tok::greater}) ||
        spell(predicate, {tok::lessequal, tok::equal, tok::greater})) {
      const bool implies = token.is(tok::equalequal);
      connectives_[location] = implies ? Connective::Implies : Connective::Equivalent;
      token = punctuation(tok::pipepipe, location);
      taken = implies ? 2 : 3;
    } else if (spell(predicate, {tok::unknown, tok::raw_identifier}) &&
               preprocessor_->getSpelling(token) == "\\") {
      const std::string name = name_of(predicate[1]).str();
      if (!llvm::is_contained(std::array{"abs", "min", "max", "true", "false"}, name)) {
        refuse(location,
               {"ACSL's \\" + name + " cannot be analysed",
                R"(an assertion may use C's operators, ==>, <==>, \abs, \min, \max, \true and \false)"});
        out.resize(start);
        out.push_back(word("__ellcone_true", location));
        return;
      }
      token = word("__ellcone_" + name, location);
      taken = 2;
    } else if (token.is(tok::raw_identifier)) {
      preprocessor_->LookUpIdentifierInfo(token);
    }
    if (token.is(tok::l_paren)) ++open;
    if (token.is(tok::r_paren) && --open < 0) refuse(location, {"this ')' closes nothing", ""});
    token.clearFlag(clang::Token::StartOfLine);
    if (open >= 0) out.push_back(token);
    predicate = predicate.subspan(taken);
  }
}

clang::Token Annotations::word(llvm::StringRef name, clang::SourceLocation location) const {
  clang::IdentifierInfo* identifier = preprocessor_->getIdentifierInfo(name);
  clang::Token token = punctuation(identifier->getTokenID(), location);
  token.setIdentifierInfo(identifier);
  return token;
}

void Annotations::refuse(clang::SourceLocation location, const Obstacle& obstacle) {
  diagnostics_.push_back(sources_.diagnostic(
      Severity::Error, sources_.origin(preprocessor_->getSourceManager(), location), obstacle));
}

void Annotations::warn_unchecked(clang::SourceLocation location) {
  const std::string code = "unchecked-annotation";
  if (std::ranges::count(diagnostics_, code, &Diagnostic::code) > 0) return;
  diagnostics_.push_back(sources_.diagnostic(
      Severity::Warning, sources_.origin(preprocessor_->getSourceManager(), location),
      {"this annotation is neither checked nor assumed, and nor is any other but 'assert' and 'check'",
       "state what must hold as an assertion, and what may be assumed with ellcone_assume()"}));
  diagnostics_.back().code = code;
}

bool is_annotation(const clang::Expr& source) {
  const auto* call = llvm::dyn_cast<clang::CallExpr>(&source);
  return call != nullptr && call->getDirectCallee() != nullptr &&
         call->getDirectCallee()->getName() == "__ellcone_acsl";
}

}  // namespace ellcone::c::reader
