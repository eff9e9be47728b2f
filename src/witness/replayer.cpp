#include "witness/replayer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ellcone::witness {
namespace {

constexpr double noise = 1e-13;

/// Makes a path's choices as nearly as each site allows, so the run is a true one even where it strays.
class PathChoices : public run::Choices {
 public:
  PathChoices(const Model& model, const Path& path) {
    for (auto& [site, values] : choices_along(model, path)) sites_[site].values = std::move(values);
  }

  Rational choose(const run::Request& request) override {
    Site& site = sites_[request.site];
    if (site.values.empty()) return request.nearest(0);
    return allowed_value(request, site.values[std::min(site.used++, site.values.size() - 1)]);
  }

 private:
  struct Site {
    std::vector<double> values;
    std::size_t used = 0;
  };
  std::map<syntax::SiteId, Site> sites_;
};

}  // namespace

std::map<syntax::SiteId, std::vector<double>> choices_along(const Model& model, const Path& path) {
  std::map<syntax::SiteId, std::vector<double>> values;
  for (std::size_t k = 0; k < path.size(); ++k) {
    for (const auto& [site, form] : model.transitions[path.transition(k)].choices) {
      double value = form.constant;
      for (const Term& term : form.locals) value += term.coefficient * path.tape(k)[term.index];
      values[site].push_back(std::isfinite(value) ? value : 0);
    }
  }
  return values;
}

Rational allowed_value(const run::Request& request, double value) {
  for (const Limit* end : {&request.range.high, &request.range.low}) {
    if (*end && std::abs((*end)->get_d() - value) <= noise * std::abs(value)) return **end;
  }
  return request.nearest(simple_rational(value));
}

Rational simple_rational(double value) {
  if (value == std::floor(value) && std::abs(value) < 1e15) return value;
  const auto simple = std::abs(value) < 1e6 ? simple_fraction(value, noise * std::abs(value)) : std::nullopt;
  return simple ? *simple : round_decimal(value, 12, Rounding::Nearest);
}

Replayer::Replayer(const cfg::Graph& graph, const Model& model, Ledger& ledger,
                   run::Intermediates intermediates)
    : model_(model), ledger_(ledger), intermediates_(intermediates) {
  for (const cfg::View& loop : graph.loops) {
    counted_.push_back(
        std::ranges::any_of(loop.locations, [&](cfg::LocationId id) { return model.is_head(id); }));
  }
}

std::size_t Replayer::affordable_iterations() const {
  return static_cast<std::size_t>(static_cast<double>(left_) / work_per_iteration_);
}

void Replayer::replay(const Path& path, std::size_t extra_iterations) {
  PathChoices choices(model_, path);
  replay(choices, path.head_visits(model_) + extra_iterations);
}

void Replayer::replay(run::Choices& choices, std::size_t iterations, run::Gauge* gauge) {
  run::Settings settings;
  settings.gauge = gauge;
  settings.steps = std::numeric_limits<std::size_t>::max();
  settings.work = left_;
  settings.intermediates = intermediates_;
  settings.accuracy = 30;
  // Intervals widen by about the same factor each iteration. Starting with enough bits saves starting again.
  settings.max_precision = 1L << 15;
  // Most gauged runs are soon ended.
  const std::size_t expected = gauge != nullptr ? 0 : std::min(iterations, affordable_iterations());
  const double lost = 1.1 * bits_per_iteration_ * static_cast<double>(expected);
  settings.precision = std::min(static_cast<long>(lost + 56) / 64 * 64 + 63, settings.max_precision);
  const auto outcome = ledger_.replay(choices, settings, counted_, iterations);
  left_ -= std::min(left_, outcome->work);
  rounded_wider_ = rounded_wider_ || outcome->rounded_wider;
  has_exited_ = has_exited_ || outcome->ending == run::Ending::Exit;
  const std::size_t made = ledger_.visits_made();
  if (made == 0 || made < longest_) return;
  longest_ = made;
  // The first few iterations are exact, and a few bits go at any length.
  const double inexact_iterations = std::max(static_cast<double>(made) - 6, 6.0);
  bits_per_iteration_ = static_cast<double>(std::max(outcome->bits_lost - 6, 0L)) / inexact_iterations;
  work_per_iteration_ = std::max(static_cast<double>(outcome->work) / static_cast<double>(made), 1.0);
}

}  // namespace ellcone::witness
