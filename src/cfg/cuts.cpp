// The two ways of keeping paths few: exact merges, and cuts at Join locations.
#include <algorithm>

#include "cfg/executor.hpp"

namespace ellcone::cfg {
namespace {

using syntax::Expr;
using syntax::Stmt;

bool may_split(const Expr& expr) {
  using Kind = Expr::Kind;
  return expr.kind == Kind::Abs || expr.kind == Kind::Min || expr.kind == Kind::Max ||
         expr.kind == Kind::Clamp || expr.kind == Kind::Modulo || expr.kind == Kind::Select ||
         ((expr.kind == Kind::Divide || expr.kind == Kind::Quotient) && expr.check);
}

bool may_branch(const Stmt& stmt) {
  switch (stmt.kind) {
    case Stmt::Kind::Assign:
      return std::ranges::any_of(stmt.values,
                                 [](const Expr& value) { return find_part(value, may_split) != nullptr; });
    case Stmt::Kind::Block:
    case Stmt::Kind::Havoc:
    case Stmt::Kind::Break:
    case Stmt::Kind::Continue:
    case Stmt::Kind::Call:
    case Stmt::Kind::Return:
      return false;
    case Stmt::Kind::Assert:
      return makes_choices(stmt.condition);
    default:
      return true;
  }
}

}  // namespace

Location Executor::location_at(Location::Kind kind, Point point, const Frame& frame) {
  writer_.budget.spend(writer_.program.symbols.size() / 64);
  Location location{kind, writer_.budget.position, writer_.layout.live_variables(point), frame.counters};
  const auto auxiliaries =
      location.scope.insert(location.scope.end(), frame.auxiliaries.begin(), frame.auxiliaries.end());
  std::sort(auxiliaries, location.scope.end());
  return location;
}

void Executor::cut_before(const Stmt& stmt, Point point, Paths& paths, const Frame& frame) {
  // A loop's head is a cut itself, unless the loop is unrolled: then this is called at the head.
  const bool is_loop = stmt.kind == Stmt::Kind::While || stmt.kind == Stmt::Kind::For;
  if (stmt.kind == Stmt::Kind::Block || (is_loop && point == writer_.layout.place(stmt).start)) return;
  const auto is_heavy = [&](const Path& path) {
    return writer_.trails.guard_count(path.trail) > writer_.budget.scaled(limits::path_guards) ||
           (path.heavy && path.assignments >= writer_.budget.scaled(limits::statements_between_cuts) &&
            !frame.keeps_whole && stmt.kind != Stmt::Kind::Assert);
  };
  const std::size_t most_paths = writer_.budget.is_thrifty() ? limits::live_paths / 2 : limits::live_paths;
  const bool crowded = !is_loop && paths.size() > most_paths && may_branch(stmt);
  if (!crowded && std::ranges::none_of(paths, is_heavy)) return;

  const std::vector<Var> selectors = writer_.layout.selectors(point, false);
  writer_.budget.spend(paths.size() * (1 + selectors.size()));
  const auto groups = group_by(paths, selectors);
  Paths result;
  for (const std::vector<std::size_t>& members : groups) {
    Paths group = take(paths, members);
    const bool too_many = crowded && group.size() * std::min<std::size_t>(groups.size(), 4) > most_paths;
    if (!too_many && std::ranges::none_of(group, is_heavy)) {
      append(result, std::move(group));
      continue;
    }
    writer_.budget.note(
        too_many ? "too many paths meet here to follow one by one; bounds may be wider"
                 : "the code before this is too long to compose in one piece; bounds may be wider");
    const LocationId join = writer_.add_location(location_at(Location::Kind::Join, point, frame));
    for (const Path& path : group) writer_.arrive(path, join);
    result.push_back(writer_.resume(group, join, frame.unrolled));
  }
  paths = std::move(result);
}

/// Merges pairs of paths that have the same source and guards, and whose last choice was at `site`.
void Executor::merge_siblings(syntax::SiteId site, Paths& paths, std::optional<syntax::SymbolId> spent) {
  std::map<std::tuple<LocationId, std::uint32_t, std::uint32_t>, std::size_t> unpaired;
  Paths result;
  result.reserve(paths.size());
  for (Path& path : paths) {
    const Trails::ChoiceNode& last = writer_.trails.last_choice(path.trail);
    if (last.two_way && last.choice.site == site) {
      const auto [found, is_new] =
          unpaired.try_emplace({path.from, path.trail.guards, last.parent}, result.size());
      if (!is_new && merge(result[found->second], path, spent)) {
        unpaired.erase(found);
        continue;
      }
    }
    result.push_back(std::move(path));
  }
  paths = std::move(result);
}

/// Makes `a` into a + bit * (b - a), which is exactly the two paths.
bool Executor::merge(Path& a, const Path& b, std::optional<syntax::SymbolId> spent) {
  writer_.budget.spend(a.weight() + b.weight());
  const auto shifts = constant_difference(a, b);
  if (!shifts) return false;
  for (const auto& shift : *shifts) {
    if (writer_.layout.is_auxiliary(shift.first)) continue;
    const syntax::SymbolId symbol = writer_.layout.owner(shift.first);
    if (symbol != spent && writer_.layout[symbol].steers && a.constant(shift.first)) return false;
  }
  const LinearForm bit = writer_.locals.input({Rational(0), Rational(1)}, true);
  for (const auto& [var, shift] : *shifts) writer_.write(a, var, a.value(var) + shift * bit);
  const Trails::ChoiceNode& mine = writer_.trails.last_choice(a.trail);
  const Rational gap = writer_.trails.last_choice(b.trail).choice.value.constant - mine.choice.value.constant;
  a.trail =
      writer_.trails.choose({a.trail.guards, mine.parent}, mine.choice.site, mine.choice.value + gap * bit);
  return true;
}

}  // namespace ellcone::cfg
