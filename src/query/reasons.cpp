#include "query/reasons.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace ellcone::query {
namespace {

/// With enough digits to tell it from one.
std::string modulus_text(double modulus) {
  const int digits = 2 - static_cast<int>(std::floor(std::log10(std::clamp(modulus - 1, 1e-15, 1.0))));
  if (!std::isfinite(modulus)) return "above 1e308";
  return modulus > 1 ? fmt::format("{:.{}g}", modulus, std::max(3, digits)) : "just above 1";
}

const char* term_text(cfg::Local::Kind kind) {
  using enum cfg::Local::Kind;
  switch (kind) {
    case Element:
      return "array element";
    case Lookup:
      return "table entry";
    case Product:
      return "product";
    case Quotient:
      return "division";
    case Modulo:
      return "remainder";
    case Power:
      return "power";
    case Sqrt:
      return "square root";
    case Sin:
      return "sine";
    case Cos:
      return "cosine";
    case Tan:
      return "tangent";
    case Atan:
      return "arc tangent";
    case Exp:
      return "exponential";
    case Log:
      return "logarithm";
    case Tanh:
      return "hyperbolic tangent";
    case Floor:
    case Trunc:
    case Round:
      return "rounding to an integer";
    case Wrap:
      return "wrap";
    case PowerOfTwo:
      return "shift";
    case And:
    case Xor:
      return "bit operation";
    case Norm:
      return "norm";
    default:
      return "maximum or minimum";
  }
}

/// `name` is what the cause's variable is called; the reason calls it "it".
Explanation words_for(const Cause& cause, const std::string& name, const std::string& harder) {
  using enum Cause::Kind;
  const std::string clamp = fmt::format("clamp {}, or assume a range for it that you know to hold", name);
  const std::string limit = fmt::format("limit the iterations of the loop at line {}", cause.line);
  switch (cause.kind) {
    case NeverSet:
      return {"it may start with any value", fmt::format("initialise {}, as with rand(low, high)", name)};
    case FreeInput:
      return {"it may be given any value",
              fmt::format("give {} a range, with rand(low, high) or assume", name)};
    case Counter:
      return {"no limit was found for it", limit};
    case Accumulates:
      return {"its update has a gain of 1, so whatever is added to it accumulates",
              limit + ", or clamp " + name};
    case Polynomial:
      return {
          "its update has a repeated eigenvalue of modulus 1, which allows growth with a power of the count",
          limit};
    case Unstable:
      return {"its update is unstable, with an eigenvalue of modulus " + modulus_text(cause.modulus),
              "check the coefficients, or " + limit};
    case Term:
      return {fmt::format("no range was found for the {} in its update", term_text(cause.term)),
              "narrow the ranges of that term's operands, or " + clamp};
    case UnstableBranch:
      return {fmt::format(
                  "no invariant was found, though one may exist: one branch alone would be unstable, with an "
                  "eigenvalue of modulus {}",
                  modulus_text(cause.modulus)),
              harder + ", or " + clamp};
    case Branches:
      return {"no invariant was found that all the branches keep, though one may exist",
              harder + ", or " + clamp};
    case Guards:
      return {"no invariant was found, though the loop's conditions may keep it bounded",
              harder + ", or " + clamp};
    case Rounding:
      return {"its update is stable in exact arithmetic, but no bound was found that survives rounding",
              "use a wider type, or second-order sections"};
    case Other:
      break;
  }
  return {"no bound was found, though one may exist", harder + ", or " + clamp};
}

}  // namespace

const char* harder_search(Method method) {
  return method == Method::Paper ? "use --method refined" : "raise --effort";
}

std::string Reasons::name_of(const Cause& cause) const {
  const cfg::Variable& variable = graph_.variables[cause.var];
  if (!variable.auxiliary) return in_prose(variable.name);
  if (variable.summary_of) return in_prose(variable.name.substr(variable.name.find('@') + 1) + "[*]");
  return cause.kind == Cause::Kind::Counter ? "the number of iterations" : "the end of a loop";
}

std::optional<Explanation> Reasons::why_unbounded(cfg::LocationId location, Var var) {
  const std::optional<Cause> cause = causes_.at(location, var);
  if (!cause || (cause->var == var && cause->kind == Cause::Kind::Counter)) return std::nullopt;
  Explanation words = words_for(*cause, name_of(*cause), harder_);
  if (cause->var != var)
    words.reason =
        fmt::format("it depends on {}, for which no bound is known: {}", name_of(*cause), words.reason);
  return words;
}

Explanation Reasons::why_unrefuted(cfg::TransitionId id) {
  const std::vector<cfg::Guard>& guards = graph_.transitions[id].guards;
  // The check's own guards come last.
  std::optional<Cause> cause;
  for (std::size_t k = guards.size(); k-- > 0 && !cause;) cause = causes_.in(id, guards[k].form.terms);
  if (!cause) {
    return {"the invariants that were found do not imply it, and no run was found that fails it",
            harder_ + ", or compare the check with the ranges of its variables"};
  }
  Explanation words = words_for(*cause, name_of(*cause), harder_);
  words.reason = fmt::format("no bound is known for {}: {}", name_of(*cause), words.reason);
  return words;
}

}  // namespace ellcone::query
