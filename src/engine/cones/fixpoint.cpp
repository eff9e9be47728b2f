#include "engine/cones/fixpoint.hpp"

#include <algorithm>

#include "engine/cones/widening.hpp"
#include "engine/fixpoint/worklist.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// Every transition sets the pack anew, as for a copy of a filter's output, so nothing can add up in it.
bool is_overwritten(const Flow& flow) {
  return std::ranges::all_of(flow.transfers, [](const Transfer& transfer) {
    return transfer.enters ||
           (transfer.matrix && std::ranges::all_of(*transfer.matrix, &SparseVector::empty));
  });
}

using domain::Cone;
using TraceKind = TraceStep::Kind;

class ConeDomain : public Domain {
 public:
  ConeDomain(const Store& store, const Flow& flow, const WeakTopologicalOrder& order, const Centres& centres,
             bool records_trace, ConeFixpoint& result)
      : store_(store),
        flow_(flow),
        order_(order),
        centres_(centres),
        records_trace_(records_trace),
        result_(result) {
    for (const Edge& edge : result.edges) edges_[edge.transfer().transition] = &edge;
  }

  Outcome join(LocationId location, Transitions changed) override {
    Site& site = sites_[location];
    if (!apply(changed, site.forward)) return Outcome::Failed;
    const Images entering = images_of(site.forward);
    const bool is_head = order_.is_head(location);
    std::optional<Cone> base = is_head ? gather(location, entering.cones) : domain::join(entering.cones);
    if (!base) return Outcome::Failed;
    site.gain = site.entry_gain = std::ranges::max(entering.gains);
    if (is_head) {
      site.gain = 1;
      base = start_loop(location, std::move(*base));
    }
    result_.cones.insert_or_assign(location, std::move(*base));
    return Outcome::Changed;
  }

  Outcome widen(LocationId head, Transitions changed) override {
    Site& site = sites_[head];
    // A split loop may have several ways in, and none of them at this head.
    if (!site.widening || !apply(changed, site.back)) return Outcome::Failed;
    const Images images = images_of(site.back);
    Cone& cone = result_.cones.at(head);
    ConeWidening& widening = site.widening.value();
    if (std::ranges::all_of(images.cones, [&](const Cone& image) { return domain::includes(cone, image); })) {
      record(TraceKind::Stable, head, cone);
      widening.note_stable(cone);
      site.gain = site.entry_gain;
      return Outcome::Stable;
    }
    auto next =
        widening.next(cone, images, [&](const std::vector<Cone>& cones) { return gather(head, cones); });
    if (!next) return Outcome::Failed;
    if (records_trace_ && !next->is_fresh_start) record_widening(head, images, *next);
    if (next->is_fresh_start) forget_inner_loops(head);
    cone = std::move(next->cone);
    return Outcome::Changed;
  }

 private:
  /// For each transition that has been applied, how much it scales a change of the enclosing head's radius.
  using Gains = std::map<TransitionId, Rational>;
  struct Site {
    Gains forward;
    Gains back;
    Rational
        gain;  ///< The same, for the way to this location. It is one at a head while its loop is iterated.
    Rational entry_gain;
    std::optional<ConeWidening> widening;
  };

  Var counter_of(LocationId head) const { return store_.graph().locations[head].counters.back().var; }

  /// They were last stable under the vast level cones that `head` has just given up.
  void forget_inner_loops(LocationId head) {
    for (auto& [location, site] : sites_) {
      const std::vector<cfg::Counter>& counters = store_.graph().locations[location].counters;
      if (location != head && site.widening &&
          std::ranges::count(counters, counter_of(head), &cfg::Counter::var) > 0)
        site.widening->forget_stable();
    }
  }

  bool apply(Transitions transitions, Gains& gains) {
    for (const TransitionId id : transitions) {
      const Edge& edge = *edges_.at(id);
      const LocationId from = edge.transfer().from;
      const Cone* source = edge.transfer().enters ? nullptr : &result_.cones.at(from);
      std::optional<Edge::Image> image = edge.apply(source);
      store_.budget().spend(30'000);
      if (!image || store_.budget().exhausted()) return false;
      if (source != nullptr && !image->removed.empty() && image->removed.back().after.shape == source->shape)
        record(TraceKind::CounterRemoved, from, image->removed.back().after);
      gains[id] = source != nullptr ? Rational(edge.gain() * sites_[from].gain) : Rational(0);
      result_.images.insert_or_assign(id, std::move(*image));
    }
    return true;
  }

  Images images_of(const Gains& gains) const {
    Images images;
    images.cones.reserve(gains.size());
    for (const auto& [id, gain] : gains) {
      images.cones.push_back(result_.images.at(id).cone);
      images.gains.push_back(gain);
    }
    return images;
  }

  /// A drift that the matrices turn or scale would never settle, so such packs keep a fixed centre.
  std::optional<Cone> gather(LocationId location, const std::vector<Cone>& cones) const {
    const auto centre = centres_.find(location);
    if (centre == centres_.end()) return domain::join(cones);
    Cone frame{cones.front().shape, centre->second, 0, cones.front().axes};
    for (std::size_t i = 0; i < frame.axes.size(); ++i) {
      domain::Axis& axis = frame.axes[i];
      axis = {axis.counter, axis.base_level, false, 0, {}};
      for (const Cone& cone : cones) {
        const domain::Axis& other = cone.axes[i];
        axis.extrapolated = axis.extrapolated || other.extrapolated || other.base_level != axis.base_level;
        axis.base_level = std::min(axis.base_level, other.base_level);
      }
    }
    return domain::cover(frame, cones);
  }

  Cone start_loop(LocationId head, Cone base) {
    if (records_trace_) {
      Cone before = base;
      std::erase_if(before.axes, [&](const domain::Axis& axis) { return axis.counter == counter_of(head); });
      record(TraceKind::Base, head, before);
      record(TraceKind::CounterAdded, head, base);
    }
    std::optional<ConeWidening>& widening = sites_[head].widening;
    if (!widening)
      widening.emplace(counter_of(head), !flow_.translates || is_overwritten(flow_), order_.is_alone(head));
    return widening->start(std::move(base));
  }

  void record_widening(LocationId head, const Images& images, const ConeWidening::Iterate& next) {
    if (std::optional<Cone> image = next.helper ? gather(head, images.cones) : domain::join(images.cones)) {
      // A level cone is drawn against the image of one iteration, not of all of them.
      domain::Axis& axis = *std::ranges::find(image->axes, counter_of(head), &domain::Axis::counter);
      if (!next.helper) axis = {axis.counter, axis.base_level, false, 0, {}};
      record(TraceKind::Image, head, *image);
    }
    if (next.helper) record(TraceKind::Helper, head, *next.helper);
    record(TraceKind::Widened, head, next.cone);
  }

  void record(TraceKind kind, LocationId head, const Cone& cone) {
    if (!records_trace_ || (kind != TraceKind::Stable && ++events_ > tuning::most_trace_events)) return;
    Limit gain;
    for (const auto& [id, scaled] : sites_[head].back) gain = std::max(gain, Limit(edges_.at(id)->gain()));
    result_.trace.push_back({kind, head, 0, flow_.claims.at(head).variables, cone, gain});
  }

  const Store& store_;
  const Flow& flow_;
  const WeakTopologicalOrder& order_;
  const Centres& centres_;
  bool records_trace_;
  ConeFixpoint& result_;
  std::map<TransitionId, const Edge*> edges_;
  std::map<LocationId, Site> sites_;
  std::size_t events_ = 0;
};

}  // namespace

std::optional<ConeFixpoint> find_fixpoint(const Store& store, const Flow& flow, std::vector<Edge> edges,
                                          const Centres& centres, bool records_trace) {
  std::vector<LocationId> locations;
  for (const auto& [location, claim] : flow.claims) locations.push_back(location);
  std::vector<TransitionId> transitions;
  for (const Transfer& transfer : flow.transfers) transitions.push_back(transfer.transition);
  const WeakTopologicalOrder order(store.graph(), locations, transitions);
  ConeFixpoint result{std::move(edges)};
  ConeDomain domain(store, flow, order, centres, records_trace, result);
  if (!iterate(order, domain) || result.cones.empty()) return std::nullopt;
  return result;
}

}  // namespace ellcone::engine
