// Confirms the invariants that a report prints, and writes them down. No text comes from the certificate:
// each name is the program's own, or a form that the variable is confirmed to equal.
#pragma once

#include "check/setting.hpp"
#include "proof/claims.hpp"

namespace ellcone::check {

/// What a proof that has been checked says at each of its locations.
class Invariants {
 public:
  /// Matrices are called `matrix_prefix` and a number.
  Invariants(const syntax::Program& program, const Setting& setting, std::string matrix_prefix = "Q");

  /// Returns a line for each relation, cone and matrix. `scope` is the program's variables there. Throws
  /// Refusal.
  std::vector<std::string> confirm(cfg::LocationId head, const std::vector<Var>& scope,
                                   const proof::InvariantClaim& claim);

 private:
  void name_counters(const syntax::Stmt& stmt, std::size_t depth);
  void add_known(cfg::LocationId location, const LinearForm& form);
  void require_not_positive(const LinearForm& form) const;
  std::string format(const LinearForm& form) const;
  void add_alias(Var var, const LinearForm& value);
  void add_relation(const proof::RelationClaim& relation);
  void add_cone(proof::ConeId id);
  void add_matrix(const std::string& name, const SparseMatrix& matrix);
  void add_line(std::string line);

  const Setting& setting_;
  std::string matrix_prefix_;
  LeastBounds known_;  ///< Each form is scaled to start with 1 or -1.
  std::map<Var, std::string> counter_names_;
  std::map<const proof::Shape*, std::string> norm_names_;

  // These three belong to the claim at hand.
  cfg::LocationId head_ = 0;
  std::map<Var, std::string> names_;
  std::vector<std::string> lines_;
};

}  // namespace ellcone::check
