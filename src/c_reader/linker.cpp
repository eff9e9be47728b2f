#include "c_reader/linker.hpp"

#include <clang/AST/Attr.h>

#include <algorithm>

namespace ellcone::c::reader {
namespace {

/// A later declaration inherits the attributes of the earlier ones, and may add to them.
template <typename Attribute>
const Attribute* attribute_of(const clang::Decl& declaration) {
  return declaration.getMostRecentDecl()->getAttr<Attribute>();
}

std::string symbol_name(const clang::ValueDecl& declaration) {
  const auto* label = attribute_of<clang::AsmLabelAttr>(declaration);
  return label != nullptr ? label->getLabel().str() : declaration.getNameAsString();
}

llvm::StringRef section_of(const clang::Decl& declaration) {
  const auto* section = attribute_of<clang::SectionAttr>(declaration);
  return section != nullptr ? section->getName() : "";
}

bool is_hook(const clang::Decl& declaration) {
  const llvm::StringRef section = section_of(declaration);
  const auto is_in = [&](const char* start) { return section.startswith(start); };
  return attribute_of<clang::ConstructorAttr>(declaration) != nullptr ||
         attribute_of<clang::DestructorAttr>(declaration) != nullptr ||
         std::ranges::any_of(std::array{".init", ".preinit_array", ".fini", ".ctors", ".dtors"}, is_in);
}

/// The definition in the declaration's own unit, if there is one.
const clang::ValueDecl* own_definition(const clang::ValueDecl& declaration) {
  if (const auto* function = llvm::dyn_cast<clang::FunctionDecl>(&declaration))
    return function->getDefinition();
  const auto& variable = llvm::cast<clang::VarDecl>(declaration);
  if (const clang::VarDecl* definition = variable.getDefinition()) return definition;
  // Of the tentative definitions, the last has the most complete type.
  for (const auto* other = variable.getMostRecentDecl(); other != nullptr; other = other->getPreviousDecl()) {
    if (other->isThisDeclarationADefinition() == clang::VarDecl::TentativeDefinition) return other;
  }
  return nullptr;
}

/// C99's `inline` without `extern` defines a function only for its own unit, which need not use it.
bool is_inline_only(const clang::ValueDecl& definition) {
  const auto* function = llvm::dyn_cast<clang::FunctionDecl>(&definition);
  return function != nullptr && function->isInlined() && function->doesThisDeclarationHaveABody() &&
         !function->isInlineDefinitionExternallyVisible();
}

std::optional<Obstacle> obstacle_of(const clang::ValueDecl& declaration) {
  if (declaration.getMostRecentDecl()->hasDefiningAttr()) {
    return Obstacle{quoted(declaration) + " is an alias, which is not followed",
                    "use the name that it stands for, or define it in the harness"};
  }
  const auto* variable = llvm::dyn_cast<clang::VarDecl>(&declaration);
  if (variable == nullptr) return std::nullopt;
  if (variable->getStorageClass() == clang::SC_Register && variable->hasAttr<clang::AsmLabelAttr>()) {
    return Obstacle{quoted(declaration) + " is a register of the processor",
                    "in the harness, use an input such as ellcone_int() in its place"};
  }
  if (section_of(declaration).contains("noinit") && !variable->getType().isVolatileQualified()) {
    return Obstacle{quoted(declaration) + " is in a section that the start-up code does not initialise",
                    "leave the attribute out for the analysis, and give it a first value in the harness"};
  }
  return std::nullopt;
}

}  // namespace

std::string quoted(const clang::NamedDecl& declaration) {
  return "'" + declaration.getNameAsString() + "'";
}

Linker::Linker(const std::deque<Unit>& units, Sources& sources) : units_(units), sources_(sources) {
  for (const Unit& unit : units) {
    for (const clang::Decl* each : unit.context().getTranslationUnitDecl()->decls()) {
      if (!llvm::isa<clang::FunctionDecl, clang::VarDecl>(each)) continue;
      const auto& declaration = llvm::cast<clang::ValueDecl>(*each);
      if (own_definition(declaration) != &declaration) continue;
      if (is_hook(declaration)) hooks_.push_back(&declaration);
      if (!declaration.hasExternalFormalLinkage() || is_inline_only(declaration)) continue;
      const auto* variable = llvm::dyn_cast<clang::VarDecl>(&declaration);
      if (attribute_of<clang::WeakAttr>(declaration) != nullptr) {
        define(declaration, Strength::Weak);
      } else {
        define(declaration,
               variable != nullptr && !variable->hasInit() ? Strength::Tentative : Strength::Strong);
      }
    }
  }
}

void Linker::define(const clang::ValueDecl& definition, Strength strength) {
  Symbol& symbol = symbols_[symbol_name(definition)];
  Link& link = symbol.link;
  if (strength == symbol.strength && strength == Strength::Strong) {
    throw Refusal{sources_.origin(definition),
                  {quoted(definition) + " is defined twice: here and at " + place_of(*link.declaration),
                   definition.getName() == "main"
                       ? "leave the firmware's own main out of the analysis, as with #ifndef and -D"
                       : "make one of them static or weak, or leave one of the files out"}};
  }
  if (strength == symbol.strength && strength == Strength::Weak &&
      place_of(definition) != place_of(*link.declaration)) {
    link.obstacle = {quoted(definition) + " has weak definitions at " + place_of(*link.declaration) +
                         " and " + place_of(definition) + ", and the order of linking chooses between them",
                     "leave one of the files out, or define it in the harness"};
  }
  if (strength == Strength::Tentative) link.merged.push_back(&definition);
  if (strength <= symbol.strength) return;
  symbol.strength = strength;
  link.declaration = &definition;
  link.is_defined = true;
  link.obstacle = obstacle_of(definition);
}

Link Linker::resolve(const clang::ValueDecl& declaration) {
  const clang::ValueDecl* own = own_definition(declaration);
  if (!declaration.hasExternalFormalLinkage()) {
    const clang::ValueDecl* found =
        own != nullptr ? own : llvm::cast<clang::ValueDecl>(declaration.getCanonicalDecl());
    return {found, own != nullptr, {}, obstacle_of(*found)};
  }
  Link& shared = symbols_[symbol_name(declaration)].link;
  if (own != nullptr && is_inline_only(*own)) {
    if (!shared.is_defined) return {own, true};
    if (place_of(*own) == place_of(*shared.declaration)) return shared;
    return {.obstacle = Obstacle{quoted(declaration) + " has an inline definition at " + place_of(*own) +
                                     " and another at " + place_of(*shared.declaration) +
                                     ", and a compiler may use either",
                                 "make the inline one static"}};
  }
  if (shared.is_defined) return shared;
  if (attribute_of<clang::WeakAttr>(declaration) != nullptr) {
    return {.obstacle = Obstacle{quoted(declaration) + " is weak, and none of the files defines it",
                                 "define it in the harness, or add its file with --with"}};
  }
  if (shared.declaration == nullptr) shared.declaration = &declaration;
  return {shared.declaration, false, {}, obstacle_of(declaration)};
}

const clang::FunctionDecl& Linker::main() const {
  const auto found = symbols_.find("main");
  const auto* function =
      found == symbols_.end() ? nullptr : llvm::dyn_cast<clang::FunctionDecl>(found->second.link.declaration);
  if (function == nullptr) {
    throw Refusal{{},
                  {"there is no function 'main' to analyse",
                   "write a harness whose main calls this code on inputs such as ellcone_float(-1, 1), and "
                   "add this file to it with --with"}};
  }
  if (const auto& obstacle = found->second.link.obstacle)
    throw Refusal{sources_.origin(*function), *obstacle};
  return *function;
}

const Unit& Linker::unit_of(const clang::Decl& declaration) const {
  const auto holds = [&](const Unit& unit) { return &unit.context() == &declaration.getASTContext(); };
  return *std::ranges::find_if(units_, holds);
}

}  // namespace ellcone::c::reader
