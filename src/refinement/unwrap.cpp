// Modular arithmetic without the wraps. A sum that is kept modulo 2^n, and only ever read modulo 2^n, may as
// well be kept whole. Its updates are then affine, and differences of such sums can be bounded.
#include <set>

#include "cfg/integer_terms.hpp"
#include "refinement/forms.hpp"
#include "refinement/moves.hpp"

namespace ellcone::refinement {
namespace {

class Unwrapper {
 public:
  Unwrapper(cfg::Transition transition, const std::set<Var>& variables, const Rational& modulus, Meter& meter)
      : transition_(std::move(transition)), variables_(variables), modulus_(modulus), meter_(meter) {}

  cfg::Transition run() && {
    for (cfg::Local& local : transition_.locals) {
      const bool is_modular =
          local.kind == cfg::Local::Kind::Wrap && is_integer(modulus_ / cfg::modulus_of(local));
      if (is_modular && !is_unchanged(local.arguments.front()))
        local.arguments.front() = without_wraps(local.arguments.front(), cfg::modulus_of(local));
      const bool is_same = std::ranges::all_of(local.arguments, [&](const LinearForm& argument) {
        return is_modular ? is_congruent(argument) : is_unchanged(argument);
      });
      is_spoilt_.push_back(!is_same);
    }
    for (auto& [var, form] : transition_.updates) {
      if (variables_.contains(var)) form = without_wraps(form, modulus_);
      demand(variables_.contains(var) ? is_congruent(form) : is_unchanged(form),
             "an update reads more of an unwrapped variable than its residue");
    }
    for (const cfg::Guard& guard : transition_.guards)
      demand(is_unchanged(guard.form), "a guard reads more of an unwrapped variable than its residue");
    drop_unused_locals(transition_);
    return std::move(transition_);
  }

 private:
  bool is_spoilt(Var var) const { return cfg::is_local(var) && is_spoilt_[var - cfg::first_local]; }

  bool is_unchanged(const LinearForm& form) const {
    return std::ranges::none_of(form.terms, [&](const Entry& term) {
      return variables_.contains(term.index) || is_spoilt(term.index);
    });
  }

  /// Whether its value changes by a multiple of the move's modulus.
  bool is_congruent(const LinearForm& form) const {
    return std::ranges::none_of(form.terms, [&](const Entry& term) {
      return is_spoilt(term.index) || (variables_.contains(term.index) && !is_integer(term.value));
    });
  }

  /// A form that is congruent to this one. An argument has only earlier locals, so one pass down finds all.
  LinearForm without_wraps(LinearForm form, const Rational& modulus) {
    meter_.spend(is_spoilt_.size());
    for (std::size_t k = is_spoilt_.size(); k-- > 0;) {
      const cfg::Local& local = transition_.locals[k];
      const Var var = cfg::first_local + static_cast<Var>(k);
      const Rational& coefficient = form.terms[var];
      if (local.kind == cfg::Local::Kind::Wrap && coefficient != 0 && is_integer(coefficient) &&
          is_integer(cfg::modulus_of(local) / modulus))
        form = substituted(form, {{var, local.arguments.front()}}, meter_);
    }
    return form;
  }

  cfg::Transition transition_;
  const std::set<Var>& variables_;
  const Rational& modulus_;
  Meter& meter_;
  std::vector<bool> is_spoilt_;  ///< For each local so far, whether it may now have another value.
};

}  // namespace

RefinedGraph make_move(const RefinedGraph& source, const Unwrap& move) {
  Builder builder(source);
  check_modular(source, move.variables, move.modulus, builder.meter());
  for (const Var var : move.variables) builder.result().kept[var] = false;
  for (cfg::LocationId id = 0; id < source.places.size(); ++id) builder.copy_location(id);
  const std::set<Var> variables(move.variables.begin(), move.variables.end());
  for (cfg::TransitionId id = 0; id < source.paths.size(); ++id) {
    const cfg::Transition& old = source.graph.transitions[id];
    builder.meter().pay_for(old);
    builder.add_transition(Unwrapper(old, variables, move.modulus, builder.meter()).run(), source.paths[id]);
  }
  return std::move(builder).finish();
}

}  // namespace ellcone::refinement
