#include "engine/long_paths.hpp"

#include <algorithm>

#include "engine/integer_terms.hpp"
#include "engine/linearisation.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

class TermSweep {
 public:
  TermSweep(Workspace& workspace, TransitionId id)
      : workspace_(workspace),
        store_(workspace.store),
        id_(id),
        transition_(store_.graph().transitions[id]) {}

  void run() {
    std::map<std::uint32_t, proof::Enclosure> enclosures;
    for (std::uint32_t index = 0; index < transition_.locals.size(); ++index) {
      const cfg::Local& term = transition_.locals[index];
      LinearForm value = LinearForm::variable(cfg::first_local + index);
      Range range = store_.context(id_).range(cfg::first_local + index);
      if (term.kind != cfg::Local::Kind::Input) {
        const std::vector<LinearForm> arguments = rewritten(term.arguments);
        const proof::Enclosure& enclosure = enclosures[index] = searched_enclosure(index, arguments);
        for (std::size_t i = 0; i < enclosure.slopes.size(); ++i)
          value.add_scaled(arguments[i], enclosure.slopes[i]);
        range = enclosure.remainder;
      }
      store_.budget().spend(1000 * static_cast<double>(value.terms.size()));
      values_.push_back(std::move(value));
      ranges_.push_back(std::move(range));
    }
    store_.edit(id_, [&](proof::TransitionProof& own) { own.enclosures = std::move(enclosures); });
  }

 private:
  std::vector<LinearForm> rewritten(std::vector<LinearForm> forms) const {
    for (LinearForm& form : forms) {
      form = substitute(
          form, [&](Var var) { return cfg::is_local(var) ? &values_[var - cfg::first_local] : nullptr; });
    }
    return forms;
  }

  /// Narrows one end of the range of a part in the variables by the constraint on just that part.
  void narrow_end(const SparseVector& state, int sign, Limit& end, proof::LinearProof& reason) const {
    const Place& source = store_.at(transition_.from);
    const auto found = source.constraints.find(normalised(store_.graph(), Rational(sign) * state));
    if (found == source.constraints.end() || !store_.in_force(found->second)) return;
    const Rational weight = sign * state.front().value / found->first.front().value;
    const Rational bound = weight * store_.constraint(found->second).bound;
    if (end && sign * *end <= bound) return;
    end = sign * bound;
    reason = {{{proof::Hypothesis::Kind::Constraint, found->second}, weight}};
  }

  Range range_of(const LinearForm& form, proof::RangeProof& proof) const {
    Range of_state = Range::point(0);
    Range rest = Range::point(form.constant);
    for (const auto& [var, coefficient] : form.terms) {
      if (!cfg::is_local(var)) {
        of_state = of_state + coefficient * store_.context(id_).range(var);
      } else if (const Range& own = ranges_[var - cfg::first_local]; own != Range::point(0)) {
        rest = rest + coefficient * own;
      }
    }
    if (const SparseVector state = state_part(form.terms); state.size() > 1) {
      narrow_end(state, 1, of_state.high, proof.high);
      narrow_end(state, -1, of_state.low, proof.low);
    }
    const Range sum = of_state + rest;
    return sum.empty() ? Range::point(*sum.high) : shortened(sum, tuning::enclosure_digits);
  }

  proof::Enclosure enclosure_of(std::uint32_t index, const std::vector<LinearForm>& arguments) const {
    std::vector<Range> ranges;
    std::vector<proof::RangeProof> proofs;
    ranges.reserve(arguments.size());
    for (const LinearForm& argument : arguments) ranges.push_back(range_of(argument, proofs.emplace_back()));
    const cfg::Local& term = transition_.locals[index];
    proof::Enclosure enclosure = is_stepwise(term) ? stepwise_enclosure(transition_, index, std::move(ranges))
                                                   : linearised(term, std::move(ranges));
    enclosure.proofs = std::move(proofs);
    return enclosure;
  }

  /// A search is worth it only for a wrap or a limit that seems to act.
  proof::Enclosure searched_enclosure(std::uint32_t index, const std::vector<LinearForm>& arguments) {
    proof::Enclosure enclosure = enclosure_of(index, arguments);
    const cfg::Local::Kind kind = transition_.locals[index].kind;
    const bool is_exact = enclosure.remainder.bounded() && enclosure.remainder.half_width() == 0;
    if (is_exact || (kind != cfg::Local::Kind::Wrap && kind != cfg::Local::Kind::Max)) return enclosure;
    for (const LinearForm& argument : arguments) {
      if (const SparseVector state = state_part(argument.terms); state.size() > 1)
        workspace_.refiner.refine_both_ways(transition_.from, state);
    }
    return enclosure_of(index, arguments);
  }

  Workspace& workspace_;
  Store& store_;
  TransitionId id_;
  const cfg::Transition& transition_;
  std::vector<LinearForm> values_;  ///< What each local so far stands for.
  std::vector<Range> ranges_;       ///< Of what then has its number.
};

}  // namespace

bool enclose_long_path(Workspace& workspace, TransitionId id) {
  const Store& store = workspace.store;
  const std::vector<cfg::Local>& locals = store.graph().transitions[id].locals;
  const auto inputs = std::ranges::count(locals, cfg::Local::Kind::Input, &cfg::Local::kind);
  const auto terms = std::ranges::count_if(locals, [](const cfg::Local& local) {
    return is_stepwise(local) || (local.kind == cfg::Local::Kind::Max && local.integer);
  });
  if (terms < tuning::fewest_swept_terms || inputs + terms < std::ssize(locals) ||
      !store.proof().transitions[id].enclosures.empty() || store.proof().offsets.contains(id))
    return false;
  TermSweep(workspace, id).run();
  return true;
}

}  // namespace ellcone::engine
