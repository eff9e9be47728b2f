// A program for the witness search to work on.
#pragma once

#include "syntax/parse.hpp"
#include "witness/witness.hpp"

namespace ellcone::witness {

/// A program with the report of an analysis that proved nothing, for a test to add its own claims to.
struct Subject {
  explicit Subject(const std::string& text) : program(syntax::parse(text)), graph(cfg::build_graph(program)) {
    const auto bounds_of = [&](const cfg::View& view) {
      std::vector<VariableBound> bounds;
      for (const Var var : view.variables) bounds.push_back({.name = graph.variables[var].name});
      return bounds;
    };
    for (const cfg::View& view : graph.loops) report.loops.push_back({.bounds = bounds_of(view)});
    report.exit = {true, bounds_of(graph.exit)};
    for (const syntax::Check& check : program.checks) report.checks.push_back({.kind = check.kind});
  }

  /// Claims a range for the first variable, at the first loop or else at the exit.
  VariableBound& claim(double low, double high, bool at_exit = false) {
    VariableBound& bound = (at_exit ? report.exit.bounds : report.loops.at(0).bounds).at(0);
    bound.low = low;
    bound.high = high;
    return bound;
  }

  void search(const std::vector<Hint>& hints = {}, const Options& options = {}) {
    add_witnesses(
        program, graph, hints, options, [] { return false; }, report);
  }

  syntax::Program program;
  cfg::Graph graph;
  FileReport report;
};

}  // namespace ellcone::witness
