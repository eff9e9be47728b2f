#include "cfg/conditions.hpp"

#include <algorithm>

#include "cfg/evaluator.hpp"
#include "cfg/quadratic.hpp"

namespace ellcone::cfg {
namespace {

using syntax::Comparison;
using syntax::Condition;
using syntax::Stmt;
using TrailList = std::vector<Trail>;

/// Which outcomes the caller needs. The others may be left out.
struct Wanted {
  bool yes = true;
  bool no = true;
};

void extend(TrailList& trails, const TrailList& more) {
  trails.insert(trails.end(), more.begin(), more.end());
}

class Splitter {
 public:
  Splitter(Writer& writer, const Path& path, const Stmt& stmt)
      : writer_(writer),
        path_(path),
        stmt_(stmt),
        keeps_order_(stmt.kind != Stmt::Kind::Assert ||
                     any_part(stmt.condition, [](const syntax::Expr& e) { return e.check.has_value(); })) {}

  Cases split(const Condition& condition, Trail trail, Wanted wanted) {
    writer_.budget.spend(1);
    switch (condition.kind) {
      case Condition::Kind::True:
        return {{trail}, {}};
      case Condition::Kind::False:
        return {{}, {trail}};
      case Condition::Kind::Any:
        return {{writer_.trails.choose(trail, condition.site, LinearForm::number(1), true)},
                {writer_.trails.choose(trail, condition.site, {}, true)}};
      case Condition::Kind::Compare:
        return compare(condition, trail, wanted);
      case Condition::Kind::Not:
        return split_negation(condition.operands[0], trail, wanted);
      case Condition::Kind::And:
        return all_of(condition.operands, false, trail, wanted);
      case Condition::Kind::Or: {
        Cases cases = all_of(condition.operands, true, trail, {wanted.no, wanted.yes});
        return {std::move(cases.no), std::move(cases.yes)};
      }
    }
    throw std::logic_error("unknown kind of condition");
  }

 private:
  Cases split_negation(const Condition& condition, Trail trail, Wanted wanted) {
    Cases cases = split(condition, trail, {wanted.no, wanted.yes});
    return {std::move(cases.no), std::move(cases.yes)};
  }

  /// The conjunction of the operands, or of their negations.
  Cases all_of(const std::vector<Condition>& operands, bool negated, Trail start, Wanted wanted) {
    Cases result{{start}, {}};
    for (const Condition& operand : operands) {
      // To find where an assertion fails, the earlier operands matter only as guards of safety checks.
      const bool narrows = wanted.yes || (keeps_order_ && &operand != &operands.back());
      TrailList open;
      for (const Trail trail : result.yes) {
        const Wanted part{narrows, wanted.no};
        const Cases cases = negated ? split_negation(operand, trail, part) : split(operand, trail, part);
        extend(open, narrows ? cases.yes : TrailList{trail});
        extend(result.no, cases.no);
      }
      result.yes = std::move(open);
      limit(result.yes, limits::open_cases, start);
      limit(result.no, limits::decided_cases, start);
    }
    return result;
  }

  /// All the trails extend `start`, so it covers them.
  void limit(TrailList& trails, std::size_t most, Trail start) {
    if (trails.size() <= most) return;
    writer_.budget.note("this condition has too many cases, so part of it is ignored; bounds may be wider");
    trails = {start};
  }

  Cases compare(const Condition& condition, Trail start, Wanted wanted) {
    Cases cases;
    Evaluator::for_each_case(writer_, path_, start, {.stmt = &stmt_}, [&](Evaluator& evaluator) {
      const Difference difference = evaluator.difference(condition.sides[0], condition.sides[1]);
      const Trail trail = evaluator.finish();
      const Comparison comparison = condition.comparison;
      expansions_left_ = 2 * limits::open_cases;
      const auto below = [&](bool strict) {
        return Guard{strict ? difference.strict : difference.form, strict};
      };
      const auto above = [&](bool strict) { return Guard{-below(strict).form, strict}; };
      if (comparison == Comparison::Equal || comparison == Comparison::NotEqual) {
        const bool is_equal = comparison == Comparison::Equal;
        if (is_equal ? wanted.yes : wanted.no)
          impose_both(trail, below(false), above(false), is_equal ? cases.yes : cases.no);
        if (is_equal ? wanted.no : wanted.yes)
          impose_either(trail, below(true), above(true), is_equal ? cases.no : cases.yes);
        return;
      }
      const bool less = comparison == Comparison::Less || comparison == Comparison::LessEqual;
      const bool strict = comparison == Comparison::Less || comparison == Comparison::Greater;
      if (wanted.yes) impose(trail, less ? below(strict) : above(strict), cases.yes);
      if (wanted.no) impose(trail, less ? above(!strict) : below(!strict), cases.no);
    });
    return cases;
  }

  void impose_both(Trail trail, const Guard& first, const Guard& second, TrailList& out) {
    TrailList halfway;
    impose(trail, first, halfway);
    for (const Trail next : halfway) impose(next, second, out);
  }

  void impose_either(Trail trail, const Guard& first, const Guard& second, TrailList& out) {
    impose(trail, first, out);
    impose(trail, second, out);
  }

  /// Where saturations are kept whole, the cases of a chain of them would come back here.
  bool is_saturation(Var maximum) const {
    return !writer_.whole_saturations().empty() &&
           std::ranges::any_of(writer_.locals[maximum].arguments, &LinearForm::is_constant);
  }

  /// max(a, b) is small if both are, and large if either is: no case needs to know which is the larger.
  void impose(Trail trail, const Guard& guard, TrailList& out) {
    const Entry* outermost = nullptr;
    std::size_t count = 0;
    for (const Entry& term : guard.form.terms) {
      if (!writer_.locals.is(term.index, Local::Kind::Max) || is_saturation(term.index)) continue;
      outermost = &term;
      ++count;
    }
    if (outermost == nullptr || count > limits::statement_splits || expansions_left_ == 0) {
      assume(trail, guard, out);
      return;
    }
    --expansions_left_;
    const auto with_argument = [&](std::size_t i) {
      Guard result = guard;
      result.form.terms.add(outermost->index, -outermost->value);
      result.form.add_scaled(writer_.locals[outermost->index].arguments[i], outermost->value);
      return result;
    };
    if (outermost->value > 0) {
      impose_both(trail, with_argument(0), with_argument(1), out);
    } else {
      impose_either(trail, with_argument(0), with_argument(1), out);
    }
  }

  void assume(Trail trail, const Guard& guard, TrailList& out) {
    const bool asserts = stmt_.kind == Stmt::Kind::Assert;
    for (Guard& part : asserts ? as_norm_guards(guard, writer_.locals, writer_.budget) : std::vector{guard}) {
      const std::optional<Trail> next = writer_.trails.assume(trail, std::move(part));
      if (!next) return;
      trail = *next;
    }
    if (std::ranges::find(out, trail) == out.end()) out.push_back(trail);
  }

  Writer& writer_;
  const Path& path_;
  const Stmt& stmt_;
  bool keeps_order_;
  std::size_t expansions_left_ = 0;
};

}  // namespace

bool is_choice(const syntax::Expr& expr) {
  const auto has_star = [](const auto& self, const Condition& condition) -> bool {
    return condition.kind == Condition::Kind::Any ||
           std::ranges::any_of(condition.operands, [&](const Condition& part) { return self(self, part); });
  };
  return expr.kind == syntax::Expr::Kind::Rand || expr.kind == syntax::Expr::Kind::RandInt ||
         (!expr.condition.empty() && has_star(has_star, expr.condition.front()));
}

bool makes_choices(const Condition& condition) {
  if (condition.kind != Condition::Kind::Compare) {
    return condition.kind == Condition::Kind::Any || std::ranges::any_of(condition.operands, makes_choices);
  }
  return any_part(condition, is_choice);
}

Cases split(Writer& writer, const Path& path, const Stmt& stmt) {
  const Wanted wanted{stmt.kind != Stmt::Kind::Assert || makes_choices(stmt.condition),
                      stmt.kind != Stmt::Kind::Assume};
  if (stmt.overflow) writer.reach(path.from, path.trail, *stmt.overflow);
  Cases cases = Splitter(writer, path, stmt).split(stmt.condition, path.trail, wanted);
  if (!wanted.yes) cases.yes.clear();
  if (!wanted.no) cases.no.clear();
  return cases;
}

}  // namespace ellcone::cfg
