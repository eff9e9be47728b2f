// A polytope for each cell, with the multipliers that bound each facet after each transfer. Provided that the
// sides hold, every other facet is inductive at all times: bounds only fall, and only to what the multipliers
// give. Lowering them is policy iteration (Costan and others, CAV 2005), in doubles.
#pragma once

#include "polytope/programme.hpp"

namespace ellcone::polytope {

/// Normals are whole multiples of this, so that they have short exact values.
constexpr double normal_step = 1e-6;

struct Facet {
  std::vector<Basis> bases;  ///< One for each transfer into the cell.
  double image = 0;          ///< The greatest of their values. It passes the bound only at a side.
  double weight = 0;         ///< How much the goals would gain for each unit that the bound fell.
  std::size_t tried = 0;     ///< Stands for the basis that was last followed back from here.
  int idle_rounds = 0;
};

class Invariant {
 public:
  struct Part {
    Polytope polytope;
    std::vector<Facet> facets;
    std::vector<std::size_t> into;
    std::size_t fixed = 0;  ///< The first facets are its sides, or the margin of a failure.
    bool is_reached = true;
  };

  explicit Invariant(const System& system);

  const System& system() const { return *system_; }
  std::vector<Part>& parts() { return parts_; }
  const std::vector<Part>& parts() const { return parts_; }
  double work() const { return work_; }
  std::size_t size() const;
  std::span<const double> normal(std::size_t cell, std::size_t facet) const;
  const std::optional<Basis>& contradiction(std::size_t transfer) const { return contradictions_[transfer]; }
  bool is_live(std::size_t transfer) const;
  /// Of the transfer's source, which is empty if it has none.
  const Polytope& source(std::size_t transfer) const;

  /// Solves the programmes of a facet, which need not be in the polytope, until the greatest is optimal.
  /// Returns the place of that transfer among those into the cell, if any is live.
  std::optional<std::size_t> evaluate(std::size_t cell, std::span<const double> normal, Facet& facet);
  void add(std::size_t cell, std::span<const double> normal, Facet facet);
  /// Chooses the best multipliers for each facet, and lowers the bounds to what they give.
  void improve_policy();
  /// Iterating from above cannot leave a cycle of gain one, so this solves the policy from below.
  void solve_policy();
  /// Drops the facets that no side or margin has leaned on for more than `patience` calls.
  void prune(int patience);
  /// Raises the bounds until each has room for the rounding of its multipliers. False if that does not end.
  bool pad();
  bool holds(std::size_t cell, std::size_t side) const;
  /// Whether every side that was only a guess is now inductive.
  bool holds() const;

 private:
  /// Visits the facets of reached cells, forwards and backwards in turn. A facet leans on the earlier ones of
  /// its own chain, and on later chains.
  template <class Visit>
  void sweep(const Visit& visit);
  double image_of(std::size_t cell, const Facet& facet, double padding = 0);
  void find_reached();
  void renumber(const std::vector<std::vector<std::uint32_t>>& kept);

  const System* system_;
  std::vector<Part> parts_;
  std::vector<std::optional<Basis>> contradictions_;
  Polytope nowhere_;
  double work_ = 0;
  bool is_ascending_ = false;
};

/// Whether the basis only hands on the bound of one facet, which needs no rounding.
bool is_copy(const Basis& basis);

}  // namespace ellcone::polytope
