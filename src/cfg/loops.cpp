// A loop is first built with a Head. It is built again, unrolled, if an index needs that or if it is short.
#include <algorithm>
#include <span>
#include <utility>

#include "cfg/endless_loops.hpp"
#include "cfg/executor.hpp"
#include "cfg/stamps.hpp"
#include "cfg/unrolling.hpp"

namespace ellcone::cfg {
namespace {

using syntax::Expr;
using syntax::Stmt;

/// It has no choices and no checks, and the loop changes nothing that it reads.
bool is_steady(const Expr& limit, const Layout& layout, syntax::LoopId loop) {
  const auto is_unsteady = [&](const Expr& part) {
    using Kind = Expr::Kind;
    if (part.kind == Kind::Name) return layout.assigns(loop, part.symbol);
    if (part.kind == Kind::Index) return part.check.has_value();
    return part.kind != Kind::Number && part.kind != Kind::Negate && part.kind != Kind::Sum &&
           part.kind != Kind::Multiply;
  };
  return find_part(limit, is_unsteady) == nullptr;
}

/// A loop that fills a summary up to a length that varies gains nothing from a path for each length.
bool uses_summary(const Graph& graph, const Writer::Mark& start) {
  const auto has_element = [](const Transition& transition) {
    return std::ranges::count(transition.locals, Local::Kind::Element, &Local::kind) > 0;
  };
  return std::ranges::any_of(std::span(graph.transitions).subspan(start.transitions), has_element);
}

}  // namespace

void Executor::loop(const Stmt& stmt, Paths& paths, const Frame& frame) {
  const Point start = writer_.layout.place(stmt).start;
  auto groups = group_by(paths, writer_.layout.selectors(start, true));
  if (groups.size() > limits::dead_pick_copies)
    groups = group_by(paths, writer_.layout.selectors(start, false));
  writer_.budget.spend(paths.size());
  Paths after;
  for (const std::vector<std::size_t>& members : groups) {
    writer_.budget.position = stmt.position;
    Loop copy{stmt, frame};
    Paths entering = take(paths, members);
    if (stmt.kind == Stmt::Kind::For) start_counting(copy, entering);
    if (!entering.empty()) append(after, run_loop(copy, std::move(entering)));
  }
  paths = std::move(after);
}

/// Sets the index of a `for`, and reads its limit.
void Executor::start_counting(Loop& loop, Paths& paths) {
  const Stmt& stmt = loop.stmt;
  const Var index = writer_.layout[stmt.symbol].first;
  const bool has_limit = stmt.values.size() > 1;
  std::vector<LinearForm> ends;
  for (Path& path : std::exchange(paths, {})) {
    std::vector<Effect> effects;
    const Evaluator::Mode mode{.stmt = &stmt, .split_extremes = true};
    Evaluator::for_each_case(writer_, path, path.trail, mode, [&](Evaluator& evaluator) {
      const LinearForm first = evaluator.exact(stmt.values[0]).front();
      if (has_limit) ends.push_back(evaluator.exact(stmt.values[1]).front());
      effects.push_back({evaluator.finish(), {{index, first}}});
    });
    apply(std::move(path), std::move(effects), paths);
  }
  if (ends.empty()) return;
  if (std::ranges::all_of(ends, [&](const LinearForm& end) { return end.is_constant() && end == ends[0]; })) {
    loop.constant_limit = ends[0].constant;
  } else if (is_steady(stmt.values[1], writer_.layout, stmt.loop)) {
    loop.rereads_limit = true;
  } else {
    const Var auxiliary = writer_.auxiliary(stmt.loop, Writer::Auxiliary::Limit);
    loop.auxiliary_limit = auxiliary;
    loop.frame.auxiliaries.push_back(auxiliary);
    for (std::size_t i = 0; i < paths.size(); ++i) writer_.write(paths[i], auxiliary, std::move(ends[i]));
  }
}

Paths Executor::run_loop(const Loop& loop, Paths entering) {
  const syntax::LoopId id = loop.stmt.loop;
  if (const auto known = must_unroll_.find(id); known != must_unroll_.end()) {
    return unroll_for(known->second, loop, std::move(entering));
  }
  const Writer::Mark start = writer_.mark();
  const std::size_t spent = writer_.budget.spent;
  Paths* const returns = loop.frame.returns;
  const auto undo = [&, returned = returns != nullptr ? returns->size() : 0] {
    writer_.undo(start);
    if (returns != nullptr) returns->resize(returned);
  };
  Kept kept;
  try {
    kept = keep(loop, entering);
  } catch (const NotConstant& reason) {
    const auto is_assigned = [&](syntax::SymbolId symbol) { return writer_.layout.assigns(id, symbol); };
    if (std::ranges::none_of(reason.symbols, is_assigned)) throw;
    undo();
    writer_.budget.spend(200);
    Paths after = unroll_for(reason, loop, std::move(entering));
    must_unroll_.emplace(id, reason);
    return after;
  }
  const std::optional<std::size_t> iterations = iterations_worth_unrolling(
      writer_.graph(), start, kept.head, kept.on_entry, writer_.budget.spent - spent);
  if (iterations && writer_.budget.is_thrifty()) {
    writer_.budget.position = loop.stmt.position;
    writer_.budget.note(
        "the program is too large to unroll its short loops from here on; bounds may be wider");
  } else if (iterations) {
    const bool may_fork = !uses_summary(writer_.graph(), start);
    undo();
    if (std::optional<Paths> after = try_unrolling(loop, entering, *iterations, may_fork))
      return std::move(*after);
    undo();
    kept = keep(loop, entering);
  }
  if (const std::map<Var, Var> stamps = stamps_of(writer_.graph(), start, kept.head, entering);
      !stamps.empty()) {
    undo();
    kept = keep(loop, entering, stamps);
  }
  const Counter counter = writer_.graph().locations[kept.head].counters.back();
  for (Path& path : entering) {
    writer_.write(path, counter.var, LinearForm::number(counter.base_level));
    writer_.arrive(path, kept.head);
  }
  return std::move(kept.after);
}

/// Builds the head and the body, but not yet the transitions that enter the loop.
Executor::Kept Executor::keep(const Loop& loop, const Paths& entering, const std::map<Var, Var>& stamps) {
  const Stmt& stmt = loop.stmt;
  const Layout& layout = writer_.layout;
  Frame frame = loop.frame;
  const Constants first =
      stmt.kind == Stmt::Kind::For ? common_constants(entering, {layout[stmt.symbol].first}) : Constants{};
  if (first.empty()) {
    frame.auxiliaries.push_back(writer_.auxiliary(stmt.loop, Writer::Auxiliary::Iterations));
    frame.counters.push_back({frame.auxiliaries.back(), 0});
  } else {
    frame.counters.push_back({first[0].first, first[0].second->constant});
  }
  writer_.budget.position = stmt.position;
  Kept kept;
  kept.head =
      writer_.add_location(location_at(Location::Kind::Head, layout.place(stmt).start + 1, frame), stmt.loop);
  kept.on_entry = common_constants(entering, writer_.graph().locations[kept.head].scope);
  const Var counter = frame.counters.back().var;
  auto unchanged = std::make_shared<Constants>(kept.on_entry);
  std::erase_if(*unchanged, [&](const auto& known) {
    return layout.is_auxiliary(known.first) ? known.first == counter
                                            : !layout.keeps(stmt.loop, known.first, known.second->constant);
  });

  Path from_head{kept.head, unchanged};
  for (const auto& [stamp, clock] : stamps) writer_.write(from_head, stamp, from_head.value(clock));

  Branches branches = test(loop, {std::move(from_head)});
  kept.after = std::move(branches.no);
  for (Path& path : iteration(loop, std::move(branches.yes), frame, kept.after)) {
    if (first.empty()) writer_.write(path, counter, path.value(counter) + LinearForm::number(1));
    writer_.arrive(path, kept.head);
  }
  return kept;
}

std::optional<Paths> Executor::try_unrolling(const Loop& loop, const Paths& entering, std::size_t iterations,
                                             bool may_fork) {
  Budget& budget = writer_.budget;
  const std::size_t ceiling = budget.ceiling;
  budget.ceiling = std::min(ceiling, budget.spent + limits::tentative_work);
  Loop tentative = loop;
  tentative.frame.keeps_whole = iterations <= limits::short_iterations;
  std::optional<Paths> after;
  try {
    Paths paths;
    for (const Path& path : entering) paths.push_back(copy(path));
    const std::size_t locations = writer_.graph().locations.size();
    after = unroll(tentative, std::move(paths), iterations, may_fork);
    const auto added = std::span(writer_.graph().locations).subspan(locations);
    if (std::ranges::count(added, Location::Kind::Head, &Location::kind) > 0)
      after.reset();  // one loop became many
  } catch (const InputError&) {
    after.reset();  // It passed a limit that the loop with a head does not.
  }
  budget.ceiling = ceiling;
  return after;
}

/// Throws `reason` if the number of iterations is not constant.
Paths Executor::unroll_for(const NotConstant& reason, const Loop& loop, Paths entering) {
  const Stmt& stmt = loop.stmt;
  const bool is_for = stmt.kind == Stmt::Kind::For;
  // The graphs of format 1 come from trying every `while`, and depend even on the work that was wasted so.
  const bool is_worth_trying =
      writer_.rounding == RoundingModel::Format1 || may_drop_runs(stmt, writer_.layout);
  if (is_endless(stmt) && (is_for || reason.index != nullptr || !is_worth_trying)) throw NotConstant(reason);
  if (reason.index != nullptr) return unroll_for_checked(reason, loop, std::move(entering));
  // Any other loop, such as `k < 4 && x > 0` or one that ends by `break`, gets a few iterations to end in.
  const bool is_counted = is_for || stmt.condition.kind == syntax::Condition::Kind::Compare;
  std::optional<Paths> after;
  try {
    after = unroll(loop, std::move(entering),
                   is_counted ? limits::unrolled_iterations + 1 : limits::nested_iterations, !is_counted);
  } catch (const OutOfRange&) {
    // Without a constant count the index is one that is computed at run time, and is a matter for a check.
    if (is_counted) throw;
  }
  if (!after) throw NotConstant(reason);
  return std::move(*after);
}

/// An index with a check can also be read at run time, so only a loop that walks along the array is unrolled.
Paths Executor::unroll_for_checked(const NotConstant& reason, const Loop& loop, Paths entering) {
  const bool is_counted =
      loop.stmt.kind == Stmt::Kind::For || loop.stmt.condition.kind == syntax::Condition::Kind::Compare;
  std::optional<Paths> after;
  try {
    after = unroll(loop, std::move(entering), reason.length + limits::short_iterations, !is_counted);
  } catch (const NotConstant&) {
    throw;
  } catch (const InputError&) {
    after.reset();  // It passed a limit that the loop with a head may not.
  }
  if (!after) throw NotConstant(reason);
  return std::move(*after);
}

/// Nothing if some path goes on after `most_iterations`, or, unless `may_fork`, goes both ways at the head.
std::optional<Paths> Executor::unroll(const Loop& loop, Paths paths, std::size_t most_iterations,
                                      bool may_fork) {
  Frame frame = loop.frame;
  frame.unrolled.push_back(loop.stmt.loop);
  Paths after;
  for (std::size_t iterations = 0; !paths.empty(); ++iterations) {
    writer_.budget.position = loop.stmt.position;
    writer_.budget.check(iterations, limits::unrolled_iterations, "iterations of an unrolled loop",
                         "a loop is unrolled when an index or a pick depends on it");
    if (iterations > most_iterations) return std::nullopt;
    cut_before(loop.stmt, writer_.layout.place(loop.stmt).start + 1, paths, frame);
    for (Path& path : paths) writer_.sample(path, loop.stmt.loop);
    Branches branches = test(loop, std::move(paths));
    if (branches.forked && !may_fork) return std::nullopt;
    append(after, std::move(branches.no));
    paths = iteration(loop, std::move(branches.yes), frame, after);
  }
  return after;
}

Executor::Branches Executor::test(const Loop& loop, Paths paths) {
  const Stmt& stmt = loop.stmt;
  if (stmt.kind == Stmt::Kind::While) return branch(std::move(paths), stmt);
  return branch(std::move(paths), [&](const Path& path) {
    Cases cases;
    const auto compare_with = [&](const LinearForm& limit) {
      const Guard within{path.value(writer_.layout[stmt.symbol].first) - limit};
      if (const auto trail = writer_.trails.assume(path.trail, within)) cases.yes.push_back(*trail);
      if (const auto trail = writer_.trails.assume(path.trail, negation(within))) cases.no.push_back(*trail);
    };
    if (loop.constant_limit) {
      compare_with(LinearForm::number(*loop.constant_limit));
    } else if (loop.auxiliary_limit) {
      compare_with(path.value(*loop.auxiliary_limit));
    } else if (loop.rereads_limit) {
      Evaluator::for_each_case(writer_, path, path.trail, {.stmt = &stmt}, [&](Evaluator& evaluator) {
        compare_with(evaluator.exact(stmt.values[1]).front());
      });
    } else {
      cases.yes.push_back(path.trail);
    }
    return cases;
  });
}

/// Runs the body and the step, and gives the paths that go back to the head. Those that break join `after`.
Paths Executor::iteration(const Loop& loop, Paths paths, Frame frame, Paths& after) {
  Jumps jumps;
  frame.jumps = &jumps;
  run(loop.stmt.body[0], paths, frame);
  append(paths, std::move(jumps.continues));
  append(after, std::move(jumps.breaks));
  if (loop.stmt.kind == Stmt::Kind::While) {
    run(loop.stmt.body[1], paths, frame);
  } else {
    const Var index = writer_.layout[loop.stmt.symbol].first;
    for (Path& path : paths) writer_.write(path, index, path.value(index) + LinearForm::number(1));
  }
  return paths;
}

}  // namespace ellcone::cfg
