#include "engine/support/backward_search.hpp"

#include <algorithm>
#include <cmath>

#include "engine/tuning.hpp"

namespace ellcone::engine {

BackwardSearch::BackwardSearch(SearchSpace& space, const std::vector<TransitionId>& transitions,
                               std::vector<double> direction, bool trusts_ranges,
                               std::map<TransitionId, std::uint32_t> failing_guards)
    : space_(space),
      trusts_ranges_(trusts_ranges),
      failing_guards_(std::move(failing_guards)),
      before_(direction.size()),
      closed_(-infinity),
      attained_(-infinity) {
  nodes_.push_back({.cap = infinity, .direction = std::move(direction)});
  add_branches(0, transitions);
}

void BackwardSearch::expand() {
  const std::uint32_t index = frontier_.top().second;
  frontier_.pop();
  ++expansions_;
  Node& node = nodes_[index];
  node.depth = nodes_[node.parent].depth + 1;
  depth_ = std::max(depth_, node.depth);
  if (node.direction.empty()) {
    node.direction.resize(before_.size());
    space_.slice()
        .transition(node.transition)
        .pull_back(nodes_[node.parent].direction, multipliers_[node.multipliers], node.direction);
  }
  add_branches(index, space_.transitions_into(node.location));
}

void BackwardSearch::add_branches(std::uint32_t index, const std::vector<TransitionId>& transitions) {
  const std::size_t first_child = nodes_.size();
  siblings_.clear();
  nodes_[index].is_expanded = true;
  nodes_[index].first_branch = all_branches_.size();
  const auto is_idle = [&](TransitionId id) { return space_.slice().transition(id).is_idle(); };
  if (std::ranges::any_of(transitions, is_idle)) nodes_[index].window = {};
  for (const TransitionId id : transitions) {
    if (!is_idle(id)) add_branch(index, id, first_child);
  }
  nodes_[index].last_branch = all_branches_.size();
  if (nodes_.size() == first_child + 1) {
    nodes_.back().direction = std::move(nodes_[index].direction);
    nodes_.back().direction = siblings_;
  }
  for (auto child = static_cast<std::uint32_t>(first_child); child < nodes_.size(); ++child) {
    nodes_[child].cap = std::min(nodes_[child].cap, nodes_[index].cap);
    frontier_.emplace(nodes_[child].cap, child);
  }
  branches_ = branches_ || (index > 0 && nodes_.size() > first_child + 1);
}

std::uint32_t BackwardSearch::keep(Multipliers multipliers) {
  if (multipliers.empty()) return 0;
  multipliers_.push_back(std::move(multipliers));
  return static_cast<std::uint32_t>(multipliers_.size() - 1);
}

void BackwardSearch::add_branch(std::uint32_t index, TransitionId id, std::size_t first_child) {
  certify::SlicedTransition& transition = space_.slice().transition(id);
  const std::optional<certify::Window> window = transition.window().before(nodes_[index].window);
  if (!window) return;
  if (std::isfinite(window->high)) horizon_ = std::max(horizon_, window->high);
  const std::span<const double> direction = nodes_[index].direction;
  const double above = nodes_[index].offset;
  work_ += 170 + static_cast<double>(transition.entries()) / 9;
  Branch branch{.transition = id, .closed = infinity};
  Multipliers own;
  const bool is_narrowed = space_.is_guarded(id) || (index == 0 && !failing_guards_.empty());
  if (const auto guard = failing_guards_.find(id); index == 0 && guard != failing_guards_.end()) {
    own.push_back({{proof::Hypothesis::Kind::Guard, guard->second}, 1});
  } else if (space_.is_guarded(id)) {
    work_ += 2500;
    met_guards_ = true;
    if (Multipliers closing = space_.closing_multipliers(id, direction); !closing.empty()) {
      const double offset = transition.pull_back(direction, closing, before_);
      branch.closed = certify::add_up(offset, transition.close(before_).upper);
      if (space_.uses_guards()) own = closing;
      branch.closing_multipliers = keep(std::move(closing));
    }
    std::erase_if(own,
                  [](const auto& use) { return use.hypothesis.kind == proof::Hypothesis::Kind::Constraint; });
  }
  if (space_.uses_guards() && (!own.empty() || space_.is_guarded(id))) {
    own = space_.tuned(id, direction, std::move(own), index == 0 && !failing_guards_.empty(), work_);
  }
  branch.child_multipliers = keep(std::move(own));
  branch.offset = transition.pull_back(direction, multipliers_[branch.child_multipliers], before_);
  const certify::SlicedTransition::Support support = transition.close(before_);
  const double plain = certify::add_up(branch.offset, support.upper);
  if (plain <= branch.closed) {
    branch.closed = plain;
    branch.closing_multipliers = branch.child_multipliers;
  }

  const double bound = std::min(certify::add_up(above, branch.closed), nodes_[index].cap);
  const LocationId source = space_.store().transition(id).from;
  const auto entries = std::ranges::count_if(before_, [](double value) { return value != 0; });
  const bool is_final = source == cfg::entry || entries == 0 || !std::isfinite(branch.offset) ||
                        (trusts_ranges_ && index == 0 && entries == 1);
  // A guard narrows the ranges, so the least of what is left may be more than any run attains.
  const double width = is_narrowed ? infinity : support.width;
  const double attained = is_final ? bound : std::min(bound, above + plain - width);
  if (attained > attained_) {
    attained_ = attained;
    best_ = {index, id};
  }
  if (is_final || bound <= attained_) {
    closed_ = std::max(closed_, bound);
  } else {
    branch.child = child_for(index, id, first_child, certify::add_up(above, branch.offset), bound, *window,
                             branch.child_multipliers);
  }
  all_branches_.push_back(branch);
}

/// Transitions with one linear part lead to the same direction, and share a child.
std::uint32_t BackwardSearch::child_for(std::uint32_t parent, TransitionId id, std::size_t first_child,
                                        double offset, double bound, const certify::Window& window,
                                        std::uint32_t multipliers) {
  const LocationId source = space_.store().transition(id).from;
  for (std::size_t child = first_child;
       child < std::min(nodes_.size(), first_child + tuning::most_siblings_compared); ++child) {
    Node& node = nodes_[child];
    const std::span direction =
        std::span(siblings_).subspan((child - first_child) * before_.size(), before_.size());
    if (node.location != source || !std::ranges::equal(direction, before_)) continue;
    if (offset > node.offset) {
      node.transition = id;
      node.multipliers = multipliers;
    }
    node.window.cover(window);
    node.offset = std::max(node.offset, offset);
    node.cap = std::max(node.cap, bound);
    return static_cast<std::uint32_t>(child);
  }
  nodes_.push_back({source, parent, id, offset, bound, 0, 0, window, multipliers});
  siblings_.insert(siblings_.end(), before_.begin(), before_.end());
  return static_cast<std::uint32_t>(nodes_.size() - 1);
}

proof::BySearch BackwardSearch::proof() const {
  std::vector<double> values(nodes_.size(), infinity);
  const auto descends = [&](const Branch& branch) {
    return branch.child != none && branch.offset + values[branch.child] < branch.closed;
  };
  for (std::size_t index = nodes_.size(); index-- > 0;) {
    const Node& node = nodes_[index];
    if (!node.is_expanded) continue;
    double value = -infinity;
    for (std::size_t k = node.first_branch; k < node.last_branch; ++k) {
      const Branch& branch = all_branches_[k];
      value = std::max(value, descends(branch) ? branch.offset + values[branch.child] : branch.closed);
    }
    values[index] = value;
  }

  proof::BySearch result{space_.slice().variables()};
  std::vector<std::uint32_t> order{0};
  std::vector<std::uint32_t> numbers(nodes_.size());
  for (std::uint32_t number = 0; number < order.size(); ++number) {
    const Node& node = nodes_[order[number]];
    for (std::size_t k = node.first_branch; k < node.last_branch; ++k) {
      const Branch& branch = all_branches_[k];
      if (descends(branch)) {
        if (numbers[branch.child] == 0) {
          numbers[branch.child] = static_cast<std::uint32_t>(order.size());
          order.push_back(branch.child);
        }
        result.branches.push_back(
            {number, branch.transition, numbers[branch.child], multipliers_[branch.child_multipliers]});
      } else if (branch.closing_multipliers != 0) {
        result.branches.push_back(
            {number, branch.transition, proof::BySearch::no_child, multipliers_[branch.closing_multipliers]});
      }
    }
  }
  return result;
}

std::vector<TransitionId> BackwardSearch::best_path() const {
  if (!std::isfinite(attained_)) return {};
  std::vector<TransitionId> path{best_.second};
  for (std::uint32_t index = best_.first; index != 0; index = nodes_[index].parent)
    path.push_back(nodes_[index].transition);
  return path;
}

}  // namespace ellcone::engine
