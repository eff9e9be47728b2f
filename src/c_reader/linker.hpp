// Joins the units as a linker would: it finds the definition that each declaration stands for.
#pragma once

#include <clang/AST/Decl.h>

#include <deque>
#include <map>

#include "c_reader/unit.hpp"

namespace ellcone::c::reader {

/// What a declaration of a function or an object refers to.
struct Link {
  /// The same for all declarations of one thing: its definition, or if there is none, one of them.
  const clang::ValueDecl* declaration = nullptr;
  bool is_defined = false;
  /// The definitions that gave way to it but must have its type.
  std::vector<const clang::ValueDecl*> merged;
  std::optional<Obstacle> obstacle;
};

class Linker {
 public:
  /// Throws a Refusal if a name is defined twice.
  Linker(const std::deque<Unit>& units, Sources& sources);

  Link resolve(const clang::ValueDecl& declaration);
  /// Throws a Refusal if there is none.
  const clang::FunctionDecl& main() const;
  /// What the start-up or the exit code runs without a call from `main`.
  const std::vector<const clang::Decl*>& hooks() const { return hooks_; }
  const Unit& unit_of(const clang::Decl& declaration) const;

 private:
  /// A definition gives way to one of a later kind.
  enum class Strength { Declared, Weak, Tentative, Strong };
  struct Symbol {
    Link link;
    Strength strength = Strength::Declared;
  };

  void define(const clang::ValueDecl& definition, Strength strength);
  std::string place_of(const clang::Decl& declaration) {
    return sources_.place(sources_.origin(declaration));
  }

  const std::deque<Unit>& units_;
  Sources& sources_;
  std::map<std::string, Symbol> symbols_;
  std::vector<const clang::Decl*> hooks_;
};

/// As "'gain'".
std::string quoted(const clang::NamedDecl& declaration);

}  // namespace ellcone::c::reader
