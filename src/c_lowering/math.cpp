#include "c_lowering/math.hpp"

#include "c_lowering/arithmetic.hpp"
#include "c_lowering/estimates.hpp"

namespace ellcone::c {
namespace {

constexpr std::string_view built_in = " sqrt sin cos tan atan exp log tanh ";
constexpr std::string_view to_whole = " floor ceil trunc round rint nearbyint lround llround lrint llrint ";
constexpr std::string_view categories = " isnan isinf isinf_sign isfinite finite signbit ";
constexpr std::string_view composed = " log10 log2 log1p exp2 expm1 sinh cosh asin acos ";
constexpr std::string_view of_two = " fmin fmax copysign fmod pow atan2 hypot ldexp scalbn ";

bool is_among(const std::string& name, std::string_view list) {
  return list.find(" " + name + " ") != std::string_view::npos;
}

class MathCall {
 public:
  MathCall(Emitter& emit, Scalar type, const Origin& origin)
      : emit_(emit), type_(type), origin_(origin), arithmetic_(emit, origin) {}

  Number category_test(const std::string& function, const Number& x) {
    const Number category = category_of(x);
    const auto is = [&](Category wanted) {
      return compare(Operator::Equal, category, constant(Rational(wanted)));
    };
    if (function.starts_with("isinf"))
      return arithmetic_.convert(emit_.flag(either(is(PositiveInfinity), is(NegativeInfinity))), type_);
    const Test holds = function == "signbit" ? has_sign(arithmetic_.finite(x))
                                             : is(function == "isnan" ? NotANumber : Finite);
    return arithmetic_.convert(emit_.flag(holds), type_);
  }

  Number built_in_function(const std::string& function, const Number& x) {
    Line line;
    for (const auto& [name, kind] :
         {std::pair("sqrt", CheckKind::SquareRoot), std::pair("log", CheckKind::Logarithm),
          std::pair("tan", CheckKind::Tangent)}) {
      if (function == name) line.checks.push_back({kind, kind, origin_});
    }
    return stored(applied(function, {x.term}), std::move(line));
  }

  Number whole(const std::string& function, const Number& x) {
    const bool is_even = function.ends_with("int");
    Number result = arithmetic_.whole(is_even || function.ends_with("round") ? "round" : function, x);
    if (is_even) {
      // A tie has gone away from zero, and goes back if that was to an odd number.
      const Number away = emit_.hold(result);
      const Number gap = formula("abs({} - {})", {away, real(x)});
      const Test is_odd = is_nonzero(arithmetic_.binary(Operator::Remainder, away, constant(2)));
      result = cases(
          any_integer, both(compare(Operator::Equal, gap, constant(Rational(1, 2), any_real)), is_odd),
          [&] { return arithmetic_.whole("trunc", x); }, [&] { return Number(away); });
    }
    if (!type_.is_floating) return arithmetic_.fitted(result, type_);
    return result.is_constant() ? constant(result.value(), type_) : emit_.hold(unknown(result.term, type_));
  }

  Number composed_function(const std::string& function, const Number& argument) {
    const Number x = real(argument);
    if (function.starts_with("log")) {
      require(compare(Operator::Greater, argument, constant(function == "log1p" ? -1 : 0, type_)));
    } else if (function.starts_with("a")) {
      require(compare(Operator::LessEqual, arithmetic_.absolute(argument), constant(1, type_)));
    }
    const std::map<std::string, std::string_view> formulas{
        {"log10", "log({})/log(10)"},
        {"log2", "log({})/log(2)"},
        {"log1p", "log(1 + {})"},
        {"exp2", "exp({}*log(2))"},
        {"expm1", "exp({}) - 1"},
        {"sinh", "(exp({}) - exp(0 - {}))/2"},
        {"cosh", "(exp({}) + exp(0 - {}))/2"},
        {"asin", "2*atan({}/(1 + sqrt(1 - {}^2)))"},
        {"acos", "pi/2 - 2*atan({}/(1 + sqrt(1 - {}^2)))"},
    };
    return from_library(formula(formulas.at(function), {x, x}));
  }

  Number of_two_numbers(const std::string& function, const Number& a, const Number& b) {
    if (function == "fmin" || function == "fmax") {
      if (a.is_constant() && b.is_constant()) return (a.value() < b.value()) == (function == "fmin") ? a : b;
      Number extreme = unknown(applied(function.substr(1), {a.term, b.term}), type_);
      return type_.is_floating ? extreme : emit_.hold(extreme);
    }
    if (function == "copysign") {
      const Number size = arithmetic_.absolute(a);
      return cases(
          type_, has_sign(b), [&] { return arithmetic_.negate(size); }, [&] { return Number(size); });
    }
    if (function == "pow") return power(a, b);
    if (function == "atan2") return angle(a, b);
    if (function == "ldexp" || function == "scalbn") {
      constexpr int largest_count = 2000;
      if (!b.is_constant() || abs(b.value()) > largest_count)
        refuse(origin_, "the exponent of this " + function + " is not a small constant",
               "multiply by a shifted integer");
      const Number factor = constant(Integer(Integer(1) << Rational(abs(b.value())).get_num().get_ui()));
      return stored(formula(b.value() < 0 ? "{}/{}" : "{}*{}", {real(a), factor}).term);
    }
    const Number x = real(a);
    const Number y = real(b);
    if (function == "hypot") return from_library(formula("norm({}, {})", {x, y}));
    require(is_nonzero(b));
    return emit_.hold(unknown(formula("{} - trunc({}/{})*{}", {x, x, y, y}).term, type_));
  }

  Number fused(const std::vector<Number>& arguments) {
    return stored(formula("{}*{} + {}", {real(arguments[0]), real(arguments[1]), real(arguments[2])}).term);
  }

 private:
  void require(const Test& test) { emit_.require(test, CheckKind::Domain, origin_); }
  Number real(const Number& x) { return arithmetic_.convert(x, any_real); }

  /// The exact value of a pattern that has the numbers in place of its `{}`, in order.
  Number formula(std::string_view pattern, const std::vector<Number>& numbers) {
    std::string text(pattern);
    for (const Number& number : numbers) {
      if (const std::size_t at = text.find("{}"); at != std::string::npos)
        text.replace(at, 2, number.term.within(Binding::Atom));
    }
    return emit_.hold(unknown({text}, any_real));
  }

  Number stored(Term term, Line line = {}) {
    Number result = unknown(std::move(term), type_);
    result.rounds_at = origin_;
    return emit_.hold(result, std::move(line));
  }

  /// .imp grants the library's error only to its built-in functions.
  Number from_library(const Number& exact) {
    return stored(infix(exact.term, "*", about(1, library_error(type_), type_), Binding::Product));
  }

  Number cases(Scalar type, const Test& test, const std::function<Number()>& yes,
               const std::function<Number()>& no) {
    const SlotId result = emit_.declare({.stem = "t", .type = type});
    emit_.branch(
        test, [&] { emit_.write(result, constant(0), yes()); },
        [&] { emit_.write(result, constant(0), no()); });
    return emit_.read(result, constant(0));
  }

  /// .imp has only one zero, so the sign of a zero is not known.
  Test has_sign(const Number& x) {
    return is_nonzero(cases(
        flag_type, is_nonzero(x), [&] { return emit_.flag(compare(Operator::Less, x, constant(0, x.type))); },
        [&] { return emit_.flag(emit_.unknown_choice(origin_)); }));
  }

  Number power(const Number& base, const Number& exponent) {
    constexpr int largest_plain = 64;
    const Number zero = constant(0, type_);
    if (exponent.is(0) || base.is(1)) return constant(1, type_);
    require(either(is_nonzero(base), compare(Operator::GreaterEqual, exponent, zero)));
    if (exponent.is_constant() && is_integer(exponent.value()) && abs(exponent.value()) <= largest_plain) {
      const Number count = constant(abs(exponent.value()));
      if (exponent.value() < 0) return from_library(formula("1/{}^{}", {real(base), count}));
      // A power has the library's error by itself.
      return stored({base.term.within(Binding::Atom) + "^" + count.term.text, Binding::Sign});
    }
    const Number x = real(base);
    const Number y = real(exponent);
    const auto size = [&] { return formula("exp({}*log(abs({})))", {y, x}); };
    const auto of_negative = [&] {
      const Number count = emit_.hold(arithmetic_.whole("trunc", y));
      require(compare(Operator::Equal, y, real(count)));
      const Test is_odd = is_nonzero(arithmetic_.binary(Operator::Remainder, count, constant(2)));
      return cases(
          any_real, is_odd, [&] { return arithmetic_.negate(size()); }, size);
    };
    const auto of_zero = [&] { return real(emit_.flag(!is_nonzero(exponent))); };
    return from_library(cases(any_real, compare(Operator::Greater, base, zero), size,
                              [&] { return cases(any_real, is_nonzero(base), of_negative, of_zero); }));
  }

  Number angle(const Number& rise, const Number& run) {
    const Number y = real(rise);
    const Number x = real(run);
    const Number zero = constant(0, any_real);
    const auto by_half_angle = [&] {
      const Number side = formula("norm({}, {}) + {}", {x, y, x});
      // This holds off the negative axis, but the analysis might not see it.
      emit_.assume(compare(Operator::Greater, side, zero));
      return formula("2*atan({}/{})", {y, side});
    };
    const auto half_turn = [&] {
      return cases(
          any_real, has_sign(rise), [&] { return formula("-pi", {}); }, [&] { return formula("pi", {}); });
    };
    const auto on_axis = [&] {
      return cases(any_real, has_sign(run), half_turn, [&] { return Number(zero); });
    };
    const Test is_off_axis = either(compare(Operator::Greater, run, constant(0, type_)), is_nonzero(rise));
    return from_library(cases(any_real, is_off_axis, by_half_angle, on_axis));
  }

  Emitter& emit_;
  Scalar type_;
  const Origin& origin_;
  Arithmetic arithmetic_;
};

}  // namespace

std::optional<std::string> math_function(const std::string& name, std::size_t arguments) {
  const std::map<std::string, std::string> others{{"abs", "fabs"},           {"labs", "fabs"},
                                                  {"llabs", "fabs"},         {"__ellcone_abs", "fabs"},
                                                  {"__ellcone_min", "fmin"}, {"__ellcone_max", "fmax"}};
  const auto other = others.find(name);
  const std::string plain =
      other != others.end() ? other->second : name.substr(name.starts_with("__") ? 2 : 0);
  const bool has_suffix = plain.ends_with('f') || plain.ends_with('l');
  for (const std::string& stem : {plain, plain.substr(0, plain.size() - (has_suffix ? 1 : 0))}) {
    const bool takes_one = stem == "fabs" || is_among(stem, built_in) || is_among(stem, to_whole) ||
                           is_among(stem, categories) || is_among(stem, composed);
    if (arguments == 1   ? takes_one
        : arguments == 2 ? is_among(stem, of_two)
                         : arguments == 3 && stem == "fma")
      return stem;
  }
  return std::nullopt;
}

Number math_call(Emitter& emit, const std::string& function, std::vector<Number> arguments, Scalar type,
                 const Origin& origin) {
  Arithmetic arithmetic(emit, origin);
  MathCall call(emit, type, origin);
  const bool keeps_type = !is_among(function, categories) && !function.starts_with("l");
  const bool takes_integers = is_among(function, " fabs fmin fmax ");
  if ((keeps_type && arguments[0].type != type) || (!arguments[0].type.is_floating && !takes_integers))
    refuse(origin, "this function is not declared as the C library declares it", "include its header");
  if (function == "fabs") return arithmetic.absolute(arguments[0]);
  if (is_among(function, categories)) return call.category_test(function, emit.settle(arguments[0]));
  for (Number& argument : arguments) argument = emit.settle(arithmetic.finite(argument));
  if (is_among(function, to_whole)) return call.whole(function, arguments[0]);
  const std::optional<Estimate> estimate = estimate_call(function, arguments, type);
  if (estimate && estimate->range.low == estimate->range.high) return constant(estimate->nominal, type);
  const std::size_t start = emit.code().size();
  Number result = is_among(function, built_in)   ? call.built_in_function(function, arguments[0])
                  : is_among(function, composed) ? call.composed_function(function, arguments[0])
                  : function == "fma"            ? call.fused(arguments)
                                                 : call.of_two_numbers(function, arguments[0], arguments[1]);
  if (estimate && !result.is_constant()) {
    result.nominal = estimate->nominal;
    result.range = estimate->range;
    for (std::size_t i = start; i < emit.code().size(); ++i) emit.code()[i].is_estimated = true;
  }
  return result;
}

}  // namespace ellcone::c
