// Watches for what would void a proof and yet leaves no trace in Clang's tree: GCC's `optimize` pragma and
// attribute, which Clang ignores, and an `assert` of the program's own, which may throw its condition away.
#pragma once

#include <clang/Lex/Preprocessor.h>

#include "c_reader/sources.hpp"

namespace ellcone::c::reader {

class Hazards {
 public:
  Hazards(Sources& sources, std::vector<Diagnostic>& diagnostics)
      : sources_(sources), diagnostics_(diagnostics) {}

  void attach(clang::Preprocessor& preprocessor);
  /// To be told of each token that the parser gets.
  void saw(const clang::Token& token);

 private:
  class Pragma;
  class Macros;

  /// `token` is an argument of `optimize`.
  void check_options(const clang::Token& token);
  void check_use(const clang::Token& name, const clang::MacroInfo& macro);
  Origin origin_of(clang::SourceLocation location) {
    return sources_.origin(preprocessor_->getSourceManager(), location);
  }

  Sources& sources_;
  std::vector<Diagnostic>& diagnostics_;
  clang::Preprocessor* preprocessor_ = nullptr;
  bool in_attribute_ = false;
  bool in_optimize_ = false;
  bool has_warned_ = false;
};

}  // namespace ellcone::c::reader
