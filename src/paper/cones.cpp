#include "paper/cones.hpp"

#include <algorithm>

#include "engine/cones/accumulators.hpp"
#include "engine/cones/builder.hpp"
#include "paper/bases.hpp"
#include "paper/images.hpp"
#include "paper/intervals.hpp"

namespace ellcone::paper {
namespace {

using engine::TraceEvent;

/// Whether the variables now have a cone. Nothing while they read a value that has no bound.
std::optional<bool> analyse_pack(engine::Task& task, const std::vector<Var>& variables) {
  engine::ConeBuilder builder(task);
  std::optional<engine::Flow> flow = builder.flow_for(variables, false, true);
  if (!flow || flow->claims.empty()) return std::nullopt;
  std::vector<TraceEvent>& trace = task.workspace.findings.trace;
  const std::size_t story = trace.size();
  const std::optional<BaseChoice> choice = choose_bases(task.store, *flow);
  const engine::Centres centres = engine::centres_of(*flow, std::nullopt);
  const bool found = choice && builder.install(*flow, choice->bases, centres);
  if (!task.workspace.findings.records_trace) return found;

  const auto& [head, claim] = *flow->claims.begin();
  if (!found) {
    trace.push_back({TraceStep::Kind::GaveUp, head, story, claim.variables});
  } else if (choice->program) {
    const domain::Cone unit{engine::matrix_of(claim.shape),
                            centres.contains(head) ? centres.at(head) : SparseVector(), 1};
    trace.insert(trace.begin() + static_cast<std::ptrdiff_t>(story),
                 {*choice->program, head, story, claim.variables, unit});
  }
  return found;
}

/// Adds the ellipsoid that a loop leaves to that loop's story, if nothing else happens to it on the way.
void trace_removal(engine::Task& task, const engine::Flow& flow) {
  const proof::ConeClaim& left = task.store.proof().cones.back();
  const engine::Transfer& first = flow.transfers.front();
  const auto only_leaves_loop = [&](const engine::Transfer& transfer) {
    const auto keeps = [&](Var var) {
      return task.store.transition(transfer.transition).update(var) == nullptr;
    };
    return transfer.from == first.from && std::ranges::all_of(left.variables, keeps);
  };
  if (!engine::axes_of(left).empty() || !std::ranges::all_of(flow.transfers, only_leaves_loop)) return;
  std::vector<TraceEvent>& trace = task.workspace.findings.trace;
  const auto story = std::ranges::find_if(trace, [&](const TraceEvent& event) {
    return event.kind == TraceStep::Kind::Stable && event.head == first.from &&
           event.variables == left.variables;
  });
  if (story != trace.end())
    trace.push_back(
        {TraceStep::Kind::CounterRemoved, first.from, story->pack, left.variables, unit_slice(left)});
}

}  // namespace

void find_loop_cones(engine::Task& task) {
  std::vector<Var> walk = engine::accumulators_of(task.store, task.region);
  if (walk.size() == 1) walk.clear();
  const auto is_in_walk = [&](const engine::Pack& pack) {
    return std::ranges::binary_search(walk, pack.variables.front());
  };
  std::vector<engine::Pack> packs = engine::packs_of(task.store, task.region);
  const auto is_done = [&](const engine::Pack& pack) {
    const Var first = pack.variables.front();
    if (engine::is_counter(task.store.graph(), task.region, first)) return true;
    if (!feeds_back(pack) && engine::is_bounded_in(task.store, task.region, first)) return true;
    return !is_in_walk(pack) && analyse_pack(task, pack.variables).has_value();
  };
  const auto sweep = [&] {
    std::vector<engine::Pack> waiting;
    std::ranges::remove_copy_if(packs, std::back_inserter(waiting), is_done);
    packs = std::move(waiting);
  };

  sweep();
  if (walk.empty()) return;
  if (analyse_pack(task, walk).value_or(false)) std::erase_if(packs, is_in_walk);
  // What reads the walk comes now, and so do its variables one by one if they have no cone together.
  walk.clear();
  sweep();
}

void carry_cones(engine::Task& task) {
  const engine::Store& store = task.store;
  const cfg::LocationId location = task.region.locations.front();
  const cfg::Location::Kind kind = engine::kind_of(store.graph(), task.region);
  if (kind != cfg::Location::Kind::Join && kind != cfg::Location::Kind::Exit &&
      kind != cfg::Location::Kind::Head)
    return;
  const engine::Place& place = store.at(location);
  std::set<std::vector<Var>> packs;
  for (const cfg::TransitionId id : task.region.entering) {
    if (!store.is_live(id)) continue;
    for (const proof::ConeId cone : store.at(store.transition(id).from).cones) {
      std::vector<Var> variables = store.proof().cones[cone].variables;
      std::erase_if(variables, [&](Var var) { return !place.has_in_scope(var); });
      if (!variables.empty()) packs.insert(std::move(variables));
    }
  }
  engine::ConeBuilder builder(task);
  for (const std::vector<Var>& variables : packs) {
    // A range says all that a cone could about one bounded variable.
    if (variables.size() == 1 && place.bounds(variables.front())) continue;
    std::optional<engine::Flow> flow = builder.flow_for(variables, false, true);
    if (!flow || flow->transfers.empty()) continue;
    const std::optional<engine::Bases> bases = choose_carried_base(store, *flow);
    if (bases && builder.install(*flow, *bases, {})) trace_removal(task, *flow);
  }
}

}  // namespace ellcone::paper
