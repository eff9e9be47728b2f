#include "c_reader/hazards.hpp"

#include <clang/Lex/Pragma.h>

#include "c_reader/flags.hpp"

namespace ellcone::c::reader {

class Hazards::Pragma : public clang::PragmaHandler {
 public:
  explicit Pragma(Hazards& owner) : PragmaHandler("optimize"), owner_(owner) {}

  void HandlePragma(clang::Preprocessor& preprocessor, clang::PragmaIntroducer /*introducer*/,
                    clang::Token& token) override {
    for (; token.isNot(clang::tok::eod); preprocessor.Lex(token)) owner_.check_options(token);
  }

 private:
  Hazards& owner_;
};

class Hazards::Macros : public clang::PPCallbacks {
 public:
  explicit Macros(Hazards& owner) : owner_(owner) {}

  void MacroExpands(const clang::Token& name, const clang::MacroDefinition& macro,
                    clang::SourceRange /*range*/, const clang::MacroArgs* /*arguments*/) override {
    if (name.getIdentifierInfo()->isStr("assert")) owner_.check_use(name, *macro.getMacroInfo());
  }

 private:
  Hazards& owner_;
};

void Hazards::attach(clang::Preprocessor& preprocessor) {
  preprocessor_ = &preprocessor;
  preprocessor.AddPragmaHandler("GCC", new Pragma(*this));  // The preprocessor owns it.
  preprocessor.addPPCallbacks(std::make_unique<Macros>(*this));
}

void Hazards::saw(const clang::Token& token) {
  if (token.is(clang::tok::identifier)) {
    in_optimize_ = in_attribute_ && token.getIdentifierInfo()->getName().trim('_') == "optimize";
  } else if (token.is(clang::tok::kw___attribute)) {
    in_attribute_ = true;
  } else if (token.isOneOf(clang::tok::semi, clang::tok::l_brace)) {
    in_attribute_ = in_optimize_ = false;
  } else if (in_optimize_) {
    check_options(token);
  }
}

void Hazards::check_options(const clang::Token& token) {
  if (token.isNot(clang::tok::string_literal)) return;
  const std::string spelling = preprocessor_->getSpelling(token);
  for (const llvm::StringRef option : llvm::split(llvm::StringRef(spelling).trim('"'), ',')) {
    // GCC lets the "-" or the "-f" be left out.
    const std::string flag = (option.startswith("-")   ? ""
                              : option.startswith("O") ? "-"
                                                       : "-f") +
                             option.str();
    if (!breaks_arithmetic(flag)) continue;
    diagnostics_.push_back(sources_.diagnostic(
        Severity::Error, origin_of(token.getLocation()),
        {"this turns on '" + flag + "', which changes C's arithmetic, so that a proof would not hold",
         "remove it"}));
  }
}

void Hazards::check_use(const clang::Token& name, const clang::MacroInfo& macro) {
  const auto is_check = [](const clang::Token& token) {
    const std::array checks{"__ellcone_assert",  "__assert_fail",    "__assert_func",
                            "__VERIFIER_assert", "__VERIFIER_error", "reach_error"};
    return token.is(clang::tok::identifier) &&
           llvm::is_contained(checks, token.getIdentifierInfo()->getName());
  };
  if (has_warned_ || llvm::any_of(macro.tokens(), is_check)) return;
  has_warned_ = true;
  diagnostics_.push_back(sources_.diagnostic(
      Severity::Warning, origin_of(name.getLocation()),
      {"here 'assert' is a macro of the program's own, so it is not reported as an assertion",
       "include <assert.h> after that definition, and leave a C library's folder out of -I"}));
  diagnostics_.back().code = "own-assert";
}

}  // namespace ellcone::c::reader
