// The report for scripts, as docs/report.schema.json describes it.
#include <algorithm>
#include <cmath>
#include <map>

#include "json/writer.hpp"
#include "report/decimal.hpp"
#include "report/document.hpp"
#include "report/ends.hpp"
#include "report/names.hpp"

namespace ellcone::report {
namespace {

constexpr auto on_one_line = json::Writer::Layout::Inline;

class JsonReport {
 public:
  explicit JsonReport(const Style& style) : style_(style) {}

  std::string write(const Document& document) {
    json_.object([&] {
      json_.field("format", 1);
      json_.field("version", ELLCONE_VERSION);
      objects("files", document.files);
      objects("diagnostics", document.errors);
      if (document.changes) objects("changes", *document.changes);
    });
    return json_.finish();
  }

 private:
  template <typename Item>
  void object(std::string_view name, const Item& item,
              json::Writer::Layout layout = json::Writer::Layout::Lines) {
    json_.key(name).object([&] { fields(item); }, layout);
  }

  template <typename Item>
  void objects(std::string_view name, const std::vector<Item>& items,
               json::Writer::Layout layout = json::Writer::Layout::Lines) {
    json_.key(name).array(items, [&](const Item& item) { json_.object([&] { fields(item); }, layout); });
  }

  void place(const std::string& file, Position position) {
    json_.field_unless_empty("file", file);
    json_.field("line", position.line);
    json_.field("column", position.column);
  }

  void fields(const Diagnostic& diagnostic) {
    place(diagnostic.file, diagnostic.position);
    json_.field("severity", name_of(diagnostic.severity));
    json_.field("message", diagnostic.message);
    json_.field_unless_empty("hint", diagnostic.hint);
    json_.field_unless_empty("code", diagnostic.code);
  }

  void fields(const Change& change) {
    json_.field("kind", name_of(change.kind));
    json_.field("path", change.path);
    place(change.file, change.position);
    json_.field("message", change.message);
  }

  template <typename Value>
  void fields(const std::vector<std::pair<std::string, Value>>& values) {
    for (const auto& [name, value] : values) json_.field(name, value);
  }

  /// A variable's bounds recur in each later loop, and the test is exact arithmetic.
  std::optional<double> safe(std::optional<double> value, Side side) {
    if (!value || !std::isfinite(*value)) return std::nullopt;
    const auto [found, is_new] = safe_.try_emplace({*value, side});
    if (is_new) found->second = safe_to_print(value, side);
    return found->second;
  }

  void ends(const std::string& name, std::optional<double> low, std::optional<double> high) {
    json_.field(name, std::vector{low, high});
  }

  void fields(const DecimalEnds& decimals) {
    json_.field_unless_empty("low", decimals.low);
    json_.field_unless_empty("high", decimals.high);
    json_.field_unless_empty("reached_low", decimals.reached_low);
    json_.field_unless_empty("reached_high", decimals.reached_high);
  }

  void fields(const Width& width) {
    json_.field("count", width.bits);
    json_.field("signed", width.is_signed);
  }

  void fields(const std::vector<VariableBound>& bounds) {
    const auto by_name = [&](std::string_view key, const auto& write) {
      json_.key(key).object([&] {
        for (const VariableBound& bound : bounds) write(bound);
      });
    };
    by_name("bounds", [&](const VariableBound& bound) {
      ends(bound.name, safe(bound.low, Side::Below), safe(bound.high, Side::Above));
    });
    by_name("reached", [&](const VariableBound& bound) {
      if (!bound.reached_low && !bound.reached_high && bound.decimals.reached_low.empty()) return;
      ends(bound.name, safe(bound.reached_low, Side::Above), safe(bound.reached_high, Side::Below));
    });
    by_name("growth", [&](const VariableBound& bound) {
      if (bound.low_formula.empty() && bound.high_formula.empty()) return;
      json_.key(bound.name)
          .object(
              [&] {
                json_.field_unless_empty("low", bound.low_formula);
                json_.field_unless_empty("high", bound.high_formula);
              },
              on_one_line);
    });
    by_name("reasons",
            [&](const VariableBound& bound) { json_.field_unless_empty(bound.name, bound.reason); });
    by_name("hints", [&](const VariableBound& bound) { json_.field_unless_empty(bound.name, bound.hint); });
    if (std::ranges::any_of(bounds,
                            [](const VariableBound& bound) { return bound.divergence.has_value(); })) {
      by_name("divergence", [&](const VariableBound& bound) {
        if (bound.divergence) object(bound.name, *bound.divergence);
      });
    }
    by_name("decimals", [&](const VariableBound& bound) {
      const auto& [low, high, reached_low, reached_high] = bound.decimals;
      if (!(low + high + reached_low + reached_high).empty()) object(bound.name, bound.decimals, on_one_line);
    });
    by_name("bits", [&](const VariableBound& bound) {
      if (const std::optional<Width> width = width_of(bound)) object(bound.name, *width, on_one_line);
    });
    std::vector<std::string> unchanged;
    for (const VariableBound& bound : bounds) {
      if (bound.unchanged) unchanged.push_back(bound.name);
    }
    json_.field("unchanged", unchanged);
  }

  void fields(const ConeCounter& counter) {
    json_.field("name", counter.name);
    json_.field("base_level", counter.base_level);
    json_.field("extrapolated", counter.extrapolated);
    json_.field("slope", counter.slope);
    json_.field("drift", counter.drift);
  }

  void fields(const ConeReport& cone) {
    const auto write_row = [&](const auto& row) { json_.value(row); };
    json_.field("formula", cone.formula);
    if (!cone.matrix_rows.empty()) json_.key("matrix_rows").array(cone.matrix_rows, write_row);
    json_.field("variables", cone.variables);
    if (!cone.matrix.empty()) json_.key("matrix").array(cone.matrix, write_row);
    json_.field("centre", cone.centre);
    json_.field("radius", cone.radius);
    objects("counters", cone.counters, on_one_line);
  }

  void fields(const ModeReport& mode) {
    json_.field("condition", mode.condition);
    json_.field("split", mode.split);
    json_.key("when").object([&] {
      for (const ModeRange& range : mode.when) ends(range.name, range.low, range.high);
    });
    json_.key("bounds").object([&] {
      for (const VariableBound& bound : mode.bounds)
        ends(bound.name, safe(bound.low, Side::Below), safe(bound.high, Side::Above));
    });
    objects("cones", mode.cones);
  }

  void fields(const LoopReport& loop) {
    place(loop.file, loop.position);
    json_.field("text", loop.text);
    json_.field("reachable", loop.reachable);
    json_.field("unrolled", loop.unrolled);
    json_.field_unless_empty("counter", loop.counter);
    objects("cones", loop.cones);
    if (!loop.modes.empty()) objects("modes", loop.modes);
    json_.key("relations").array(loop.relations, [&](const std::string& text) { json_.value(text); });
    fields(loop.bounds);
  }

  void fields(const ExitReport& exit) {
    json_.field("reachable", exit.reachable);
    fields(exit.bounds);
  }

  void fields(const SiteChoices& site) {
    place(site.file, site.position);
    json_.field("values", site.values);
    if (!site.repeats.empty()) objects("repeats", site.repeats, on_one_line);
  }

  void fields(const Repeat& repeat) {
    json_.field("values", repeat.values);
    json_.field("times", repeat.times);
  }

  void fields(const Divergence& divergence) {
    json_.field("step", divergence.step);
    json_.field("accelerates", divergence.accelerates);
    json_.field("start", divergence.start);
    json_.field("period", divergence.period);
    objects("lead_in", divergence.lead_in, on_one_line);
    objects("cycle", divergence.cycle, on_one_line);
  }

  /// A number that a reader would take for infinity, or wrongly for zero, is null.
  void state(const Counterexample& run) {
    const std::map<std::string, std::string> decimals(run.decimal_state.begin(), run.decimal_state.end());
    for (const auto& [name, nearest] : run.state) {
      const auto found = decimals.find(name);
      if (found == decimals.end()) {
        json_.field(name, nearest);
      } else {
        const bool is_readable = std::isfinite(nearest) && (nearest != 0 || found->second == "0");
        json_.key(name).literal(is_readable ? found->second : "null");
      }
    }
  }

  void fields(const Counterexample& run) {
    json_.field("turns", run.turns);
    json_.key("state").object([&] { state(run); });
    object("decimal_state", run.decimal_state);
    objects("choices", run.choices, on_one_line);
  }

  void fields(const CheckReport& check) {
    place(check.file, check.position);
    json_.field("end_line", check.end.line);
    json_.field("end_column", check.end.column);
    json_.field("kind", name_of(check.kind));
    json_.field("text", check.text);
    json_.field("verdict", name_of(check.verdict));
    if (check.verdict == Verdict::Unknown) {
      json_.field_unless_empty("reason", check.reason);
      json_.field_unless_empty("hint", check.hint);
    }
    if (check.counterexample) object("counterexample", *check.counterexample);
  }

  void fields(const TraceStep& step) {
    json_.field("kind", name_of(step.kind));
    json_.field("loop", step.loop);
    json_.field("pack", step.pack);
    json_.field("sentence", step.sentence);
    json_.field_unless_empty("certified", step.certified);
    if (step.cone) object("cone", *step.cone);
  }

  void fields(const PassStatistics& pass) {
    json_.field("name", pass.name);
    json_.field("runs", pass.runs);
    json_.field("gains", pass.gains);
    json_.field("seconds", pass.seconds);
  }

  void fields(const Statistics& statistics) {
    object("seconds", statistics.seconds);
    json_.field("lmis_certified", statistics.lmis_certified);
    json_.field("lmis_refused", statistics.lmis_refused);
    json_.field("sdp_calls", statistics.sdp_calls);
    json_.field("search_nodes", statistics.search_nodes);
    json_.field("claims_refused", statistics.claims_refused);
    objects("passes", statistics.passes, on_one_line);
  }

  void fields(const FileReport& file) {
    json_.field("path", file.path);
    if (file.language != Language::Imp) json_.field("language", name_of(file.language));
    json_.field("status", name_of(file.status));
    json_.field("real_as", name_of(file.real_as));
    if (file.method != Method::Refined) json_.field("method", name_of(file.method));
    json_.field_unless_empty("arithmetic", file.arithmetic);
    objects("loops", file.loops);
    // `false` is a claim, and nothing is proved about a file that was not analysed.
    object("exit", file.status == Status::Analysed ? file.exit : ExitReport{.reachable = true});
    objects("assertions", file.checks);
    objects("diagnostics", file.diagnostics);
    if (!file.trace.empty()) objects("trace", file.trace);
    if (style_.statistics) object("statistics", file.statistics);
  }

  const Style& style_;
  json::Writer json_;
  std::map<std::pair<double, Side>, std::optional<double>> safe_;
};

}  // namespace

std::string to_json(const Document& document, const Style& style) {
  return JsonReport(style).write(document);
}

}  // namespace ellcone::report
