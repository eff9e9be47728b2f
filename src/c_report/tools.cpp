#include "c_report/tools.hpp"

#include "c_report/explanation.hpp"
#include "c_report/names.hpp"
#include "c_report/spacing.hpp"
#include "cfg/graphviz.hpp"
#include "run/trace.hpp"

namespace ellcone::c_report {
namespace {

class LabelsInC : public run::Labels {
 public:
  LabelsInC(const SourceMap& map, const syntax::Program& program)
      : Labels(program), map_(map), names_(map, visible(program)), explanations_(map, program) {}

  std::optional<std::string> column(const syntax::Symbol& symbol, std::size_t element) const override {
    return names_.unnumbered(run::element_name(symbol, element));
  }
  int line(const syntax::Loop& loop) const override { return map_.origin(loop.position.line).position.line; }
  int line(const syntax::Check& check) const override { return check_in_c(map_, check).position.line; }
  std::vector<run::Read> explaining(const syntax::Stmt& stmt, syntax::CheckId check) const override {
    return explanations_.of(stmt, check);
  }

 private:
  static std::vector<std::string> visible(const syntax::Program& program) {
    std::vector<std::string> names;
    for (const syntax::SymbolId id : run::shown_symbols(program)) names.push_back(program.symbols[id].name);
    return names;
  }

  const SourceMap& map_;
  Names names_;
  Explanations explanations_;
};

/// An auxiliary is a word, "@", and an array or a line, which a mark may follow.
std::string graph_name(const SourceMap& map, const Names& names, const std::string& name) {
  const std::size_t start = name.find('@') + 1;
  if (start == 0) return names.of(name).value_or("temporary@" + name);
  const std::string subject = name.substr(start);
  if (subject.empty() || !is_digit(subject.front()))
    return name.substr(0, start) + names.of(subject).value_or("temporary@" + subject);
  std::size_t digits = 0;
  const int line = map.origin(std::stoi(subject, &digits)).position.line;
  return name.substr(0, start) + std::to_string(line) + subject.substr(digits);
}

}  // namespace

run::Outcome trace_in_c(const SourceMap& map, const syntax::Program& program, run::Choices& choices,
                        std::size_t steps, std::ostream& csv) {
  run::Outcome outcome =
      run::trace(program, choices, {.steps = steps, .intermediates = run::Intermediates::AsInC},
                 LabelsInC(map, program), csv);
  // A check that .imp lacks is an assertion, and then an assumption that ends the run.
  if (outcome.ending == run::Ending::Dropped && !outcome.failures.empty() &&
      check_in_c(map, program.checks[outcome.failures.back().check]).kind != CheckKind::Assertion)
    outcome.ending = run::Ending::CheckFailed;
  return outcome;
}

CheckReport check_in_c(const SourceMap& map, const syntax::Check& check) {
  const std::vector<c::CheckOrigin> origins = map.checks(check.position.line, check.kind);
  const c::Origin origin = origins.empty() ? map.origin(check.position.line) : origins.front().origin;
  return {.kind = origins.empty() ? check.kind : origins.front().kind,
          .position = origin.position,
          .end = origin.end,
          .text = map.text(origin),
          .file = map.file(origin)};
}

std::string graphviz_in_c(const SourceMap& map, cfg::Graph graph) {
  std::vector<std::string> visible;
  visible.reserve(graph.variables.size());
  for (const cfg::Variable& variable : graph.variables) visible.push_back(variable.name);
  const Names names(map, visible);
  // The copies of one loop would share their counters' names.
  std::map<std::string, int> uses;
  for (cfg::Variable& variable : graph.variables) {
    variable.name = graph_name(map, names, variable.name);
    if (const int number = ++uses[variable.name]; number > 1) variable.name += "#" + std::to_string(number);
  }
  return cfg::to_graphviz(graph, [&](Position position) { return map.line_in_words(position.line); });
}

}  // namespace ellcone::c_report
