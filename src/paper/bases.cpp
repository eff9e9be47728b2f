#include "paper/bases.hpp"

#include <algorithm>

#include "certify/definite_blocks.hpp"
#include "paper/images.hpp"
#include "paper/lyapunov.hpp"

namespace ellcone::paper {
namespace {

using engine::Flow;
using engine::Transfer;

/// After this many iterations the moves, which set the slope, count for more than the entry in most loops.
constexpr int iterates = 16;
constexpr std::size_t most_paths = 256;
/// A shape in mid-body has to keep its digits, or a slow contraction is lost in their rounding.
constexpr double mid_body_slack = 1e-3;

class BaseChooser {
 public:
  BaseChooser(const engine::Store& store, const Flow& flow) : store_(store), flow_(flow), ellipsoids_(store) {
    std::set<Var> state;
    for (const auto& [location, claim] : flow.claims) {
      if (is_head(location)) state.insert(claim.variables.begin(), claim.variables.end());
    }
    state_.assign(state.begin(), state.end());
  }

  std::optional<BaseChoice> choose() {
    if (state_.empty()) return everywhere(identity_matrix(flow_.variables.size()), std::nullopt);
    if (flow_.variables.size() == 1) return everywhere(identity_matrix(1), std::nullopt);
    return flow_.translates ? by_iterates() : by_lyapunov();
  }

 private:
  bool is_head(cfg::LocationId location) const {
    return store_.graph().locations[location].kind == cfg::Location::Kind::Head;
  }
  const std::vector<Var>& variables_at(cfg::LocationId location) const {
    return flow_.claims.at(location).variables;
  }

  /// Takes a vector on the variables `from` to one on `to`. A variable that is missing counts as zero.
  static SparseMatrix selection(const std::vector<Var>& to, const std::vector<Var>& from) {
    SparseMatrix rows;
    rows.reserve(to.size());
    for (const Var var : to) rows.push_back(certify::restricted(SparseVector::unit(var), from));
    return rows;
  }

  SparseMatrix on_all_variables(const SparseMatrix& shape, const std::vector<Var>& variables) const {
    return certify::congruence(selection(flow_.variables, variables), shape);
  }

  BaseChoice everywhere(const SparseMatrix& shape, std::optional<TraceStep::Kind> program) const {
    BaseChoice choice{{}, program};
    for (const auto& [location, claim] : flow_.claims) choice.bases[location] = shape;
    return choice;
  }

  std::optional<BaseChoice> by_iterates() {
    const std::size_t size = flow_.variables.size();
    std::set<SparseVector> moves;
    for (const Transfer& transfer : flow_.transfers) {
      if (transfer.enters) continue;
      const SparseMatrix lift = selection(flow_.variables, variables_at(transfer.to));
      for (const SparseVector& vertex : vertices_of(transfer.shift))
        moves.insert(Rational(iterates) * multiply(lift, vertex));
    }
    if (moves.size() < 2 || !is_affordable(size, moves.size(), size + 1))
      return everywhere(identity_matrix(size), std::nullopt);

    // The iterates start from a point where the entry would make the program too large.
    const cfg::LocationId first = flow_.claims.begin()->first;
    std::optional<domain::Cone> entry;
    if (variables_at(first).size() == size && is_affordable(size, moves.size(), 2 * size + 1))
      entry = ellipsoids_.entering(flow_, first);
    const std::optional<domain::Cone> reached =
        ellipsoids_.shifted(entry.value_or(point_at({}, size)), moves);
    const std::optional<SparseMatrix> shape = reached ? readable_shape(*reached->shape) : std::nullopt;
    if (!shape) return std::nullopt;
    return everywhere(*shape, TraceStep::Kind::IteratedShape);
  }

  /// The matrix of each path from a head to a head, on the variables that the heads have. The paper leaves
  /// the identity out, since it has no margin; so it goes with a path that only brings variables into scope.
  std::optional<std::set<SparseMatrix>> matrices_between_heads() const {
    std::map<cfg::LocationId, std::set<SparseMatrix>> paths;
    std::multimap<cfg::LocationId, const Transfer*> by_source;
    for (const Transfer& transfer : flow_.transfers) {
      if (!transfer.enters) by_source.emplace(transfer.from, &transfer);
    }
    std::set<SparseMatrix> matrices;
    for (const auto& [source, transfer] : by_source) {
      if (is_head(source)) paths[source] = {selection(variables_at(source), state_)};
      for (const SparseMatrix& path : paths[source]) {
        SparseMatrix longer = transfer->matrix ? multiply(*transfer->matrix, path) : path;
        if (!is_head(transfer->to)) {
          paths[transfer->to].insert(std::move(longer));
          continue;
        }
        longer = multiply(selection(state_, variables_at(transfer->to)), longer);
        const bool only_rescopes =
            source != transfer->to && is_head(source) &&
            longer == multiply(selection(state_, variables_at(transfer->to)),
                               multiply(selection(variables_at(transfer->to), variables_at(source)), path));
        if (!only_rescopes && longer != identity_matrix(state_.size())) matrices.insert(std::move(longer));
      }
      if (std::max(paths[transfer->to].size(), matrices.size()) > most_paths) return std::nullopt;
    }
    return matrices;
  }

  std::optional<BaseChoice> by_lyapunov() {
    const std::size_t size = state_.size();
    const auto matrices = is_affordable(size, 2, size) ? matrices_between_heads() : std::nullopt;
    if (!matrices || matrices->empty() || !is_affordable(size, matrices->size() + 1, size))
      return everywhere(identity_matrix(flow_.variables.size()), std::nullopt);
    const auto shape = size == 1 ? identity_matrix(1) : lyapunov_shape(*matrices, store_.budget());
    if (!shape) return std::nullopt;
    BaseChoice choice = everywhere(on_all_variables(*shape, state_), std::nullopt);
    if (size > 1) choice.program = TraceStep::Kind::LyapunovShape;
    for (const auto& [location, claim] : flow_.claims) {
      if (is_head(location)) continue;
      const std::optional<SparseMatrix> fitted = in_mid_body(location, choice.bases);
      if (!fitted) return std::nullopt;
      choice.bases[location] = on_all_variables(*fitted, claim.variables);
    }
    return choice;
  }

  /// Where a loop's body is cut, the shape is that of the union of the sources' images. Inputs are left out:
  /// they are small beside a slow filter's invariant, and fitting them would cost its contraction.
  std::optional<SparseMatrix> in_mid_body(cfg::LocationId location, const engine::Bases& bases) {
    const std::size_t size = variables_at(location).size();
    std::set<std::pair<SparseMatrix, SparseMatrix>> seen;
    std::vector<domain::Cone> images;
    for (const Transfer& transfer : flow_.transfers) {
      if (transfer.enters || transfer.to != location) continue;
      const SparseMatrix source =
          engine::restricted(bases.at(transfer.from), flow_, flow_.claims.at(transfer.from));
      const SparseMatrix matrix = transfer.matrix.value_or(identity_matrix(size));
      if (!seen.emplace(source, matrix).second) continue;
      const auto image =
          ellipsoids_.mapped({std::make_shared<const SparseMatrix>(source), {}, 1, {}}, matrix);
      if (!image) return std::nullopt;
      if (image->radius > 0) images.push_back(*image);
    }
    if (images.empty()) return identity_matrix(size);
    const std::optional<domain::Cone> all = ellipsoids_.united(images);
    if (!all) return std::nullopt;
    const bool is_inherited =
        std::ranges::any_of(seen, [&](const auto& edge) { return edge.first == *all->shape; });
    return is_inherited ? *all->shape : readable_shape(*all->shape, mid_body_slack);
  }

  const engine::Store& store_;
  const Flow& flow_;
  Ellipsoids ellipsoids_;
  std::vector<Var> state_;  ///< The flow's variables that are in scope at some head.
};

}  // namespace

std::optional<BaseChoice> choose_bases(const engine::Store& store, const Flow& flow) {
  return BaseChooser(store, flow).choose();
}

std::optional<engine::Bases> choose_carried_base(const engine::Store& store, const Flow& flow) {
  const auto& [location, claim] = *flow.claims.begin();
  if (claim.variables.size() == 1) return engine::Bases{{location, identity_matrix(1)}};
  const std::optional<domain::Cone> all = Ellipsoids(store).entering(flow, location);
  if (!all) return std::nullopt;
  return engine::Bases{{location, *all->shape}};
}

}  // namespace ellcone::paper
