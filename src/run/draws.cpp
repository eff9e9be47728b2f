// The choices that a statement makes.
#include "run/evaluator.hpp"

namespace ellcone::run {
namespace {

using syntax::Expr;

/// An exact end of a range to choose from, on the side of the true end that `inward` names.
Rational inner_end(const Number& end, Rounding inward, bool integer) {
  const bool up = inward == Rounding::Up;
  const auto whole = up ? ceil_of : floor_of;
  if (end.exact()) return integer ? whole(end.low()) : end.low();
  if (!integer) return round_decimal(up ? end.high() : end.low(), 15, inward);
  if (whole(end.low()) != whole(end.high())) throw Halt{Ending::Undecided};
  return whole(end.low());
}

}  // namespace

const Rational& Evaluator::choose(syntax::SiteId site, bool integer) {
  calculator_.charge(40);
  if (site < program_.sites.size()) history_.move_to(program_.sites[site]);
  if (request_.range.empty()) throw Halt{Ending::Dropped};
  request_.site = site;
  request_.integer = integer;
  return history_.choose(request_);
}

std::size_t Evaluator::choose_branch(syntax::SiteId site, std::size_t count) {
  request_.range.low = 0;
  request_.range.high = count - 1;
  return choose(site, true).get_num().get_ui();
}

void Evaluator::choose_between(Number& out, syntax::SiteId site, const Expr& low, const Expr& high,
                               bool integer) {
  const Number& from = scalar(low, Type::Real);
  const Number& to = scalar(high, Type::Real);
  request_.range.low = inner_end(from, Rounding::Up, integer);
  request_.range.high = inner_end(to, Rounding::Down, integer);
  if (!integer && request_.range.empty()) {
    request_.range = {from.high(), to.low()};
    if (request_.range.empty() && from.low() <= to.high()) throw Halt{Ending::Undecided};
  }
  out.set(choose(site, integer));
}

void Evaluator::choose_any(Number& out, syntax::SiteId site, const syntax::Symbol& symbol) {
  const Type type = symbol.type;
  request_.range = {};
  if (symbol.sized) request_.range = {Rational(symbol.sized->lowest()), Rational(symbol.sized->highest())};
  out.set(choose(site, type == Type::Int));
  try {
    calculator_.round(out, type);
  } catch (const Overflow&) {
    throw Halt{Ending::Refused};
  }
}

}  // namespace ellcone::run
