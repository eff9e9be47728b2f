#include "c_report/explanation.hpp"

#include <algorithm>
#include <iterator>
#include <set>

namespace ellcone::c_report {

using syntax::Stmt;

Explanations::Explanations(const SourceMap& map, const syntax::Program& program)
    : map_(map), program_(program), stores_(program.symbols.size()) {
  index(program.body);
}

void Explanations::index(const Stmt& stmt) {
  for (const syntax::Target& target : stmt.targets) stores_[target.symbol].push_back(&stmt);
  for (const Stmt& part : stmt.body) {
    parents_[&part] = &stmt;
    index(part);
  }
}

/// Innermost first. The parser wraps a declaration in a block on its own line, which is no scope.
std::vector<const Stmt*> Explanations::enclosing(const Stmt& stmt) const {
  std::vector<const Stmt*> all;
  for (auto at = parents_.find(&stmt); at != parents_.end(); at = parents_.find(at->second)) {
    const Stmt& parent = *at->second;
    const bool is_wrapper = parent.kind == Stmt::Kind::Block && parent.position.line == stmt.position.line;
    if (!is_wrapper || &parent == &program_.body) all.push_back(&parent);
  }
  return all;
}

void Explanations::follow(std::vector<run::Read> reads, const Stmt& failing,
                          const std::vector<const Stmt*>& around, std::vector<run::Read>& found) const {
  const auto is_around = [&](const Stmt* stmt) { return std::ranges::find(around, stmt) != around.end(); };
  const auto add_reads = [&](const Stmt& stmt) {
    std::ranges::copy(run::reads_of(program_, stmt), std::back_inserter(reads));
  };
  std::set<syntax::SymbolId> followed;
  while (!reads.empty()) {
    const run::Read read = reads.back();
    reads.pop_back();
    const std::vector<const Stmt*>& stores = stores_[read.symbol];
    const bool is_in_scope = stores.empty() || (stores.front()->position.line < failing.position.line &&
                                                is_around(enclosing(*stores.front()).front()));
    if (is_in_scope && map_.variable(program_.symbols[read.symbol].name) != nullptr) {
      found.push_back(read);
    } else if (followed.insert(read.symbol).second) {
      for (const Stmt* store : stores) {
        add_reads(*store);
        // `&&`, `||` and `?:` may have become branches round the store.
        for (const Stmt* outer : enclosing(*store)) {
          if (outer->kind == Stmt::Kind::If && !is_around(outer)) add_reads(*outer);
        }
      }
    }
  }
}

std::vector<run::Read> Explanations::of(const Stmt& failing, syntax::CheckId check) const {
  const std::vector<const Stmt*> around = enclosing(failing);
  std::vector<run::Read> found;
  follow(run::reads_of_check(program_, failing, check), failing, around, found);
  // `assert(0)` and `reach_error()` are explained by the condition that leads to them.
  for (const Stmt* outer : around) {
    if (found.empty() && outer->kind == Stmt::Kind::If)
      follow(run::reads_of(program_, *outer), failing, around, found);
  }
  const std::set<run::Read> distinct(found.begin(), found.end());
  std::vector<run::Read> result;
  std::vector<run::Read> arrays;
  for (const run::Read& read : distinct) {
    if (read.element && distinct.contains({read.symbol, std::nullopt})) continue;
    const bool is_array = !read.element && !program_.symbols[read.symbol].dimensions.empty();
    (is_array ? arrays : result).push_back(read);
  }
  result.insert(result.end(), arrays.begin(), arrays.end());
  return result;
}

}  // namespace ellcone::c_report
