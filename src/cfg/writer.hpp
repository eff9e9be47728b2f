// Turns paths into transitions, and holds the graph and the tables that all paths share.
#pragma once

#include "cfg/intervals.hpp"
#include "cfg/path.hpp"
#include "cfg/saturations.hpp"

namespace ellcone::cfg {

class Writer {
 public:
  enum class Auxiliary { Iterations, Limit };
  /// The sizes to go back to when a way of building a loop is given up.
  struct Mark {
    std::size_t variables = 0;
    std::size_t locations = 0;
    std::size_t transitions = 0;
    std::size_t notes = 0;
    std::size_t loop_locations = 0;
    std::size_t reached = 0;
  };

  Writer(const syntax::Program& source, RoundingModel model, const IndexPlan& index_plan);

  const Graph& graph() const { return graph_; }
  const std::set<const syntax::Stmt*>& whole_saturations() const { return whole_saturations_; }
  Graph finish(const Paths& paths);
  Mark mark() const;
  void undo(const Mark& mark);

  Var auxiliary(syntax::LoopId loop, Auxiliary kind);
  LocationId add_location(Location location, std::optional<syntax::LoopId> loop = std::nullopt);
  void write(Path& path, Var var, LinearForm value);

  /// Ends the path at a Head, a Join or the Exit. Updates of what is not in scope there are left out.
  void arrive(const Path& path, LocationId to);
  /// The path that goes on from a Join where `ended` arrived, inside the loops `unrolled`.
  Path resume(const Paths& ended, LocationId join, const std::vector<syntax::LoopId>& unrolled);
  void sample(Path& path, syntax::LoopId loop);
  void reach(LocationId from, Trail trail, syntax::CheckId check);
  void fail(LocationId from, Trail trail, syntax::CheckId check);

 private:
  Graph graph_;

 public:
  const syntax::Program& program;
  const RoundingModel rounding;
  const IndexPlan& plan;
  const Layout layout;
  Budget budget;
  Locals locals{graph_.variables, budget};
  Trails trails{locals, budget};
  Intervals intervals{program, layout, locals, trails, budget};
  std::size_t live_paths = 1;  ///< At the statement in hand.
  /// What a summarised array gave for an index, by the array's state and that index.
  std::map<std::vector<std::pair<SparseVector, Rational>>, LinearForm> elements_read;

 private:
  using Visit = std::tuple<syntax::CheckId, LocationId, std::uint32_t>;
  struct Write {
    std::uint32_t parent = 0;
    Var var = 0;
  };
  void add_transition(LocationId from, Trail trail, LocationId to, std::map<Var, LinearForm> updates);
  std::vector<Var> reported(const std::vector<syntax::SymbolId>& scope) const;
  void attach_locals(Transition& transition);
  void log_write(Path& path, Var var);
  void add_unsampled(const Path& path, syntax::LoopId loop, std::set<Var>& variables);
  LocationId sample_location(syntax::LoopId loop);

  std::vector<Write> writes_{1};
  std::vector<std::pair<syntax::LoopId, Auxiliary>> auxiliaries_;
  std::map<std::pair<syntax::LoopId, Auxiliary>, Var> auxiliary_numbers_;
  std::vector<syntax::LoopId> location_loops_;  ///< The loop of each Head and Sample, in order.
  std::set<Visit> reached_;
  std::vector<Visit> reached_in_order_;
  std::map<Location::Kind, std::size_t> side_choices_;
  std::set<const syntax::Stmt*> whole_saturations_ = crowded_saturations(program);
};

}  // namespace ellcone::cfg
