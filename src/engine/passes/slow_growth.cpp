// Bounds variables whose gain is one or just above, in a loop too long to search back through. Each missing
// end of a range gets a line, x <= x0 + slope * k, and all the lines are kept together, so a variable may
// take its value from others and on several paths. linear/box_map.hpp finds them. There are some if the
// gain's excess over one, summed over the loop, is below one; cases/stretches.hpp cuts a longer loop into
// such parts.
#include <algorithm>
#include <cmath>

#include "engine/linear/box_map.hpp"
#include "engine/linear/prover.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

class SlowGrowth {
 public:
  SlowGrowth(Store& store, const Region& region, Var counter)
      : store_(store),
        region_(region),
        head_(region.locations.front()),
        counter_(counter),
        count_(store.at(head_).range(counter)) {}

  /// For the open ends of these variables' ranges: all that can have a line, or none.
  void bound(const std::vector<Var>& variables) {
    if (2 * variables.size() > tuning::most_sloped_ends) return;
    Transaction attempt(store_);
    const std::map<ConstraintId, Rational> set_aside = set_aside_cone_bounds(variables);
    find_ends(variables);
    if (ends_.empty()) return;
    const std::optional<BoxMap::Lines> lines = find_lines();
    if (!lines || !establish_lines(*lines)) return;
    for (const auto& [id, bound] : set_aside) store_.set_bound(id, bound);
    for (const End& end : ends_) add_bound(end.form);
    // The line on the other side says how far the variable must have come when the loop ends.
    for (const End& end : ends_) {
      const SparseVector form = Rational(-1) * end.form;
      if (const Limit slope = greatest(region_.inside, {form, 0}, false); slope && *slope < 0)
        add_falling_line(form, round_decimal(*slope, 9, Rounding::Up));
    }
    attempt.commit();
  }

 private:
  struct End {
    SparseVector form;  ///< A variable or its negation.
    Rational first;     ///< Its bound on entry.
    ConstraintId line = 0;
  };
  /// A form after a transition: multiples of the ends, and a bound on the rest.
  struct Image {
    std::vector<Rational> weights;
    Rational rest;
  };

  /// A growing cone round several variables may be far wider than their box, so its bounds count as open.
  std::map<ConstraintId, Rational> set_aside_cone_bounds(const std::vector<Var>& variables) {
    std::map<ConstraintId, Rational> bounds;
    const auto grows = [&](ConeId id) {
      const proof::ConeClaim& cone = store_.proof().cones[id];
      return cone.variables == variables && !cone.radius.is_constant();
    };
    if (variables.size() == 1 || std::ranges::none_of(store_.at(head_).cones, grows)) return bounds;
    for (const auto& [form, id] : store_.at(head_).constraints) {
      if (form.size() != 1 || !store_.in_force(id) ||
          !std::ranges::binary_search(variables, form.front().index))
        continue;
      bounds[id] = store_.constraint(id).bound;
      store_.set_bound(id, std::nullopt);
    }
    return bounds;
  }

  void find_ends(const std::vector<Var>& variables) {
    ends_.clear();
    for (const Var var : variables) {
      for (const int sign : {1, -1}) {
        const SparseVector form = SparseVector::unit(var, sign);
        if (!store_.at(head_).has_in_scope(var) || store_.in_force(store_.declare(head_, form))) continue;
        if (const Limit first = greatest(region_.entering, {form, 0}, true)) ends_.push_back({form, *first});
      }
    }
    // An end that leans on an open one that has no line has none itself.
    for (std::vector<End> before; before.size() != ends_.size();) {
      before = ends_;
      std::erase_if(ends_, [&](const End& end) { return !rows_of(end, before); });
    }
  }

  std::optional<Image> image_of(const SparseVector& form, TransitionId id,
                                const std::vector<End>& ends) const {
    LinearForm rest = store_.transition(id).after({form, 0});
    Image image;
    for (const End& end : ends) {
      const auto& [var, sign] = end.form.front();
      const bool is_guarded = store_.context(id).limit(var, sign > 0) != nullptr;
      image.weights.push_back(is_guarded ? Rational(0) : std::max<Rational>(rest.terms[var] * sign, 0));
      rest.terms.add(var, -sign * image.weights.back());
    }
    store_.budget().spend(1000 + 300 * static_cast<double>(rest.terms.size() + ends.size()));
    const auto bound = store_.context(id).upper_bound(rest);
    if (!bound) return std::nullopt;
    image.rest = bound->value;
    return image;
  }

  std::optional<std::vector<BoxMap::Row>> rows_of(const End& end, const std::vector<End>& ends) const {
    std::vector<BoxMap::Row> rows;
    for (const TransitionId id : region_.inside) {
      if (!store_.is_live(id)) continue;
      const std::optional<Image> image = image_of(end.form, id, ends);
      if (!image) return std::nullopt;
      BoxMap::Row& row = rows.emplace_back(BoxMap::Row{.constant = to_double(image->rest, Rounding::Up)});
      for (const Rational& weight : image->weights) row.weights.push_back(to_double(weight));
    }
    return rows;
  }

  std::optional<BoxMap::Lines> find_lines() const {
    BoxMap map(ends_.size());
    BoxMap::Ends first;
    for (const End& end : ends_) {
      const std::vector<BoxMap::Row> rows = rows_of(end, ends_).value();
      for (const BoxMap::Row& row : rows) map.add({first.size(), row.weights, row.constant});
      first.push_back(to_double(end.first, Rounding::Up));
      store_.budget().spend(4000.0 * static_cast<double>(rows.size() * ends_.size()));
    }
    return map.lines(first, std::max(to_double(2 * count_.half_width()), 1.0));
  }

  ConstraintId declare_line(SparseVector form, const Rational& slope) {
    form.add(counter_, -slope);
    return store_.declare(head_, normalised(store_.graph(), std::move(form)));
  }

  /// The factor by which an end's line has been normalised.
  Rational scale_of(const End& end) const {
    return abs(store_.constraint(end.line).form[end.form.front().index]);
  }

  bool establish_lines(const BoxMap::Lines& lines) {
    for (std::size_t k = 0; k < ends_.size(); ++k) {
      End& end = ends_[k];
      if (!std::isfinite(lines.slopes[k]) || !std::isfinite(lines.start[k])) return false;
      const Rational slope = round_decimal(Rational(lines.slopes[k]), 15, Rounding::Up);
      end.line = declare_line(end.form, slope);
      if (store_.in_force(end.line)) return false;
      const Rational start = round_decimal(Rational(lines.start[k]), 17, Rounding::Up);
      store_.set_bound(end.line, Rational(scale_of(end) * (start - slope * count_.low.value())));
    }
    return std::ranges::all_of(ends_, [&](const End& end) { return prove_line(end); });
  }

  /// The lines have too little to spare for the simplex method to see, but their multipliers are known.
  bool prove_line(const End& end) {
    const LinearForm line{store_.constraint(end.line).form, 0};
    const Rational bound = store_.constraint(end.line).bound;
    proof::ByInduction reason;
    const Limit start = greatest(region_.entering, line, true, &reason);
    if (!start || *start > bound) return false;
    for (const TransitionId id : region_.inside) {
      if (!store_.is_live(id)) continue;
      const Image image = image_of(end.form, id, ends_).value();
      proof::LinearProof& proof = reason.transitions[id];
      for (std::size_t k = 0; k < ends_.size(); ++k) {
        if (image.weights[k] == 0) continue;
        proof.push_back({{proof::Hypothesis::Kind::Constraint, ends_[k].line},
                         image.weights[k] * scale_of(end) / scale_of(ends_[k])});
      }
      const auto after = store_.context(id).upper_bound(store_.transition(id).after(line), proof);
      if (!after || after->value > bound) return false;
    }
    store_.set_bound(end.line, std::nullopt);
    return store_.improve(end.line, bound, std::move(reason));
  }

  void add_bound(const SparseVector& form) {
    proof::ByInduction reason;
    if (const Limit reach = greatest(region_.transitions(), {form, 0}, true, &reason))
      store_.improve(store_.declare(head_, form), round_decimal(*reach, 12, Rounding::Up), std::move(reason));
  }

  void add_falling_line(const SparseVector& form, const Rational& slope) {
    const ConstraintId id = declare_line(form, slope);
    const LinearForm line{store_.constraint(id).form, 0};
    const Limit start = greatest(region_.entering, line, true);
    if (!start || store_.in_force(id)) return;
    store_.set_bound(id, shortened(*start));
    proof::ByInduction reason;
    const Limit reach = greatest(region_.transitions(), line, true, &reason);
    store_.set_bound(id, std::nullopt);
    if (reach && *reach <= shortened(*start)) store_.improve(id, shortened(*start), std::move(reason));
  }

  /// Over the live ones of these transitions: of the form after them, or of its change.
  Limit greatest(const std::vector<TransitionId>& transitions, const LinearForm& form, bool whole,
                 proof::ByInduction* reason = nullptr) const {
    Limit most;
    for (const TransitionId id : transitions) {
      if (!store_.is_live(id)) continue;
      const LinearForm after = store_.transition(id).after(form);
      auto proved = Prover(store_, id).upper_bound(whole ? after : after - form);
      if (!proved) return std::nullopt;
      if (!most || proved->bound.value > *most) most = proved->bound.value;
      if (reason != nullptr) reason->transitions[id] = std::move(proved->proof);
    }
    return most;
  }

  Store& store_;
  const Region& region_;
  LocationId head_;
  Var counter_;
  Range count_;
  std::vector<End> ends_;
};

void bound_slow_growth(Task& task) {
  Store& store = task.store;
  const LocationId head = task.region.locations.front();
  const std::vector<cfg::Counter>& counters = store.graph().locations[head].counters;
  if (task.region.locations.size() > 1 || !store.at(head).reached || counters.empty() ||
      !store.at(head).bounds(counters.back().var))
    return;
  SlowGrowth growth(store, task.region, counters.back().var);
  for (const Pack& pack : packs_of(store, task.region)) {
    if (!store.budget().exhausted()) growth.bound(pack.variables);
  }
}

}  // namespace

const Pass passes::slow_growth{"slow-growth", bound_slow_growth};

}  // namespace ellcone::engine
