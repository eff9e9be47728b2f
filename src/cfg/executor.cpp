// Statements other than loops.
#include "cfg/executor.hpp"

#include <utility>

namespace ellcone::cfg {
namespace {

using syntax::Stmt;
using StmtKind = Stmt::Kind;

void check_path_count(const Budget& budget, std::size_t count) {
  budget.check(count, limits::paths, "paths from picks and branches",
               "use fewer or smaller picks, or randint");
}

/// Each value of a pick, with the choice that selects it.
std::vector<std::pair<Rational, Rational>> pick_values(const Stmt& stmt, Evaluator& evaluator,
                                                       const Budget& budget) {
  std::vector<std::pair<Rational, Rational>> values;
  if (stmt.kind == StmtKind::PickSet) {
    for (const syntax::Expr& value : stmt.values) {
      values.emplace_back(evaluator.constant(value, "a pick's value"), values.size());
    }
    return values;
  }
  const Rational low = ceil_of(evaluator.constant(stmt.values[0], "the end of a pick's range"));
  const Rational high = evaluator.constant(stmt.values[1], "the end of a pick's range");
  if (high - low >= limits::paths) check_path_count(budget, limits::paths + 1);
  for (Rational value = low; value <= high; ++value) values.emplace_back(value, value);
  return values;
}

}  // namespace

Graph Executor::build() {
  Paths paths(1);
  run(writer_.program.body, paths, {});
  return writer_.finish(paths);
}

void Executor::run(const Stmt& stmt, Paths& paths, const Frame& frame) {
  if (paths.empty()) return;
  const Layout::Place& place = writer_.layout.place(stmt);
  if (stmt.kind != StmtKind::Block) writer_.budget.position = stmt.position;
  writer_.budget.spend(1);
  cut_before(stmt, place.start, paths, frame);
  writer_.live_paths = paths.size();
  dispatch(stmt, paths, frame);
  check_path_count(writer_.budget, paths.size());
  for (const syntax::SymbolId symbol : place.dying) {
    const Layout::Storage& storage = writer_.layout[symbol];
    for (Path& path : paths) {
      path.written.erase(path.written.lower_bound(storage.first), path.written.lower_bound(storage.end));
    }
  }
  for (const Stmt* spent : place.spent_picks) merge_siblings(spent->site, paths, spent->symbol);
}

void Executor::dispatch(const Stmt& stmt, Paths& paths, const Frame& frame) {
  switch (stmt.kind) {
    case StmtKind::Block:
      for (const Stmt& child : stmt.body) run(child, paths, frame);
      break;
    case StmtKind::Assign:
    case StmtKind::Havoc:
      assign(stmt, paths, frame);
      break;
    case StmtKind::If: {
      Branches branches = branch(std::move(paths), stmt);
      run(stmt.body[0], branches.yes, frame);
      run(stmt.body[1], branches.no, frame);
      paths = std::move(branches.yes);
      append(paths, std::move(branches.no));
      if (stmt.condition.kind == syntax::Condition::Kind::Any) merge_siblings(stmt.condition.site, paths);
      break;
    }
    case StmtKind::While:
    case StmtKind::For:
      loop(stmt, paths, frame);
      break;
    case StmtKind::Break:
    case StmtKind::Continue:
      append(stmt.kind == StmtKind::Break ? frame.jumps->breaks : frame.jumps->continues,
             std::exchange(paths, {}));
      break;
    case StmtKind::Choose:
      choose(stmt, paths, frame);
      break;
    case StmtKind::PickRange:
    case StmtKind::PickSet:
      pick(stmt, paths);
      break;
    case StmtKind::Assume:
      paths = branch(std::move(paths), stmt).yes;
      break;
    case StmtKind::Assert:
      check(stmt, paths);
      break;
    case StmtKind::Call:
      call(stmt, paths, frame);
      break;
    case StmtKind::Return:
      append(*frame.returns, std::exchange(paths, {}));
      break;
  }
}

Path Executor::copy(const Path& path) {
  writer_.budget.spend(path.weight());
  return path;
}

void Executor::apply(Path path, std::vector<Effect> effects, Paths& out) {
  check_path_count(writer_.budget, out.size() + effects.size());
  const auto finish = [&](Path next, Effect& effect) {
    next.trail = effect.trail;
    for (auto& [var, value] : effect.writes) writer_.write(next, var, std::move(value));
    out.push_back(std::move(next));
  };
  if (effects.empty()) return;
  for (std::size_t i = 0; i + 1 < effects.size(); ++i) finish(copy(path), effects[i]);
  finish(std::move(path), effects.back());
}

void Executor::assign(const Stmt& stmt, Paths& paths, const Frame& frame) {
  // Splitting on in every iteration of an unrolled loop would lead to a Join every few iterations.
  std::size_t splits = limits::statement_splits;
  if (paths.size() > limits::live_paths / 4) splits = frame.unrolled.empty() ? splits / 2 : 0;
  const Evaluator::Mode mode{&stmt, splits, !writer_.whole_saturations().contains(&stmt)};
  for (Path& path : std::exchange(paths, {})) {
    if (stmt.overflow) writer_.reach(path.from, path.trail, *stmt.overflow);
    std::vector<Effect> effects;
    Evaluator::for_each_case(writer_, path, path.trail, mode, [&](Evaluator& evaluator) {
      Effect effect;
      effect.writes.reserve(stmt.targets.size());
      std::map<syntax::SymbolId, Summary> summaries;
      for (std::size_t i = 0; i < stmt.targets.size(); ++i) {
        const syntax::Symbol& symbol = writer_.program.symbols[stmt.targets[i].symbol];
        if (const syntax::SymbolId id = stmt.targets[i].symbol; writer_.layout[id].is_summary) {
          evaluator.assign(summaries.try_emplace(id, writer_, path, id).first->second, stmt.targets[i],
                           stmt.kind == StmtKind::Havoc ? nullptr : &stmt.values[i]);
          continue;
        }
        // A scalar fills a vector in several rounds.
        for (auto [var, end] = evaluator.locate(stmt.targets[i]); var < end;) {
          if (stmt.kind == StmtKind::Havoc) {
            effect.writes.emplace_back(var++, evaluator.any_value(symbol, stmt.site));
            continue;
          }
          for (LinearForm& form : evaluator.stored(stmt.values[i], var))
            effect.writes.emplace_back(var++, std::move(form));
        }
      }
      for (auto& [id, summary] : summaries)
        std::ranges::move(std::move(summary).writes(), std::back_inserter(effect.writes));
      effect.trail = evaluator.finish();
      effects.push_back(std::move(effect));
    });
    ++path.assignments;
    apply(std::move(path), std::move(effects), paths);
  }
}

void Executor::pick(const Stmt& stmt, Paths& paths) {
  const Var var = writer_.layout[stmt.symbol].first;
  for (Path& path : std::exchange(paths, {})) {
    std::vector<Effect> effects;
    Evaluator::for_each_case(writer_, path, path.trail, {.stmt = &stmt}, [&](Evaluator& evaluator) {
      const auto values = pick_values(stmt, evaluator, writer_.budget);
      const Trail trail = evaluator.finish();
      for (const auto& [value, choice] : values) {
        effects.push_back(
            {writer_.trails.choose(trail, stmt.site, LinearForm::number(choice), values.size() == 2),
             {{var, LinearForm::number(value)}}});
      }
    });
    apply(std::move(path), std::move(effects), paths);
  }
}

void Executor::choose(const Stmt& stmt, Paths& paths, const Frame& frame) {
  const Paths before = std::exchange(paths, {});
  for (std::size_t i = 0; i < stmt.body.size(); ++i) {
    Paths taken;
    for (const Path& path : before) {
      taken.push_back(copy(path));
      taken.back().trail =
          writer_.trails.choose(path.trail, stmt.site, LinearForm::number(i), stmt.body.size() == 2);
    }
    run(stmt.body[i], taken, frame);
    append(paths, std::move(taken));
  }
  merge_siblings(stmt.site, paths);
}

void Executor::call(const Stmt& stmt, Paths& paths, Frame frame) {
  Paths returns;
  frame.returns = &returns;
  for (const Stmt& child : stmt.body) run(child, paths, frame);
  append(paths, std::move(returns));
}

void Executor::check(const Stmt& stmt, Paths& paths) {
  const auto decide = [&](const Path& path) {
    writer_.reach(path.from, path.trail, stmt.check);
    Cases cases = split(writer_, path, stmt);
    for (const Trail trail : cases.no) writer_.fail(path.from, trail, stmt.check);
    return cases;
  };
  if (!makes_choices(stmt.condition)) {
    for (const Path& path : paths) decide(path);
    return;
  }
  // Runs go on either way, and later transitions must list the choices that were made here.
  Branches branches = branch(std::move(paths), decide);
  paths = std::move(branches.yes);
  append(paths, std::move(branches.no));
}

Executor::Branches Executor::branch(Paths paths, const std::function<Cases(const Path&)>& decide) {
  Branches branches;
  const auto follow = [&](Path path, const std::vector<Trail>& trails, Paths& out) {
    std::vector<Effect> effects;
    effects.reserve(trails.size());
    for (const Trail trail : trails) effects.push_back({trail});
    apply(std::move(path), std::move(effects), out);
  };
  for (Path& path : paths) {
    const Cases cases = decide(path);
    if (cases.no.empty()) {
      follow(std::move(path), cases.yes, branches.yes);
      continue;
    }
    if (!cases.yes.empty()) {
      branches.forked = true;
      follow(copy(path), cases.yes, branches.yes);
    }
    follow(std::move(path), cases.no, branches.no);
  }
  return branches;
}

Executor::Branches Executor::branch(Paths paths, const Stmt& stmt) {
  return branch(std::move(paths), [&](const Path& path) { return split(writer_, path, stmt); });
}

}  // namespace ellcone::cfg
