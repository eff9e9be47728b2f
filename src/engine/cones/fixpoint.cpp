#include "engine/cones/fixpoint.hpp"

#include <algorithm>

#include "engine/fixpoint/components.hpp"

namespace ellcone::engine {
namespace {

using domain::Cone;
using TraceKind = TraceStep::Kind;

constexpr int most_base_tries = 7;
constexpr std::size_t most_events = 48;

/// A location, and if it is a loop's head, the loop's body in the order in which it is worked.
struct Item {
  LocationId location = 0;
  bool is_loop = false;
  std::vector<Item> body;
};

/// The images of some edges, and for each how much it scales a change of the enclosing head's radius.
struct Images {
  std::vector<Cone> cones;
  std::vector<Rational> gains;
};

/// The least value that value -> gain * value + constant keeps, given that it takes `now` to `next`.
Rational limit_of(const Rational& now, const Rational& next, const Rational& gain, bool is_first_try) {
  if (next <= now) return now;
  // Through an inner loop that may take no iteration the gain is one, though the value is mostly that loop's
  // own.
  const int guess = is_first_try ? 1 : 8;
  return round_decimal(gain < 1 ? Rational(now + (next - now) / (1 - gain)) : Rational(guess * next), 5,
                       Rounding::Up);
}

class Fixpoint {
 public:
  Fixpoint(const Store& store, const Flow& flow, const std::vector<Edge>& edges, const Centres& centres,
           std::size_t pack, Findings& findings)
      : store_(store), flow_(flow), centres_(centres), pack_(pack), findings_(findings) {
    for (const Edge& edge : edges) {
      const Transfer& transfer = edge.transfer();
      (!transfer.enters && transfer.from >= transfer.to ? back_ : forward_)[transfer.to].push_back(&edge);
    }
  }

  std::optional<std::map<LocationId, Cone>> run() {
    std::vector<LocationId> locations;
    for (const auto& [location, claim] : flow_.claims) locations.push_back(location);
    if (!work(nest(locations))) return std::nullopt;
    return std::move(cones_);
  }

 private:
  std::vector<Item> nest(const std::vector<LocationId>& locations) {
    Dependencies sources;
    for (const LocationId location : locations) {
      std::vector<LocationId>& list = sources[location];
      for (auto* edges : {&forward_, &back_}) {
        for (const Edge* edge : (*edges)[location]) list.push_back(edge->transfer().from);
      }
    }
    std::vector<Item> items;
    for (const std::vector<LocationId>& part : components(sources)) {
      items.push_back({part.front(), !back_[part.front()].empty(), nest({part.begin() + 1, part.end()})});
    }
    return items;
  }

  void record(TraceKind kind, LocationId head, const Cone& cone) {
    if (!findings_.records_trace || (kind != TraceKind::Stable && ++events_ > most_events)) return;
    Limit gain;
    for (const Edge* edge : back_[head]) gain = std::max(gain, Limit(edge->gain()));
    findings_.trace.push_back({kind, head, pack_, flow_.claims.at(head).variables, cone, gain});
  }

  std::optional<Images> images_of(const std::vector<const Edge*>& edges) {
    Images images;
    images.cones.reserve(edges.size());
    for (const Edge* edge : edges) {
      const Transfer& transfer = edge->transfer();
      const auto source = cones_.find(transfer.from);
      if (!transfer.enters && source == cones_.end()) continue;
      std::vector<Edge::Removed> removed;
      auto image = edge->image(transfer.enters ? nullptr : &source->second,
                               findings_.records_trace ? &removed : nullptr);
      store_.budget().spend(30'000);
      if (!image || store_.budget().exhausted()) return std::nullopt;
      if (!removed.empty() && !transfer.enters && removed.back().after.shape == source->second.shape) {
        record(TraceKind::CounterRemoved, transfer.from, removed.back().after);
      }
      images.cones.push_back(std::move(*image));
      images.gains.emplace_back(edge->gain() * gains_[transfer.from]);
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

  bool work(const std::vector<Item>& items) {
    for (const Item& item : items) {
      const auto entering = images_of(forward_[item.location]);
      if (!entering) return false;
      if (entering->cones.empty()) continue;
      auto base = item.is_loop ? gather(item.location, entering->cones) : domain::join(entering->cones);
      if (!base) return false;
      if (!item.is_loop) {
        cones_.insert_or_assign(item.location, std::move(*base));
      } else if (!settle(item, *base)) {
        return false;
      }
      gains_[item.location] = std::ranges::max(entering->gains);
    }
    return true;
  }

  /// Takes a cone once round the loop.
  std::optional<Images> iteration(const Item& loop, const Cone& cone) {
    cones_.insert_or_assign(loop.location, cone);
    gains_[loop.location] = 1;
    if (!work(loop.body)) return std::nullopt;
    return images_of(back_[loop.location]);
  }

  static bool holds(const Cone& cone, const Images& images) {
    return std::ranges::all_of(images.cones,
                               [&](const Cone& image) { return domain::includes(cone, image); });
  }

  std::size_t own_axis(LocationId head, const Cone& cone) const {
    const Var counter = store_.graph().locations[head].counters.back().var;
    return std::ranges::find(cone.axes, counter, &domain::Axis::counter) - cone.axes.begin();
  }

  bool settle(const Item& loop, const Cone& base) {
    const LocationId head = loop.location;
    const std::size_t own = own_axis(head, base);
    if (findings_.records_trace) {
      Cone before = base;
      before.axes.erase(before.axes.begin() + static_cast<std::ptrdiff_t>(own));
      record(TraceKind::Base, head, before);
      record(TraceKind::CounterAdded, head, base);
    }
    const bool has_base = !flow_.translates && !grows_.contains(head) && find_inductive_base(loop, base, own);
    if (!has_base) grows_.insert(head);
    if (!has_base && !widen(loop, base, own)) return false;
    record(TraceKind::Stable, head, cones_.at(head));
    settled_.insert_or_assign(head, cones_.at(head));
    return true;
  }

  /// A stable loop deserves a bounded answer, which widening would not give: solve for the radius instead.
  bool find_inductive_base(const Item& loop, Cone cone, std::size_t own) {
    cone.axes[own].extrapolated = true;
    if (const auto last = settled_.find(loop.location); last != settled_.end()) {
      cone.radius = std::max(cone.radius, last->second.radius);
    }
    for (int tries = 0; tries < most_base_tries; ++tries) {
      const auto images = iteration(loop, cone);
      if (!images) return false;
      if (holds(cone, *images)) return true;
      if (loop.body.empty() && std::ranges::min(images->gains) >= 1) return false;
      if (findings_.records_trace) {
        if (auto image = domain::join(images->cones)) {
          image->axes[own] = {image->axes[own].counter, image->axes[own].base_level, false, 0, {}};
          record(TraceKind::Image, loop.location, *image);
        }
      }
      Cone larger = cone;
      for (std::size_t k = 0; k < images->cones.size(); ++k) {
        const auto needed = domain::cover(cone, {&images->cones[k], 1});
        if (!needed) return false;
        const Rational& gain = images->gains[k];
        larger.radius = std::max(larger.radius, limit_of(cone.radius, needed->radius, gain, tries == 0));
        for (std::size_t i = 0; i < cone.axes.size(); ++i) {
          domain::Axis& axis = larger.axes[i];
          axis.slope =
              std::max(axis.slope, limit_of(cone.axes[i].slope, needed->axes[i].slope, gain, tries == 0));
        }
      }
      cone = std::move(larger);
      record(TraceKind::Widened, loop.location, cone);
    }
    return false;
  }

  bool widen(const Item& loop, Cone cone, std::size_t own) {
    // Starting from the opening that this loop needed last time keeps deep nests from taking exponential
    // time.
    if (const auto last = settled_.find(loop.location); last != settled_.end()) {
      const Rational base_level = cone.axes[own].base_level;
      cone.axes[own] = last->second.axes[own];
      cone.axes[own].base_level = base_level;
    }
    for (domain::WideningSequence sequence;;) {
      const auto images = iteration(loop, cone);
      if (!images) return false;
      if (holds(cone, *images)) return true;
      const auto image = gather(loop.location, images->cones);
      auto step = image ? sequence.next(cone, *image) : std::nullopt;
      if (!step) return false;
      record(TraceKind::Image, loop.location, *image);
      record(TraceKind::Helper, loop.location, step->helper);
      record(TraceKind::Widened, loop.location, step->widened);
      cone = std::move(step->widened);
    }
  }

  const Store& store_;
  const Flow& flow_;
  const Centres& centres_;
  std::size_t pack_;
  Findings& findings_;
  std::map<LocationId, std::vector<const Edge*>> forward_;
  std::map<LocationId, std::vector<const Edge*>> back_;
  std::map<LocationId, Cone> cones_;
  std::map<LocationId, Rational> gains_;
  std::map<LocationId, Cone> settled_;
  std::set<LocationId> grows_;
  std::size_t events_ = 0;
};

}  // namespace

std::optional<std::map<LocationId, Cone>> find_fixpoint(const Store& store, const Flow& flow,
                                                        const std::vector<Edge>& edges,
                                                        const Centres& centres, std::size_t pack,
                                                        Findings& findings) {
  return Fixpoint(store, flow, edges, centres, pack, findings).run();
}

}  // namespace ellcone::engine
