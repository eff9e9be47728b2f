#include "polytope/invariant.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace ellcone::polytope {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();
/// Ten times what rounding the multipliers and bounds to eleven digits can cost.
constexpr double rounding_room = 1e-9;
/// Enough for a cycle of gain 0.99 to settle.
constexpr int most_sweeps = 3000;

}  // namespace

bool is_copy(const Basis& basis) {
  int count = 0;
  double total = 0;
  for (std::uint32_t i = 0; i < basis.size; ++i) count += basis.weights[i] > 0 ? 1 : 0;
  basis.for_each_facet([&](std::uint32_t /*facet*/, double weight) { total += weight; });
  return count == 1 && std::abs(total - 1) < 1e-12 && basis.constant == 0;
}

Invariant::Invariant(const System& system)
    : system_(&system), parts_(system.cells.size()), contradictions_(system.transfers.size()) {
  for (std::size_t id = 0; id < system.transfers.size(); ++id)
    parts_[system.transfers[id].to].into.push_back(id);
  for (std::size_t cell = 0; cell < parts_.size(); ++cell) {
    const std::vector<Side>& sides = system.cells[cell].sides;
    parts_[cell].fixed = std::max<std::size_t>(sides.size(), 1);
    for (std::size_t side = 0; side < parts_[cell].fixed; ++side) {
      Vector unit(system.dimension);
      unit[side / 2] = side % 2 == 0 ? 1 : -1;
      add(cell, unit,
          {std::vector<Basis>(parts_[cell].into.size()), sides.empty() ? endless : sides[side].bound});
    }
  }
  find_reached();
}

std::size_t Invariant::size() const {
  std::size_t count = 0;
  for (const Part& part : parts_) count += part.facets.size();
  return count;
}

std::span<const double> Invariant::normal(std::size_t cell, std::size_t facet) const {
  return std::span(parts_[cell].polytope.normals).subspan(facet * system_->dimension, system_->dimension);
}

bool Invariant::is_live(std::size_t transfer) const {
  const std::optional<std::size_t>& from = system_->transfers[transfer].from;
  return !contradictions_[transfer] && (!from || parts_[*from].is_reached);
}

const Polytope& Invariant::source(std::size_t transfer) const {
  const std::optional<std::size_t>& from = system_->transfers[transfer].from;
  return from ? parts_[*from].polytope : nowhere_;
}

void Invariant::find_reached() {
  for (Part& part : parts_) part.is_reached = false;
  for (bool grows = true; grows;) {
    grows = false;
    for (std::size_t id = 0; id < contradictions_.size(); ++id) {
      Part& target = parts_[system_->transfers[id].to];
      if (!target.is_reached && is_live(id)) grows = target.is_reached = true;
    }
  }
}

std::optional<std::size_t> Invariant::evaluate(std::size_t cell, std::span<const double> normal,
                                               Facet& facet) {
  const std::vector<std::size_t>& into = parts_[cell].into;
  const bool is_new = facet.bases.empty() || facet.image == endless;
  facet.bases.resize(into.size());
  std::vector<std::pair<double, std::size_t>> order;
  for (std::size_t k = 0; k < into.size(); ++k) {
    if (!is_live(into[k])) continue;
    const bool is_unsolved = is_new || facet.bases[k].size == 0;
    order.emplace_back(is_unsolved ? endless : facet.bases[k].value(source(into[k]).bounds), k);
  }
  std::ranges::sort(order, std::greater{});
  std::optional<std::size_t> greatest;
  facet.image = -endless;
  for (const auto& [before, k] : order) {
    if (before <= facet.image) break;
    contradictions_[into[k]] =
        maximise(system_->transfers[into[k]], source(into[k]), normal, facet.bases[k], work_);
    const double value = facet.bases[k].value(source(into[k]).bounds);
    if (contradictions_[into[k]] || value <= facet.image) continue;
    facet.image = std::isnan(value) ? endless : value;
    greatest = k;
  }
  return greatest;
}

void Invariant::add(std::size_t cell, std::span<const double> normal, Facet facet) {
  Part& part = parts_[cell];
  part.polytope.normals.insert(part.polytope.normals.end(), normal.begin(), normal.end());
  part.polytope.bounds.push_back(facet.image);
  part.facets.push_back(std::move(facet));
}

template <class Visit>
void Invariant::sweep(const Visit& visit) {
  std::size_t most = 0;
  for (const Part& part : parts_) most = std::max(most, part.facets.size());
  is_ascending_ = !is_ascending_;
  for (std::size_t k = 0; k < most; ++k) {
    const std::size_t index = is_ascending_ ? k : most - 1 - k;
    for (std::size_t cell = 0; cell < parts_.size(); ++cell) {
      Part& part = parts_[cell];
      if (part.is_reached && index < part.facets.size())
        visit(cell, index, part.facets[index], part.polytope.bounds[index]);
    }
  }
}

double Invariant::image_of(std::size_t cell, const Facet& facet, double padding) {
  const std::vector<std::size_t>& into = parts_[cell].into;
  double image = -endless;
  for (std::size_t k = 0; k < into.size(); ++k) {
    if (!is_live(into[k])) continue;
    const Basis& basis = facet.bases[k];
    double value = basis.value(source(into[k]).bounds);
    if (padding > 0 && !is_copy(basis)) {
      double total = 1;
      for (std::uint32_t i = 0; i < basis.size; ++i) total += basis.weights[i];
      value += padding * total * system_->transfers[into[k]].magnitude;
    }
    image = std::max(image, value);
    work_ += 10 + 2 * basis.size;
  }
  return image;
}

void Invariant::improve_policy() {
  is_ascending_ = false;
  // A cell that has just lost its last transfer keeps its bounds, until it is seen to be unreached.
  const auto lower = [](double& bound, double image) {
    bound = image > -endless ? std::min(bound, image) : bound;
  };
  sweep([&](std::size_t cell, std::size_t index, Facet& facet, double& bound) {
    evaluate(cell, normal(cell, index), facet);
    lower(bound, facet.image);
  });
  find_reached();
  for (int count = 0; count < 8; ++count) {
    double most = 0;
    sweep([&](std::size_t cell, std::size_t /*index*/, Facet& facet, double& bound) {
      facet.image = image_of(cell, facet);
      most = std::max(most, bound - facet.image);
      lower(bound, facet.image);
    });
    if (most < 1e-5) return;
  }
}

void Invariant::solve_policy() {
  std::vector<Vector> caps;
  for (const Part& part : parts_) caps.push_back(part.polytope.bounds);
  sweep([](std::size_t, std::size_t, Facet&, double& bound) { bound = -endless; });
  bool moves = true;
  for (int count = 0; moves && count < most_sweeps / 10; ++count) {
    moves = false;
    sweep([&](std::size_t cell, std::size_t index, Facet& facet, double& bound) {
      const double next = std::min(caps[cell][index], image_of(cell, facet));
      moves = moves || next > bound + 1e-10;
      bound = next;
    });
  }
  sweep([&](std::size_t, std::size_t, Facet&, const double& bound) { moves = moves || bound == -endless; });
  for (std::size_t cell = 0; moves && cell < parts_.size(); ++cell) parts_[cell].polytope.bounds = caps[cell];
  sweep([&](std::size_t cell, std::size_t, Facet& facet, double&) { facet.image = image_of(cell, facet); });
}

void Invariant::prune(int patience) {
  std::vector<std::pair<std::size_t, std::uint32_t>> pending;
  std::vector<std::vector<std::uint32_t>> numbers;
  for (const Part& part : parts_) numbers.emplace_back(part.facets.size());
  const auto keep = [&](std::size_t cell, std::uint32_t facet) {
    if (std::exchange(numbers[cell][facet], 1) == 0) pending.emplace_back(cell, facet);
  };
  // A row with no weight stays too, since the basis needs it.
  const auto keep_rows = [&](std::size_t transfer, const Basis& basis) {
    for (std::uint32_t i = 0; i < basis.size; ++i) {
      if (basis.rows[i] >= basis.first_facet && (patience > 0 || basis.weights[i] > 0))
        keep(system_->transfers[transfer].from.value(), basis.rows[i] - basis.first_facet);
    }
  };
  const auto close = [&](bool is_used) {
    while (!pending.empty()) {
      const auto [cell, index] = pending.back();
      pending.pop_back();
      Part& part = parts_[cell];
      if (is_used) part.facets[index].idle_rounds = 0;
      for (std::size_t k = 0; k < part.into.size(); ++k) {
        if (is_live(part.into[k])) keep_rows(part.into[k], part.facets[index].bases[k]);
      }
    }
  };
  for (std::size_t id = 0; id < contradictions_.size(); ++id) {
    if (const std::optional<Basis>& ray = contradictions_[id]) keep_rows(id, *ray);
  }
  for (std::size_t cell = 0; cell < parts_.size(); ++cell) {
    for (std::uint32_t side = 0; side < parts_[cell].fixed; ++side) keep(cell, side);
  }
  close(true);
  sweep([&](std::size_t cell, std::size_t index, Facet& facet, double&) {
    if (++facet.idle_rounds <= patience) keep(cell, static_cast<std::uint32_t>(index));
  });
  close(false);
  renumber(numbers);
}

/// `kept` is one for each facet that stays.
void Invariant::renumber(const std::vector<std::vector<std::uint32_t>>& kept) {
  std::vector<std::vector<std::uint32_t>> numbers = kept;
  for (std::size_t cell = 0; cell < parts_.size(); ++cell) {
    Part& part = parts_[cell];
    Part old{std::exchange(part.polytope, {}), std::exchange(part.facets, {})};
    for (std::size_t index = 0; index < old.facets.size(); ++index) {
      if (kept[cell][index] == 0) continue;
      numbers[cell][index] = static_cast<std::uint32_t>(part.facets.size());
      add(cell, std::span(old.polytope.normals).subspan(index * system_->dimension, system_->dimension),
          std::move(old.facets[index]));
      part.polytope.bounds.back() = old.polytope.bounds[index];
    }
  }
  const auto update = [&](std::size_t transfer, Basis& basis) {
    for (std::uint32_t i = 0; i < basis.size; ++i) {
      if (basis.rows[i] < basis.first_facet) continue;
      basis.rows[i] = basis.first_facet +
                      numbers[system_->transfers[transfer].from.value()][basis.rows[i] - basis.first_facet];
    }
  };
  for (std::size_t id = 0; id < contradictions_.size(); ++id) {
    if (std::optional<Basis>& ray = contradictions_[id]) update(id, *ray);
  }
  for (Part& part : parts_) {
    for (Facet& facet : part.facets) {
      for (std::size_t k = 0; k < part.into.size(); ++k) update(part.into[k], facet.bases[k]);
    }
  }
}

bool Invariant::pad() {
  for (int count = 0; count < most_sweeps; ++count) {
    bool moves = false;
    sweep([&](std::size_t cell, std::size_t index, Facet& facet, double& bound) {
      const std::vector<Side>& sides = system_->cells[cell].sides;
      const bool is_capped = index < sides.size() && sides[index].is_proved;
      const double cap = is_capped ? sides[index].bound : endless;
      facet.image = image_of(cell, facet, rounding_room);
      if (std::min(facet.image, cap) <= bound) return;
      moves = true;
      bound = std::min(image_of(cell, facet, 2 * rounding_room), cap);
    });
    if (!moves) return true;
  }
  return false;
}

bool Invariant::holds(std::size_t cell, std::size_t side) const {
  const Side& start = system_->cells[cell].sides[side];
  return !parts_[cell].is_reached || start.is_proved || parts_[cell].facets[side].image < start.bound;
}

bool Invariant::holds() const {
  for (std::size_t cell = 0; cell < parts_.size(); ++cell) {
    for (std::size_t side = 0; side < system_->cells[cell].sides.size(); ++side) {
      if (!holds(cell, side)) return false;
    }
  }
  return true;
}

}  // namespace ellcone::polytope
