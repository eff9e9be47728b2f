// Runs the program's statements on sets of paths, and cuts the paths into transitions.
#pragma once

#include "cfg/conditions.hpp"
#include "cfg/evaluator.hpp"

namespace ellcone::cfg {

class Executor {
 public:
  Executor(const syntax::Program& program, RoundingModel rounding, const IndexPlan& plan)
      : writer_(program, rounding, plan) {}
  Graph build();
  const Budget& budget() const { return writer_.budget; }

 private:
  struct Jumps {
    Paths breaks;
    Paths continues;
  };
  /// What the loops round a statement mean for it.
  struct Frame {
    std::vector<Counter> counters;
    std::vector<Var> auxiliaries;
    Jumps* jumps = nullptr;
    std::vector<syntax::LoopId> unrolled;  ///< Outermost first.
    Paths* returns = nullptr;              ///< Those that have left the innermost call.
    bool keeps_whole = false;              ///< In a short loop, which gets a head sooner than a cut for size.
  };
  struct Branches {
    Paths yes;
    Paths no;
    bool forked = false;  ///< Some path went both ways.
  };
  /// One copy of a loop. A `for` with an end has one of the three kinds of limit.
  struct Loop {
    const syntax::Stmt& stmt;
    Frame frame;
    std::optional<Rational> constant_limit;
    std::optional<Var> auxiliary_limit;
    bool rereads_limit = false;
  };
  struct Kept {
    LocationId head = 0;
    Constants on_entry;
    Paths after;
  };
  /// What one case of a statement does to a path.
  struct Effect {
    Trail trail;
    std::vector<std::pair<Var, LinearForm>> writes;
  };

  // executor.cpp
  void run(const syntax::Stmt& stmt, Paths& paths, const Frame& frame);
  void dispatch(const syntax::Stmt& stmt, Paths& paths, const Frame& frame);
  void apply(Path path, std::vector<Effect> effects, Paths& out);
  void assign(const syntax::Stmt& stmt, Paths& paths, const Frame& frame);
  void pick(const syntax::Stmt& stmt, Paths& paths);
  void choose(const syntax::Stmt& stmt, Paths& paths, const Frame& frame);
  void call(const syntax::Stmt& stmt, Paths& paths, Frame frame);
  void check(const syntax::Stmt& stmt, Paths& paths);
  Branches branch(Paths paths, const std::function<Cases(const Path&)>& decide);
  Branches branch(Paths paths, const syntax::Stmt& stmt);
  Path copy(const Path& path);

  // cuts.cpp
  Location location_at(Location::Kind kind, Point point, const Frame& frame);
  void cut_before(const syntax::Stmt& stmt, Point point, Paths& paths, const Frame& frame);
  void merge_siblings(syntax::SiteId site, Paths& paths, std::optional<syntax::SymbolId> spent = {});
  bool merge(Path& a, const Path& b, std::optional<syntax::SymbolId> spent);

  // loops.cpp
  void loop(const syntax::Stmt& stmt, Paths& paths, const Frame& frame);
  void start_counting(Loop& loop, Paths& paths);
  Paths run_loop(const Loop& loop, Paths entering);
  Kept keep(const Loop& loop, const Paths& entering, const std::map<Var, Var>& stamps = {});
  std::optional<Paths> try_unrolling(const Loop& loop, const Paths& entering, std::size_t iterations,
                                     bool may_fork);
  Paths unroll_for(const NotConstant& reason, const Loop& loop, Paths entering);
  Paths unroll_for_checked(const NotConstant& reason, const Loop& loop, Paths entering);
  std::optional<Paths> unroll(const Loop& loop, Paths paths, std::size_t most_iterations, bool may_fork);
  Branches test(const Loop& loop, Paths paths);
  Paths iteration(const Loop& loop, Paths paths, Frame frame, Paths& after);

  Writer writer_;
  std::map<syntax::LoopId, NotConstant> must_unroll_;
};

}  // namespace ellcone::cfg
