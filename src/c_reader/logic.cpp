// The meaning of an ACSL assertion. Clang has parsed it as C, so its conversions are passed over here: ACSL
// computes with unbounded integers and exact reals, and its comparisons chain.
#include <clang/Lex/Lexer.h>

#include <algorithm>

#include "c_reader/converter.hpp"

namespace ellcone::c::reader {
namespace {

Obstacle not_logic(const std::string& what) {
  return {what + " cannot be analysed in an ACSL assertion",
          "compute it in C first, or use assert() from <assert.h>"};
}

struct Chain {
  std::vector<const clang::Expr*> operands;
  std::vector<const clang::BinaryOperator*> joints;
};

/// Lays out in the order written a run of comparisons, or of `||`, that no parenthesis breaks.
void unchain(const clang::Expr& source, bool of_comparisons, Chain& chain) {
  const auto* joint = llvm::dyn_cast<clang::BinaryOperator>(source.IgnoreImpCasts());
  if (joint == nullptr || !(of_comparisons ? joint->isComparisonOp() : joint->getOpcode() == clang::BO_LOr)) {
    chain.operands.push_back(&source);
    return;
  }
  unchain(*joint->getLHS(), of_comparisons, chain);
  chain.joints.push_back(joint);
  unchain(*joint->getRHS(), of_comparisons, chain);
}

bool reads_volatile(const Expr& value) {
  return (value.kind == Expr::Kind::Load && value.operands[0].is_volatile) ||
         std::ranges::any_of(value.operands, reads_volatile);
}

/// Whether it calls a function of the program, or stores.
bool acts(const Expr& value) {
  using Kind = Expr::Kind;
  if (value.kind == Kind::Function) return !value.function->name.starts_with("__ellcone_");
  return value.kind == Kind::Assign || value.kind == Kind::Update || value.kind == Kind::Statements ||
         (value.kind == Kind::Call && value.operands[0].kind != Kind::Address) ||
         std::ranges::any_of(value.operands, acts);
}

/// The exact value of a floating constant without a suffix.
std::optional<Rational> exact_value(llvm::StringRef spelling) {
  const bool is_hex = spelling.consume_front_insensitive("0x");
  const std::size_t mark = spelling.find_first_of(is_hex ? "pP" : "eE");
  int exponent = 0;
  if (mark != llvm::StringRef::npos &&
      (spelling.substr(mark + 1).ltrim('+').getAsInteger(10, exponent) || std::abs(exponent) > 5000))
    return std::nullopt;
  const auto [whole, part] = spelling.take_front(mark).split('.');
  Integer digits;
  if (digits.set_str((whole + part).str(), is_hex ? 16 : 10) != 0) return std::nullopt;
  exponent -= static_cast<int>(part.size()) * (is_hex ? 4 : 1);
  const Rational scale = power(is_hex ? 2 : 10, std::abs(exponent));
  return exponent < 0 ? Rational(digits / scale) : Rational(digits * scale);
}

}  // namespace

Expr Converter::annotation(const clang::CallExpr& source) {
  const bool outer = std::exchange(in_annotation_, true);
  const clang::Expr& predicate = *source.getArg(0)->IgnoreParenImpCasts();
  Expr condition = term(predicate);
  in_annotation_ = outer;
  if (reads_volatile(condition)) return unsupported(predicate, not_logic("a read of a volatile"));
  if (acts(condition)) return unsupported(predicate, not_logic("a call or an assignment"));
  const Origin text = origin_of(*source.getArg(0));
  condition.origin.begin = text.begin;
  condition.origin.end = text.end;
  Expr result = node(Expr::Kind::Call, source, Nodes{expression(*source.getCallee()), std::move(condition)});
  result.type = type_of(context().VoidTy);
  return result;
}

/// A node that computes with its operands as reals if any is one, and else as integers.
Expr Converter::exact(Expr::Kind kind, const clang::Expr& source, std::vector<Expr> operands) {
  const auto is_a = [&](Type::Kind wanted) {
    return std::ranges::any_of(operands, [&](const Expr& operand) { return operand.type->kind == wanted; });
  };
  if (is_a(Type::Kind::Pointer)) return node(kind, source, std::move(operands));
  const Type* type = is_a(Type::Kind::Floating) ? types_.exact_real() : types_.exact_integer();
  for (Expr& operand : operands) operand = converted(std::move(operand), type);
  return {.kind = kind, .type = type, .origin = origin_of(source), .operands = std::move(operands)};
}

/// A node that gives 0 or 1.
Expr Converter::truth(Expr::Kind kind, const clang::Expr& source, std::vector<Expr> operands) {
  return {.kind = kind,
          .type = type_of(context().IntTy),
          .origin = origin_of(source),
          .operands = std::move(operands)};
}

Expr Converter::term(const clang::Expr& written) {
  if (written.getType()->isPointerType()) return expression(written);
  const clang::Expr& source = *written.IgnoreParenImpCasts();
  const Level level(*this, source);
  if (auto excess = level.excess()) return unsupported(source, *excess);

  if (const auto* literal = llvm::dyn_cast<clang::FloatingLiteral>(&source)) return real_literal(*literal);
  if (const auto* joint = llvm::dyn_cast<clang::BinaryOperator>(&source)) return logic_operation(*joint);
  if (const auto* called = llvm::dyn_cast<clang::CallExpr>(&source)) return logic_call(*called);
  if (const auto* written_cast = llvm::dyn_cast<clang::CStyleCastExpr>(&source))
    return logic_cast(*written_cast);
  if (const auto* choice = llvm::dyn_cast<clang::ConditionalOperator>(&source)) {
    Expr result =
        exact(Expr::Kind::Conditional, source, Nodes{term(*choice->getLHS()), term(*choice->getRHS())});
    result.operands =
        Nodes{term(*choice->getCond()), std::move(result.operands[0]), std::move(result.operands[1])};
    return result;
  }
  const auto* prefixed = llvm::dyn_cast<clang::UnaryOperator>(&source);
  if (prefixed == nullptr || !prefixed->isArithmeticOp()) return term_of_c(source);
  Expr operand = term(*prefixed->getSubExpr());
  if (prefixed->getOpcode() == clang::UO_Plus) return operand;
  if (prefixed->getOpcode() == clang::UO_LNot)
    return truth(Expr::Kind::Not, source, Nodes{std::move(operand)});
  if (prefixed->getOpcode() == clang::UO_Minus)
    return exact(Expr::Kind::Negate, source, Nodes{std::move(operand)});
  if (operand.type->kind == Type::Kind::Floating) return unsupported(source, not_logic("'~' on a real"));
  return exact(Expr::Kind::Complement, source, Nodes{std::move(operand)});
}

/// An object of the program, or a constant that is the same in C and in ACSL.
Expr Converter::term_of_c(const clang::Expr& source) {
  Expr value = expression(source);
  if (value.kind == Expr::Kind::Unsupported) return value;
  if (!source.getType()->isScalarType()) return unsupported(source, not_logic("a whole array or function"));
  if (source.isLValue()) {
    const Type* type = value.type;
    if (type->kind == Type::Kind::Unsupported) return unsupported(source, type->obstacle);
    value = {.kind = Expr::Kind::Load,
             .type = type,
             .origin = origin_of(source),
             .operands = Nodes{std::move(value)}};
  }
  if (value.type->kind == Type::Kind::Pointer) return value;
  const Type* type = value.type->kind == Type::Kind::Floating ? types_.exact_real() : types_.exact_integer();
  if (value.kind == Expr::Kind::Constant) value.type = type;
  return converted(std::move(value), type);
}

Expr Converter::real_literal(const clang::FloatingLiteral& source) {
  if (source.getType() == context().FloatTy) return term_of_c(source);  // The suffix asks for the rounding.
  const clang::SourceManager& manager = context().getSourceManager();
  llvm::SmallString<32> buffer;
  const std::optional<Rational> value = exact_value(clang::Lexer::getSpelling(
      manager.getSpellingLoc(source.getLocation()), buffer, manager, context().getLangOpts()));
  return value ? constant(source, types_.exact_real(), *value)
               : unsupported(source, not_logic("this number"));
}

Expr Converter::logic_cast(const clang::CStyleCastExpr& source) {
  const Type* type = type_of(source.getType());
  Expr value = term(*source.getSubExpr());
  const bool rounds = type->kind == Type::Kind::Floating;
  const bool wraps = type->kind == Type::Kind::Integer && value.type->kind == Type::Kind::Integer;
  if (!rounds && !wraps) return unsupported(source, not_logic("this cast"));
  return converted(node(Expr::Kind::Convert, source, Nodes{std::move(value)}),
                   rounds ? types_.exact_real() : types_.exact_integer());
}

Expr Converter::logic_call(const clang::CallExpr& source) {
  const clang::FunctionDecl* callee = source.getDirectCallee();
  const std::array known{"__ellcone_abs", "__ellcone_min", "__ellcone_max"};
  if (callee == nullptr || !llvm::is_contained(known, callee->getName())) {
    return unsupported(source, {"an ACSL assertion cannot call a function of C",
                                R"(use \abs, \min or \max, or assert() from <assert.h>)"});
  }
  std::deque<Expr> operands;
  for (const clang::Expr* argument : source.arguments()) {
    operands.push_back(term(*argument));
    if (operands.back().type->kind == Type::Kind::Pointer)
      return unsupported(*argument, not_logic("this pointer"));
  }
  Expr result = exact(Expr::Kind::Call, source, gathered(std::move(operands)));
  result.operands.insert(result.operands.begin(), expression(*source.getCallee()));
  return result;
}

Expr Converter::logic_operation(const clang::BinaryOperator& source) {
  if (source.isComparisonOp()) return comparisons(source);
  if (source.getOpcode() == clang::BO_LOr) {
    Chain chain;
    unchain(source, false, chain);
    return connectives(chain.operands, chain.joints);
  }
  std::vector<Expr> operands = Nodes{term(*source.getLHS()), term(*source.getRHS())};
  if (source.getOpcode() == clang::BO_LAnd) return truth(Expr::Kind::And, source, std::move(operands));
  const std::optional<Operator> op = operator_of(source.getOpcode());
  Expr result = exact(Expr::Kind::Binary, source, std::move(operands));
  if (!op || (result.type->kind == Type::Kind::Floating && !source.isAdditiveOp() &&
              op != Operator::Multiply && op != Operator::Divide))
    return unsupported(source, not_logic("this '" + source.getOpcodeStr().str() + "'"));
  result.op = *op;
  return result;
}

/// `a <= b < c` is `a <= b && b < c`.
Expr Converter::comparisons(const clang::BinaryOperator& source) {
  Chain chain;
  unchain(source, true, chain);
  const auto has = [&](clang::BinaryOperatorKind kind) {
    return std::ranges::count(chain.joints, kind, &clang::BinaryOperator::getOpcode) > 0;
  };
  const bool turns = (has(clang::BO_LT) || has(clang::BO_LE)) && (has(clang::BO_GT) || has(clang::BO_GE));
  if (turns || (has(clang::BO_NE) && chain.joints.size() > 1)) {
    return unsupported(source, {"in ACSL, a chain of comparisons must run one way, and has no '!='",
                                "join the comparisons with &&"});
  }
  std::optional<Expr> all;
  for (std::size_t i = 0; i < chain.joints.size(); ++i) {
    const clang::BinaryOperator& joint = *chain.joints[i];
    Expr link =
        exact(Expr::Kind::Binary, joint, Nodes{term(*chain.operands[i]), term(*chain.operands[i + 1])});
    link.op = operator_of(joint.getOpcode()).value();
    link.type = type_of(context().IntTy);
    all = all ? truth(Expr::Kind::And, joint, Nodes{std::move(*all), std::move(link)}) : std::move(link);
  }
  return std::move(all).value();
}

/// Splits at the first of the loosest connectives, which is right for `==>` and does for the others.
Expr Converter::connectives(std::span<const clang::Expr* const> operands,
                            std::span<const clang::BinaryOperator* const> joints) {
  if (joints.empty()) return term(*operands[0]);
  const Level level(*this, *joints[0]);
  if (auto excess = level.excess()) return unsupported(*joints[0], *excess);
  const auto kind_of = [&](const clang::BinaryOperator* joint) {
    return unit_->annotations().connective_at(joint->getOperatorLoc());
  };
  const std::size_t at = std::ranges::max_element(joints, {}, kind_of) - joints.begin();
  const clang::BinaryOperator& joint = *joints[at];
  const auto negated = [&](Expr value) { return truth(Expr::Kind::Not, joint, Nodes{std::move(value)}); };
  Expr left = connectives(operands.first(at + 1), joints.first(at));
  Expr right = connectives(operands.subspan(at + 1), joints.subspan(at + 1));
  if (kind_of(&joint) == Connective::Equivalent) {
    Expr result =
        truth(Expr::Kind::Binary, joint, Nodes{negated(std::move(left)), negated(std::move(right))});
    result.op = Operator::Equal;
    return result;
  }
  if (kind_of(&joint) == Connective::Implies) left = negated(std::move(left));
  return truth(Expr::Kind::Or, joint, Nodes{std::move(left), std::move(right)});
}

}  // namespace ellcone::c::reader
