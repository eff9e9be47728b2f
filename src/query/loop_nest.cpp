#include "query/loop_nest.hpp"

#include <algorithm>

namespace ellcone::query {

LoopNest::LoopNest(const syntax::Program& program, const cfg::Graph& graph)
    : program_(program), loops_(program.loops.size()), assignments_(program.symbols.size()) {
  visit(program.body, 0);
  for (syntax::LoopId loop = 0; loop < graph.loops.size(); ++loop) {
    for (const cfg::LocationId id : graph.loops[loop].locations) {
      const cfg::Location& location = graph.locations[id];
      if (location.kind == cfg::Location::Kind::Head)
        counter_depths_[location.counters.back().var] = loops_[loop].depth;
    }
  }
}

void LoopNest::visit(const syntax::Stmt& stmt, std::size_t depth) {
  using Kind = syntax::Stmt::Kind;
  const std::size_t number = ++statements_;
  for (const syntax::Target& target : stmt.targets) assignments_[target.symbol].push_back(number);
  if (stmt.kind == Kind::For || stmt.kind == Kind::PickRange || stmt.kind == Kind::PickSet)
    assignments_[stmt.symbol].push_back(number);
  const bool is_loop = stmt.kind == Kind::For || stmt.kind == Kind::While;
  for (const syntax::Stmt& inner : stmt.body) visit(inner, is_loop ? depth + 1 : depth);
  if (is_loop) loops_[stmt.loop] = {number, statements_, depth + 1};
}

std::set<std::string> LoopNest::unassigned(const std::vector<syntax::SymbolId>& scope, std::size_t first,
                                           std::size_t last) const {
  std::set<std::string> names;
  for (const syntax::SymbolId symbol : scope) {
    const auto next = std::ranges::lower_bound(assignments_[symbol], first);
    if (next == assignments_[symbol].end() || *next > last) names.insert(program_.symbols[symbol].name);
  }
  return names;
}

std::set<std::string> LoopNest::unchanged_by(syntax::LoopId loop) const {
  return unassigned(program_.loops[loop].scope, loops_[loop].first, loops_[loop].last);
}

std::set<std::string> LoopNest::unchanged_at_exit() const {
  if (loops_.empty()) return {};
  return unassigned(program_.exit_scope, std::ranges::min(loops_, {}, &Extent::first).first, statements_);
}

}  // namespace ellcone::query
