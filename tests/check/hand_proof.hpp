// A small graph and a proof written by hand, put before both checkers.
#pragma once

#include <gtest/gtest.h>

#include "certify/certifier.hpp"
#include "check/induction.hpp"
#include "check/reader.hpp"
#include "proof/certificate.hpp"

namespace ellcone::check {

struct HandProof {
  cfg::Graph graph;
  proof::Proof proof;

  /// Empty if the checker accepts the proof as it is written to a certificate.
  std::string refusal() const {
    Work work(100'000'000);
    const Certificate read = read_certificate(proof::write_certificate(proof, {}));
    try {
      check_proof(Setting(graph, read.proof, work));
    } catch (const Refusal& refusal) {
      return refusal.what();
    }
    return "";
  }
  bool is_certified() const {
    proof::Proof copy = proof;
    return std::holds_alternative<certify::Certified>(certify::certify(graph, copy));
  }
};

/// Each change, with words of the refusal that it must bring.
template <class Example>
void expect_each_refused(const std::vector<std::pair<std::string, void (*)(Example&)>>& faults) {
  for (const auto& [words, change] : faults) {
    Example changed;
    change(changed);
    EXPECT_NE(changed.refusal().find(words), std::string::npos) << words << ": " << changed.refusal();
    EXPECT_FALSE(changed.is_certified()) << words;
  }
}

}  // namespace ellcone::check
