#include "engine/dependence.hpp"

#include <algorithm>
#include <cmath>

#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// The variables and locals that a form reads, directly or not.
std::set<Var> all_read_by(const cfg::Transition& transition, std::set<Var> read, bool through_errors) {
  // A local reads only earlier ones, so one walk from the last finds them all.
  for (auto var = read.rbegin(); var != read.rend() && cfg::is_local(*var);) {
    const Var current = *var;
    const cfg::Local& local = transition.locals[current - cfg::first_local];
    for (const LinearForm& argument : local.arguments) {
      if (local.kind == cfg::Local::Kind::Error && !through_errors) break;
      for (const Entry& term : argument.terms) read.insert(term.index);
    }
    var = std::make_reverse_iterator(read.find(current));
  }
  return read;
}

std::set<Var> terms_in(const LinearForm& form) {
  std::set<Var> terms;
  for (const Entry& term : form.terms) terms.insert(term.index);
  return terms;
}

std::set<Var> only_roots(const cfg::Transition& transition, std::set<Var> read) {
  std::erase_if(read, [&](Var var) {
    return cfg::is_local(var) && !is_of_kind(transition, var, cfg::Local::Kind::Input);
  });
  return read;
}

}  // namespace

bool is_of_kind(const cfg::Transition& transition, Var var, cfg::Local::Kind kind) {
  return cfg::is_local(var) && transition.locals[var - cfg::first_local].kind == kind;
}

bool is_curved(const cfg::Local& local) {
  using enum cfg::Local::Kind;
  const cfg::Local::Kind kind = local.kind;
  return kind == Product || kind == Quotient || kind == Power || kind == Sqrt || kind == Max ||
         kind == Norm || cfg::is_curve(kind);
}

std::set<Var> roots_of(const cfg::Transition& transition, const LinearForm& form, bool through_errors) {
  return only_roots(transition, all_read_by(transition, terms_in(form), through_errors));
}

std::set<Var> curved_roots_of(const cfg::Transition& transition, const LinearForm& form) {
  std::set<Var> curved = all_read_by(transition, terms_in(form), false);
  std::erase_if(curved, [&](Var var) {
    return !cfg::is_local(var) || !is_curved(transition.locals[var - cfg::first_local]);
  });
  return only_roots(transition, all_read_by(transition, std::move(curved), false));
}

double relative_width(const Range& range) {
  return range.bounded() && *range.low < *range.high
             ? to_double(2 * range.half_width() / range.magnitude().value())
             : 0;
}

double spaced(double low, double high, double share) {
  const bool keeps_sign = (low > 0 || high < 0) && high / low < 1e12 && low / high < 1e12;
  return std::clamp(keeps_sign ? low * std::pow(high / low, share) : low + (high - low) * share, low, high);
}

std::set<Var> bent_updates(const Store& store, TransitionId id) {
  const cfg::Transition& transition = store.graph().transitions[id];
  if (std::ranges::none_of(transition.locals, is_curved)) return {};
  enum Degree { Constant, Affine, Bent };
  const auto degree_on = [](const Range& range) {
    return !range.bounded() || relative_width(range) > tuning::narrowest_bend ? Affine : Constant;
  };
  std::vector<Degree> degrees;
  const auto degree_of = [&](const LinearForm& form) {
    Degree most = Constant;
    for (const Entry& term : form.terms) {
      most =
          std::max(most, cfg::is_local(term.index) ? degrees[term.index - cfg::first_local]
                                                   : degree_on(store.at(transition.from).range(term.index)));
    }
    return most;
  };
  for (const cfg::Local& local : transition.locals) {
    Degree degree = local.kind == cfg::Local::Kind::Input ? degree_on(local.range) : Constant;
    for (const LinearForm& argument : local.arguments) {
      if (local.kind != cfg::Local::Kind::Error) degree = std::max(degree, degree_of(argument));
    }
    const bool is_product = local.kind == cfg::Local::Kind::Product;
    const bool only_scales = ((is_product || local.kind == cfg::Local::Kind::Quotient) &&
                              degree_of(local.arguments[1]) == Constant) ||
                             (is_product && degree_of(local.arguments[0]) == Constant);
    degrees.push_back(degree == Affine && is_curved(local) && !only_scales ? Bent : degree);
  }
  std::set<Var> bent;
  for (const auto& [var, form] : transition.updates) {
    if (degree_of(form) == Bent) bent.insert(var);
  }
  return bent;
}

std::set<Var> bent_by(const Store& store, const std::vector<TransitionId>& transitions) {
  std::set<Var> bent;
  for (const TransitionId id : transitions) {
    if (store.is_live(id)) bent.merge(bent_updates(store, id));
  }
  return bent;
}

}  // namespace ellcone::engine
