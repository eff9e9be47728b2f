#include "engine/subdivision/box_search.hpp"

#include <algorithm>

#include "engine/dependence.hpp"
#include "engine/linear/prover.hpp"
#include "engine/subdivision/branch_and_bound.hpp"
#include "engine/subdivision/secant.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// A bound on a form after some transitions.
struct Image {
  bool is_empty = true;
  Limit bound;
  std::optional<double> gap;  ///< Nothing if a linear proof gave the bound, which is then exact.

  double value() const { return is_empty ? -HUGE_VAL : bound ? to_double(*bound) : HUGE_VAL; }
};

/// Whether the first is a lower bound than the second, where no value is none at all.
bool is_below(const Limit& first, const Limit& second) {
  return first && (!second || *first < *second);
}

Limit as_bound(double value) {
  return std::abs(value) < 1e150 ? Limit(round_decimal(value, 14, Rounding::Up)) : Limit();
}

class BoxSearch {
 public:
  BoxSearch(Store& store, const Region& region, const std::vector<std::pair<LocationId, SparseVector>>& forms,
            double work, const Subdivisions& closed)
      : store_(store), region_(region), closed_(closed), limit_(store.budget().spent() + work) {
    for (const auto& [location, form] : forms) {
      for (const int sign : {1, -1}) {
        const ConstraintId id = store.declare(location, normalised(store.graph(), Rational(sign) * form));
        const Limit known = store.in_force(id) ? Limit(store.constraint(id).bound) : std::nullopt;
        by_location_[location].push_back(goals_.size());
        goals_.push_back({id, location, known, known});
      }
    }
    for (const auto& [location, goals] : by_location_) unvisited_.insert(location);
  }

  /// Leaves the best bounds that were seen to hold, or else those that were known.
  void search() {
    std::vector<Limit> best;
    for (const Goal& goal : goals_) best.push_back(goal.known);
    for (int sweep = 0, descents = 0; sweep < tuning::most_box_sweeps; ++sweep) {
      const std::size_t waiting = unvisited_.size();
      const std::vector<Image> images = propagate();
      if (region_.is_loop() && is_spent()) break;
      if (region_.is_loop() && (unvisited_.size() < waiting || raise(images))) continue;
      if (region_.is_loop() && !unvisited_.empty()) {  // these keep what is known, and may now be left
        unvisited_.clear();
        continue;
      }
      for (std::size_t k = 0; k < goals_.size(); ++k) best[k] = goals_[k].bound;
      if (++descents > tuning::most_box_descents || is_spent() || !lower(images)) break;
    }
    for (std::size_t k = 0; k < goals_.size(); ++k)
      set(goals_[k], region_.is_loop() || gains(k, best) ? best[k] : goals_[k].known);
    for (std::size_t k = 0; k < goals_.size(); ++k) is_worthwhile_ = is_worthwhile_ || gains(k, best);
  }

  /// Gives each better bound its reason. Nothing if one is not proved, or none is worth it.
  std::optional<std::size_t> conclude() {
    if (!is_worthwhile_) return std::nullopt;
    std::size_t new_ends = 0;
    for (const Goal& goal : goals_) {
      if (goal.bound == goal.known) continue;
      proof::ByInduction reason;
      for (const TransitionId id : transitions_into(goal)) {
        if (!prove(goal, id, reason)) return std::nullopt;
      }
      store_.set_bound(goal.id, goal.known);
      store_.improve(goal.id, goal.bound.value(), std::move(reason));
      if (!goal.known) ++new_ends;
    }
    return new_ends;
  }

 private:
  /// They come in pairs, for a form and its negation.
  struct Goal {
    ConstraintId id = 0;
    LocationId location = 0;
    Limit known;
    Limit bound;  ///< Never above the known one.
    Secant secant;
    std::map<TransitionId, std::pair<std::size_t, Image>> images;  ///< With the source's version.
  };

  bool is_spent() const { return store_.budget().spent() > limit_ || store_.budget().exhausted(); }
  bool is_head(LocationId id) const {
    return region_.is_loop() && store_.graph().locations[id].kind == cfg::Location::Kind::Head;
  }
  /// Zero if it is not bounded both ways.
  double width(std::size_t k) const {
    const Limit& other = goals_[k ^ 1U].bound;
    return goals_[k].bound && other ? std::max(to_double(*goals_[k].bound + *other), 0.0) : 0;
  }
  bool gains(std::size_t k, const std::vector<Limit>& bounds) const {
    if (!is_below(bounds[k], goals_[k].known)) return false;
    return !goals_[k].known || !bounds[k ^ 1U] ||
           to_double(*goals_[k].known - bounds[k].value()) >
               tuning::least_term_gain * to_double(bounds[k].value() + bounds[k ^ 1U].value());
  }

  void set(Goal& goal, Limit bound) {
    if (bound) bound = certify::tighten(store_.graph(), store_.constraint(goal.id).form, {*bound});
    if (!is_below(bound, goal.known)) bound = goal.known;
    if (bound == goal.bound) return;
    goal.bound = std::move(bound);
    store_.set_bound(goal.id, goal.bound);
    ++versions_[goal.location];
  }

  /// The latest first, since in an unrolled loop those tend to go furthest.
  std::vector<TransitionId> transitions_into(const Goal& goal) const {
    const std::vector<TransitionId>& into = store_.at(goal.location).into;
    const bool is_sample = store_.graph().locations[goal.location].kind == cfg::Location::Kind::Sample;
    std::vector<TransitionId> found;
    std::copy_if(into.rbegin(), into.rend(), std::back_inserter(found), [&](TransitionId id) {
      const cfg::Transition& transition = store_.graph().transitions[id];
      const auto is_updated = [&](const Entry& term) { return transition.updates.contains(term.index); };
      return store_.is_live(id) && ((!is_sample && transition.from != transition.to) ||
                                    std::ranges::any_of(store_.constraint(goal.id).form, is_updated));
    });
    return found;
  }

  /// A bound below `enough` is as good as any.
  Image image_of(const Goal& goal, TransitionId id, double enough) const {
    const cfg::Transition& transition = store_.graph().transitions[id];
    const LinearForm form = certify::after(transition, {store_.constraint(goal.id).form, 0});
    Prover prover = Prover::lasting(store_, id);
    Image image{false};
    if (const auto proved = prover.upper_bound(store_.transition(id).rewritten(form)))
      image.bound = shortened(proved->bound.value);
    const bool is_affine = std::ranges::all_of(form.terms, [&](const Entry& term) {
      return !cfg::is_local(term.index) || is_of_kind(transition, term.index, cfg::Local::Kind::Input);
    });
    if (image.value() <= enough || is_spent() || (is_affine && !prover.refutation())) return image;
    const double tolerance =
        region_.contains(transition.from) ? tuning::loop_bound_tolerance : tuning::bound_tolerance;
    const auto [bound, gap] =
        BranchAndBound(store_, id, form).run({enough, tolerance, tuning::pieces_for_bound, limit_});
    if (bound == -HUGE_VAL) return {};
    return is_below(as_bound(bound), image.bound) ? Image{false, as_bound(bound), gap} : image;
  }

  Image image_of(Goal& goal) {
    Image most;
    for (const TransitionId id : transitions_into(goal)) {
      const LocationId source = store_.transition(id).from;
      if (unvisited_.contains(source) || closed_.contains(id)) continue;
      auto& [version, image] = goal.images[id];
      if (version != versions_[source] + 1)
        image = image_of(goal, id, region_.is_loop() ? -HUGE_VAL : most.value());
      version = versions_[source] + 1;
      if (most.is_empty || (!image.is_empty && is_below(most.bound, image.bound))) most = image;
      if (!most.is_empty && !most.bound) break;
    }
    return most;
  }

  /// Sets the bounds of joins, and of heads at their first visit. Returns the images at the heads.
  std::vector<Image> propagate() {
    std::vector<Image> images(goals_.size());
    for (const auto& [location, goals] : by_location_) {
      for (const std::size_t k : goals) images[k] = image_of(goals_[k]);
      const bool is_new = unvisited_.contains(location);
      if ((is_head(location) && !is_new) ||
          (is_new && std::ranges::any_of(goals, [&](std::size_t k) { return images[k].is_empty; })))
        continue;
      unvisited_.erase(location);
      for (const std::size_t k : goals) {
        set(goals_[k], images[k].bound);
        goals_[k].secant.start_at(images[k].value());
        images[k] = {};
      }
    }
    return images;
  }

  Secant::Point point_of(std::size_t k, const Image& image) const {
    const double margin =
        image.gap && image.bound != 0
            ? 2 * *image.gap + tuning::loop_bound_tolerance * width(k) + 1e-12 * std::abs(image.value())
            : 0;
    return {to_double(goals_[k].bound.value()), to_double(image.bound.value() - goals_[k].bound.value()),
            margin, width(k)};
  }

  /// False if every bound holds.
  bool raise(const std::vector<Image>& images) {
    std::map<std::size_t, Limit> raised;
    for (std::size_t k = 0; k < goals_.size(); ++k) {
      Goal& goal = goals_[k];
      const Image& image = images[k];
      if (image.is_empty || goal.bound == goal.known) continue;
      if (image.bound &&
          certify::tighten(store_.graph(), store_.constraint(goal.id).form, {*image.bound}) <= goal.bound)
        continue;
      const Limit next = image.bound ? as_bound(goal.secant.rise(point_of(k, image))) : std::nullopt;
      // A plain step that is exact stays so.
      raised[k] = next && !image.gap && !goal.secant.has_leapt() ? image.bound : next;
    }
    for (auto& [k, bound] : raised) set(goals_[k], std::move(bound));
    return !raised.empty();
  }

  /// False if there is little to gain.
  bool lower(const std::vector<Image>& images) {
    std::map<std::size_t, Limit> lowered;
    bool is_worth = false;
    for (std::size_t k = 0; k < goals_.size(); ++k) {
      if (!is_below(images[k].bound, goals_[k].bound)) continue;
      if (!goals_[k].bound) {
        lowered[k] = images[k].bound;
        is_worth = true;
        continue;
      }
      const Secant::Point point = point_of(k, images[k]);
      const double next = goals_[k].secant.fall(point);
      if (next < point.bound) lowered[k] = as_bound(next);
      is_worth = is_worth || point.bound - next > tuning::least_term_gain / 4 * point.width;
    }
    if (!is_worth) return false;
    for (auto& [k, bound] : lowered) set(goals_[k], std::move(bound));
    return true;
  }

  bool prove(const Goal& goal, TransitionId id, proof::ByInduction& reason) const {
    if (const auto found = closed_.find(id); found != closed_.end()) {
      reason.subdivisions.insert(*found);
      return true;
    }
    const SparseVector& own = store_.constraint(goal.id).form;
    const LinearForm form = certify::after(store_.graph().transitions[id], {own, 0});
    auto proved = Prover::lasting(store_, id).upper_bound(store_.transition(id).rewritten(form));
    if (proved && certify::tighten(store_.graph(), own, proved->bound) <= goal.bound) {
      if (!proved->proof.empty()) reason.transitions[id] = std::move(proved->proof);
      return true;
    }
    const double enough = certify::is_integral(store_.graph(), own)
                              ? std::nextafter(to_double(goal.bound.value() + 1, Rounding::Down), -HUGE_VAL)
                              : to_double(goal.bound.value(), Rounding::Down);
    BranchAndBound search(store_, id, form);
    if (search.run({enough, 0, 2 * tuning::pieces_for_bound}).bound > enough) return false;
    reason.subdivisions[id] = search.proof();
    return true;
  }

  Store& store_;
  const Region& region_;
  const Subdivisions& closed_;
  double limit_;
  std::vector<Goal> goals_;
  std::map<LocationId, std::vector<std::size_t>> by_location_;
  std::set<LocationId> unvisited_;
  std::map<LocationId, std::size_t> versions_;  ///< Counts the changes to a location's bounds.
  bool is_worthwhile_ = false;
};

}  // namespace

std::size_t search_box(Store& store, const Region& region,
                       const std::vector<std::pair<LocationId, SparseVector>>& forms, double work,
                       const Subdivisions& closed) {
  if (forms.empty() || store.budget().exhausted()) return 0;
  Transaction attempt(store);
  BoxSearch search(store, region, forms, work * std::max(store.budget().effort(), 0.1), closed);
  search.search();
  const std::optional<std::size_t> new_ends = search.conclude();
  if (new_ends) attempt.commit();
  return new_ends.value_or(0);
}

}  // namespace ellcone::engine
