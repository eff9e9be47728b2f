// Functions and objects. Each is made when it is first referred to, and defined later from a queue.
#include <clang/AST/Attr.h>
#include <clang/Basic/Builtins.h>

#include "c_reader/converter.hpp"

namespace ellcone::c::reader {
namespace {

std::string plain_name(const clang::FunctionDecl& function) {
  llvm::StringRef name = function.getName();
  if (!name.consume_front("__builtin_")) return name.str();
  if (name == "isinf_sign") return "isinf";
  return name.startswith("signbit") ? "signbit" : name.str();
}

/// Whether a call evaluates something in a parameter's type, as for `int a[n++]`.
bool has_effect_on_entry(const clang::ParmVarDecl* parameter) {
  const clang::ASTContext& context = parameter->getASTContext();
  const auto* array = context.getAsVariableArrayType(parameter->getOriginalType());
  return array != nullptr && array->getSizeExpr() != nullptr && array->getSizeExpr()->HasSideEffects(context);
}

void put_first(Stmt statement, Stmt& block) {
  const Origin origin = block.origin;
  block = {.origin = origin, .body = Nodes{std::move(statement), std::move(block)}};
}

}  // namespace

const Function* Converter::convert_from_main() {
  Function* main = function_for({&linker_.main(), true});
  for (; !pending_.empty(); pending_.pop_front()) {
    const clang::ValueDecl* next = pending_.front();
    unit_ = &linker_.unit_of(*next);
    function_ = nullptr;
    if (const auto* function = llvm::dyn_cast<clang::FunctionDecl>(next)) {
      define(*function, *functions_.at(next));
    } else {
      Variable& variable = *variables_.at(next);
      variable.initialiser = initialiser(*llvm::cast<clang::VarDecl>(next)->getInit(), variable.type);
    }
  }
  if (!linker_.hooks().empty()) {
    const auto& hook = llvm::cast<clang::NamedDecl>(*linker_.hooks().front());
    put_first({.kind = Stmt::Kind::Unsupported,
               .origin = sources_.origin(hook),
               .obstacle = {quoted(hook) + " is run before or after main, by an attribute",
                            "leave the attribute out for the analysis, and make the call from main"}},
              *main->body);
  }
  return main;
}

Function* Converter::function_for(const Link& link) {
  Function*& function = functions_[link.declaration];
  if (function != nullptr) return function;
  const auto& source = llvm::cast<clang::FunctionDecl>(*link.declaration);
  const clang::ASTContext& home = source.getASTContext();
  // A builtin that takes any floating type, such as isnan, is variadic only on paper.
  const unsigned id = source.getBuiltinID();
  const bool is_generic = id != 0 && home.BuiltinInfo.hasCustomTypechecking(id);
  function = &program_.functions.emplace_back(Function{.name = plain_name(source),
                                                       .origin = sources_.origin(source),
                                                       .result = types_.of(home, source.getReturnType()),
                                                       .is_variadic = source.isVariadic() && !is_generic});
  if (link.is_defined) pending_.push_back(&source);
  return function;
}

Variable* Converter::variable_for(const Link& link) {
  Variable*& variable = variables_[link.declaration];
  if (variable != nullptr) return variable;
  const auto& source = llvm::cast<clang::VarDecl>(*link.declaration);
  const auto* owner = llvm::dyn_cast<clang::FunctionDecl>(source.getDeclContext());
  variable = &program_.variables.emplace_back(Variable{
      .name = source.getNameAsString(),
      .function = owner != nullptr && !source.hasExternalStorage() ? owner->getNameAsString() : "",
      .type = types_.of(source.getASTContext(), source.getType()),
      .origin = sources_.origin(source),
      .is_static = source.hasGlobalStorage(),
      .is_defined = link.is_defined,
      .is_volatile = source.getASTContext().getBaseElementType(source.getType()).isVolatileQualified()});
  if (variable->is_static && source.hasInit()) pending_.push_back(&source);
  return variable;
}

void Converter::define(const clang::FunctionDecl& source, Function& function) {
  function_ = &function;
  for (const clang::ParmVarDecl* parameter : source.parameters())
    function.parameters.push_back(variable_for({parameter, true}));
  function.body = block(source.getBody());
  if (llvm::any_of(source.parameters(), has_effect_on_entry)) {
    put_first({.kind = Stmt::Kind::Unsupported,
               .origin = function.origin,
               .obstacle = {"the length of an array parameter has a side effect", "declare it as a pointer"}},
              *function.body);
  }
}

std::optional<Obstacle> Converter::mismatch(const clang::ValueDecl& declared,
                                            const clang::ValueDecl& defined) {
  if (&declared == &defined) return std::nullopt;
  const clang::ASTContext& here = declared.getASTContext();
  const clang::ASTContext& there = defined.getASTContext();
  const Type& a = *types_.of(here, declared.getType());
  const Type& b = *types_.of(there, defined.getType());
  const bool is_incomplete = declared.getType()->isIncompleteType() || defined.getType()->isIncompleteType();

  bool agree = same_type(a, b);
  if (a.kind == b.kind && (a.kind == Type::Kind::Function || (a.kind == Type::Kind::Array && is_incomplete)))
    agree = same_type(*a.element, *b.element);  // The parameters are compared at each call.
  agree =
      agree && types_.has_volatile(here, declared.getType()) == types_.has_volatile(there, defined.getType());
  // Nothing can be read through the declaration of a struct that has no members there.
  if (is_incomplete && declared.getType()->isRecordType() && defined.getType()->isRecordType()) agree = true;
  if (agree) return std::nullopt;

  const auto described = [&](const clang::ValueDecl& side) {
    return "'" + side.getType().getAsString() + "' at " + sources_.place(sources_.origin(side));
  };
  const bool look_alike = declared.getType().getAsString() == defined.getType().getAsString();
  return Obstacle{quoted(declared) + " has two types: " + described(declared) + ", and " + described(defined),
                  look_alike ? "the files define that type differently; compile them with the same macros"
                             : "declare it in one header, and include that in both files"};
}

Expr Converter::reference(const clang::DeclRefExpr& source) {
  const clang::ValueDecl& declared = *source.getDecl();
  if (llvm::isa<clang::EnumConstantDecl>(declared)) return folded(source);
  const Link link = linker_.resolve(declared);
  if (link.obstacle) return unsupported(source, *link.obstacle);
  if (auto obstacle = mismatch(declared, *link.declaration)) return unsupported(source, *obstacle);
  for (const clang::ValueDecl* other : link.merged) {
    if (auto obstacle = mismatch(*other, *link.declaration)) return unsupported(source, *obstacle);
  }

  if (llvm::isa<clang::FunctionDecl>(declared)) {
    Expr result = node(Expr::Kind::Function, source);
    result.function = function_for(link);
    result.type = type_of(declared.getType());
    return result;
  }
  Expr result = node(Expr::Kind::Variable, source);
  result.variable = variable_for(link);
  if (link.is_defined) result.type = result.variable->type;
  return result;
}

Expr Converter::unnamed_static(const clang::Expr& source, Expr initial) {
  Expr result = node(Expr::Kind::Variable, source);
  result.variable = &program_.variables.emplace_back(Variable{
      .type = result.type, .origin = result.origin, .is_static = true, .initialiser = std::move(initial)});
  return result;
}

}  // namespace ellcone::c::reader
