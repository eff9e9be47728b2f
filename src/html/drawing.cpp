#include "html/drawing.hpp"

#include <algorithm>
#include <array>

#include "html/axes.hpp"
#include "html/shadow.hpp"
#include "json/writer.hpp"
#include "report/document.hpp"

namespace ellcone::html {
namespace {

/// In the order of TraceStep::Kind. The scripts make CSS classes of them.
constexpr std::array step_kinds = {"base",   "added",   "image",   "helper",   "widened",
                                   "stable", "removed", "gave-up", "lyapunov", "iterated"};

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

  std::string text() && {
    json_.object(
        [&] {
          axes();
          json_.field("counters", axes_.counters());
          json_.field("leftOut", axes_.variables_left_out());
          json_.key("cones").array(loop_.cones, [&](const ConeReport& cone) { project(cone); });
          json_.key("modes").array(loop_.modes, [&](const ModeReport& each) { mode(each); });
          json_.key("runs").array(loop_.runs, [&](const SampleRun& each) { run(each); });
          json_.key("assertions").array(file_.checks, [&](const CheckReport& check) { assertion(check); });
          json_.key("steps").array(file_.trace, [&](const TraceStep& each) { step(each); });
        },
        json::Writer::Layout::Compact);
    return json_.finish();
  }

 private:
  void axes() {
    std::vector<VariableBound> all;
    for (const std::string& name : axes_.names()) all.push_back({name.empty() ? "iteration" : name});
    for (const VariableBound& bound : loop_.bounds) {
      if (const auto axis = axes_.find(bound.name)) {
        all[*axis].low = bound.low;
        all[*axis].high = bound.high;
      }
    }
    json_.key("axes").array(all, [&](const VariableBound& axis) {
      json_.object([&] {
        json_.field("name", axis.name);
        json_.field("low", axis.low);
        json_.field("high", axis.high);
      });
    });
  }

  /// Writes the cone's projection onto the axes, if it has one. A counter that is no axis stays at its base.
  bool project(const ConeReport& cone) {
    std::vector<std::size_t> kept;
    std::vector<std::size_t> kept_axes;
    for (std::size_t i = 0; i < cone.variables.size(); ++i) {
      if (const auto axis = axes_.find(cone.variables[i]); axis && *axis >= axes_.counters()) {
        kept.push_back(i);
        kept_axes.push_back(*axis);
      }
    }
    const auto spread = kept.empty() ? std::nullopt : shadow(cone, kept);
    if (!spread) return false;
    json_.object([&] {
      json_.field("axes", kept_axes);
      json_.field("spread", *spread);
      json_.field("centre", pick(cone.centre, kept));
      json_.field("radius", cone.radius);
      json_.key("counters").array(cone.counters, [&](const ConeCounter& each) { counter(each, kept); });
    });
    return true;
  }

  void counter(const ConeCounter& counter, const std::vector<std::size_t>& kept) {
    const auto axis = axes_.find(counter.name);
    if (!axis) return;
    json_.object([&] {
      json_.field("axis", *axis);
      json_.field("baseLevel", counter.base_level);
      json_.field("extrapolated", counter.extrapolated);
      json_.field("slope", counter.slope);
      json_.field("drift", pick(counter.drift, kept));
    });
  }

  void mode(const ModeReport& mode) {
    std::vector<ModeRange> ranges = mode.when;
    for (const VariableBound& bound : mode.bounds) ranges.push_back({bound.name, bound.low, bound.high});
    json_.object([&] {
      json_.field("condition", mode.condition);
      json_.field("split", mode.split);
      json_.key("ranges").array(ranges, [&](const ModeRange& range) {
        const auto axis = axes_.find(range.name);
        if (!axis) return;
        json_.object([&] {
          json_.field("axis", *axis);
          json_.field("low", range.low);
          json_.field("high", range.high);
        });
      });
      json_.key("cones").array(mode.cones, [&](const ConeReport& cone) { project(cone); });
    });
  }

  void run(const SampleRun& run) {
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
    json_.object([&] {
      json_.field("label", run.label);
      json_.field("extreme", run.extreme);
      json_.field("values", values);
    });
  }

  [[nodiscard]] bool is_on_axes(const Boundary::Form& linear) const {
    return std::ranges::all_of(linear.terms,
                               [&](const auto& term) { return axes_.find(term.first).has_value(); });
  }

  void form(const Boundary::Form& linear) {
    json_.object([&] {
      json_.key("terms").array(linear.terms, [&](const auto& term) {
        json_.list([&] {
          json_.value(axes_.find(term.first).value());
          json_.value(term.second);
        });
      });
      json_.field("constant", linear.constant);
    });
  }

  /// Leaving a row out of a norm only shrinks it, so what is drawn as failing does fail.
  void constraint(const Boundary& boundary) {
    json_.object([&] {
      json_.key("linear");
      form(boundary.linear);
      json_.key("rows").array(boundary.rows, [&](const Boundary::Form& row) {
        if (is_on_axes(row)) form(row);
      });
      json_.field("weight", boundary.weight);
    });
  }

  void assertion(const CheckReport& check) {
    const auto is_drawn = [&](const Boundary& boundary) {
      return boundary.loop == index_ && boundary.weight >= 0 && is_on_axes(boundary.linear);
    };
    if (std::ranges::none_of(check.boundaries, is_drawn)) return;
    json_.object([&] {
      json_.field("line",
                  std::to_string(check.position.line) + (check.file.empty() ? "" : " of " + check.file));
      json_.field("text", check.text);
      json_.field("holds", report::is_settled(check.verdict));
      json_.key("constraints").array(check.boundaries, [&](const Boundary& boundary) {
        if (is_drawn(boundary)) constraint(boundary);
      });
    });
  }

  void step(const TraceStep& step) {
    if (step.loop != index_) return;
    json_.object([&] {
      json_.field("kind", step_kinds.at(static_cast<std::size_t>(step.kind)));
      json_.field("pack", step.pack);
      json_.field("sentence", step.sentence);
      json_.field("certified", step.certified);
      json_.field("formula", step.cone ? step.cone->formula : "");
      json_.key("cone");
      if (!step.cone || !project(*step.cone)) json_.literal("null");
    });
  }

  const FileReport& file_;
  std::size_t index_;
  const LoopReport& loop_;
  Axes axes_;
  json::Writer json_;
};

}  // namespace

std::string drawing(const FileReport& file, std::size_t loop) {
  return Drawing(file, loop).text();
}

}  // namespace ellcone::html
