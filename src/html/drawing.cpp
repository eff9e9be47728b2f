#include "html/drawing.hpp"

#include <array>
#include <nlohmann/json.hpp>

#include "html/axes.hpp"
#include "html/shadow.hpp"
#include "report/document.hpp"

namespace ellcone::html {
namespace {

using Json = nlohmann::json;

/// In the order of TraceStep::Kind. The scripts make CSS classes of them.
constexpr std::array step_kinds = {"base",    "added",  "image",   "helper",
                                   "widened", "stable", "removed", "gave-up"};

Json or_null(const std::optional<double>& value) {
  return value ? Json(*value) : Json();
}

std::vector<double> pick(const std::vector<double>& values, const std::vector<std::size_t>& places) {
  std::vector<double> picked;
  picked.reserve(places.size());
  // A missing centre or drift is zero.
  for (const std::size_t place : places) picked.push_back(place < values.size() ? values[place] : 0);
  return picked;
}

class Drawing {
 public:
  Drawing(const FileReport& file, std::size_t index)
      : file_(file), index_(index), loop_(file.loops.at(index)), axes_(file, index) {}

  [[nodiscard]] Json json() const {
    return {{"axes", axes()},
            {"counters", axes_.counters()},
            {"leftOut", axes_.variables_left_out()},
            {"cones", cones()},
            {"runs", runs()},
            {"assertions", assertions()},
            {"steps", steps()}};
  }

 private:
  [[nodiscard]] Json axes() const {
    Json all = Json::array();
    for (const std::string& name : axes_.names()) {
      all.push_back({{"name", name.empty() ? "iteration" : name}, {"low", nullptr}, {"high", nullptr}});
    }
    for (const VariableBound& bound : loop_.bounds) {
      if (const auto axis = axes_.find(bound.name)) {
        all[*axis]["low"] = or_null(bound.low);
        all[*axis]["high"] = or_null(bound.high);
      }
    }
    return all;
  }

  /// The cone's projection onto the axes, or null if it has none. A counter that is no axis stays at its
  /// base.
  [[nodiscard]] Json project(const ConeReport& cone) const {
    std::vector<std::size_t> kept;
    std::vector<std::size_t> kept_axes;
    for (std::size_t i = 0; i < cone.variables.size(); ++i) {
      if (const auto axis = axes_.find(cone.variables[i]); axis && *axis >= axes_.counters()) {
        kept.push_back(i);
        kept_axes.push_back(*axis);
      }
    }
    const auto spread = kept.empty() ? std::nullopt : shadow(cone, kept);
    if (!spread) return nullptr;
    Json counters = Json::array();
    for (const ConeCounter& counter : cone.counters) {
      if (const auto axis = axes_.find(counter.name)) {
        counters.push_back({{"axis", *axis},
                            {"baseLevel", counter.base_level},
                            {"extrapolated", counter.extrapolated},
                            {"slope", counter.slope},
                            {"drift", pick(counter.drift, kept)}});
      }
    }
    return {{"axes", kept_axes},
            {"spread", *spread},
            {"centre", pick(cone.centre, kept)},
            {"radius", cone.radius},
            {"counters", counters}};
  }

  [[nodiscard]] Json cones() const {
    Json all = Json::array();
    for (const ConeReport& cone : loop_.cones) {
      if (Json projected = project(cone); !projected.is_null()) all.push_back(std::move(projected));
    }
    return all;
  }

  [[nodiscard]] Json runs() const {
    Json all = Json::array();
    for (const SampleRun& run : loop_.runs) {
      std::vector<std::vector<double>> values(axes_.names().size());
      for (std::size_t i = 0; i < loop_.bounds.size(); ++i) {
        if (const auto axis = axes_.find(loop_.bounds[i].name)) {
          for (const std::vector<double>& state : run.states) values[*axis].push_back(state.at(i));
        }
      }
      for (const auto& [name, levels] : run.outer_counters) {
        if (const auto axis = axes_.find(name)) values[*axis] = levels;
      }
      if (values[0].empty()) values[0] = run.counter;
      all.push_back({{"label", run.label}, {"extreme", run.extreme}, {"values", values}});
    }
    return all;
  }

  /// Null if the form reads something that is no axis.
  [[nodiscard]] Json form(const Boundary::Form& linear) const {
    Json terms = Json::array();
    for (const auto& [name, coefficient] : linear.terms) {
      const auto axis = axes_.find(name);
      if (!axis) return nullptr;
      terms.push_back(Json::array({*axis, coefficient}));
    }
    return {{"terms", terms}, {"constant", linear.constant}};
  }

  /// Leaving a row out of a norm only shrinks it, so what is drawn as failing does fail.
  [[nodiscard]] Json constraints(const CheckReport& check) const {
    Json all = Json::array();
    for (const Boundary& boundary : check.boundaries) {
      if (boundary.loop != index_ || boundary.weight < 0) continue;
      Json rows = Json::array();
      for (const Boundary::Form& row : boundary.rows) {
        if (Json kept = form(row); !kept.is_null()) rows.push_back(std::move(kept));
      }
      if (const Json linear = form(boundary.linear); !linear.is_null()) {
        all.push_back({{"linear", linear}, {"rows", rows}, {"weight", boundary.weight}});
      }
    }
    return all;
  }

  [[nodiscard]] Json assertions() const {
    Json all = Json::array();
    for (const CheckReport& check : file_.checks) {
      if (const Json parts = constraints(check); !parts.empty()) {
        all.push_back({{"line", check.position.line},
                       {"text", check.text},
                       {"holds", report::is_settled(check.verdict)},
                       {"constraints", parts}});
      }
    }
    return all;
  }

  [[nodiscard]] Json steps() const {
    Json all = Json::array();
    for (const TraceStep& step : file_.trace) {
      if (step.loop != index_) continue;
      all.push_back({{"kind", step_kinds.at(static_cast<std::size_t>(step.kind))},
                     {"pack", step.pack},
                     {"sentence", step.sentence},
                     {"certified", step.certified},
                     {"formula", step.cone ? step.cone->formula : ""},
                     {"cone", step.cone ? project(*step.cone) : Json()}});
    }
    return all;
  }

  const FileReport& file_;
  std::size_t index_;
  const LoopReport& loop_;
  Axes axes_;
};

}  // namespace

std::string drawing(const FileReport& file, std::size_t loop) {
  return Drawing(file, loop).json().dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace ellcone::html
