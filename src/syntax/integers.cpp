#include "syntax/integers.hpp"

#include "numeric/arithmetic.hpp"
#include "syntax/tree.hpp"

namespace ellcone::syntax {

std::optional<IntegerType> integer_type(std::string_view word) {
  if (word == "bool") return bool_type;
  const bool is_signed = !word.starts_with('u');
  if (!is_signed) word.remove_prefix(1);
  if (!word.starts_with("int") || !among(word.substr(3), " 8 16 32 64 ")) return std::nullopt;
  return IntegerType{static_cast<unsigned>(std::stoi(std::string(word.substr(3)))), is_signed};
}

std::string name_of(IntegerType type) {
  if (type.is_bool()) return "bool";
  return (type.is_signed ? "int" : "uint") + std::to_string(type.bits);
}

Integer wrapped(const Integer& value, IntegerType type) {
  return ((value - type.lowest()) & (type.modulus() - 1)) + type.lowest();
}

Integer made_whole(Expr::Kind kind, const Rational& value) {
  if (kind == Expr::Kind::Floor) return floor_of(value).get_num();
  if (kind == Expr::Kind::Ceil) return ceil_of(value).get_num();
  return (kind == Expr::Kind::Round ? round_of(value) : trunc_of(value)).get_num();
}

Integer combined_integers(Expr::Kind kind, const Integer& left, const Integer& right) {
  switch (kind) {
    case Expr::Kind::Quotient:
      return left / right;
    case Expr::Kind::ShiftLeft:
      return left == 0 ? left : Integer(left << right.get_ui());
    case Expr::Kind::ShiftRight:
      return left >> (right.fits_ulong_p() ? right.get_ui() : mpz_sizeinbase(left.get_mpz_t(), 2));
    case Expr::Kind::BitAnd:
      return left & right;
    case Expr::Kind::BitOr:
      return left | right;
    default:
      return left ^ right;
  }
}

}  // namespace ellcone::syntax
