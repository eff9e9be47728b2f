// Confirms what a report says of a loop's modes, and writes it down. A run at a loop's head is in some live
// cell of each lemma that covers the head, with the same values of the kept variables. So under a condition,
// whatever holds in all the cells that the condition does not rule out holds of the run.
#pragma once

#include "check/invariants.hpp"
#include "check/lemmas.hpp"

namespace ellcone::check {

class Modes {
 public:
  /// `boxes` are those of the main proof.
  Modes(const syntax::Program& program, const Setting& main, const std::vector<Box>& boxes,
        std::deque<CheckedLemma> lemmas)
      : program_(program), main_(main), boxes_(boxes), lemmas_(std::move(lemmas)) {}

  /// Returns a line for each bound, cone and matrix. `scope` is the program's variables at the head. Throws
  /// Refusal.
  std::vector<std::string> confirm(cfg::LocationId head, const std::vector<Var>& scope,
                                   const proof::ModeClaim& claim);

 private:
  Var variable(const std::string& name) const;
  bool is_allowed(const CheckedLemma& lemma, cfg::LocationId cell) const;
  std::vector<cfg::LocationId> allowed_cells(proof::LemmaId id) const;
  bool implies(const Box& box, Var var, int sign, const Rational& end) const;
  void require_end(Var var, int sign, const Limit& end) const;
  std::vector<std::string> confirm_cone(const proof::LemmaCone& claim);

  const syntax::Program& program_;
  const Setting& main_;
  const std::vector<Box>& boxes_;
  std::deque<CheckedLemma> lemmas_;
  std::map<proof::LemmaId, Invariants> invariants_;

  // These belong to the claim at hand.
  cfg::LocationId head_ = 0;
  std::multimap<std::string_view, Var> scope_;
  std::map<Var, Range> condition_;
  std::map<proof::LemmaId, std::vector<cfg::LocationId>> allowed_;
};

}  // namespace ellcone::check
