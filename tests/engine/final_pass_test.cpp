// The certifier against real proofs that have been made false.
#include "engine/final_pass.hpp"

#include <gtest/gtest.h>

#include "engine/engine.hpp"
#include "syntax/parse.hpp"

namespace ellcone::engine {
namespace {

const char* const filter = R"(real x = 0, y = 0;
  while (true) { (x, y) = (1.5*x - 0.7*y + 1.6*rand(-1, 1), x); assert(x <= 15); })";
const char* const walk = R"(real x[3] = 0;
  for y from 0 to inf { assert(norm(x) <= y); pick i in 0..2; pick e in {-1, 1}; x[i] += e; })";
const char* const counting = "int i = 0; while (i < 1000) { i += 3; } assert(i == 1002);";
const char* const square = "real x = 0; while (true) { x = 0.25*x^2 + rand(0, 0.5); assert(x <= 1); }";
const char* const growth = "real x = 1; for y from 1 to 1000 { x = 1.001*x; } assert(x <= 2.72);";

struct Subject {
  explicit Subject(const char* text) : graph(cfg::build_graph(syntax::parse(text))) {
    Budget budget({});
    Findings findings;
    std::size_t refused = 0;
    const certify::Certified certified =
        certify_or_weaken(graph, find_proof(graph, budget, findings), refused);
    EXPECT_EQ(refused, 0U);
    EXPECT_FALSE(certified.reaches(graph.checks.front().failed));
    proof = certified.proof();
  }

  template <class Change>
  certify::Refusals refusals_after(const Change& change) const {
    proof::Proof changed = proof;
    change(changed);
    auto outcome = certify::certify(graph, changed);
    const auto* refusals = std::get_if<certify::Refusals>(&outcome);
    return refusals != nullptr ? *refusals : certify::Refusals{};
  }

  cfg::Graph graph;
  proof::Proof proof;
};

TEST(Certifier, RefusesEachConstraintWhoseBoundIsTooLow) {
  for (const char* text : {filter, walk, counting, square, growth}) {
    const Subject subject(text);
    for (proof::ConstraintId id = 0; id < subject.proof.constraints.size(); ++id) {
      if (subject.proof.constraints[id].form.empty()) continue;  // no run gets there, so no bound is too low
      const auto lower = [&](proof::Proof& proof) {
        proof.constraints[id].bound -= 1 + abs(proof.constraints[id].bound) / 100;
      };
      EXPECT_TRUE(subject.refusals_after(lower).constraints.contains(id)) << text << " constraint " << id;
    }
  }
}

TEST(Certifier, RefusesConesThatAreTooSmall) {
  for (const char* text : {filter, walk}) {
    const Subject subject(text);
    ASSERT_FALSE(subject.proof.cones.empty());
    for (proof::ConeId id = 0; id < subject.proof.cones.size(); ++id) {
      const auto shrink = [&](proof::Proof& proof) {
        proof.cones[id].radius = fraction(99, 100) * proof.cones[id].radius;
      };
      const auto lower_gain = [&](proof::Proof& proof) {
        for (auto& [transition, norm] : proof.cones[id].transitions) {
          for (proof::ConeUse& use : norm.cones) use.gain *= fraction(9, 10);
        }
      };
      const auto shorten_axes = [&](proof::Proof& proof) {
        proof::Shape shape = *proof.cones[id].shape;
        shape.axes.front() *= fraction(1, 2);
        proof.cones[id].shape = std::make_shared<const proof::Shape>(shape);
      };
      const auto drop_transition = [&](proof::Proof& proof) {
        proof.cones[id].transitions.erase(proof.cones[id].transitions.begin());
      };
      EXPECT_TRUE(subject.refusals_after(shrink).cones.contains(id));
      EXPECT_TRUE(subject.refusals_after(lower_gain).cones.contains(id));
      EXPECT_TRUE(subject.refusals_after(shorten_axes).cones.contains(id));
      EXPECT_TRUE(subject.refusals_after(drop_transition).cones.contains(id));
    }
  }
}

TEST(Certifier, RefusesSearchesThatAreCutShort) {
  const auto halve = [](proof::Proof& proof) {
    for (proof::Constraint& constraint : proof.constraints) {
      if (auto* search = std::get_if<proof::BySearch>(&constraint.reason))
        search->branches.resize(search->branches.size() / 8);
    }
  };
  EXPECT_FALSE(Subject(filter).refusals_after(halve).constraints.empty());
  EXPECT_FALSE(Subject(growth).refusals_after(halve).constraints.empty());
}

TEST(Certifier, RefusesFalseClaimsAboutTransitions) {
  const Subject subject(square);
  const auto for_each_enclosure = [&](const auto& change) {
    return subject.refusals_after([&](proof::Proof& proof) {
      for (proof::TransitionProof& transition : proof.transitions) {
        for (auto& [local, enclosure] : transition.enclosures) change(enclosure);
      }
    });
  };
  EXPECT_FALSE(
      for_each_enclosure([](proof::Enclosure& e) { e.remainder.low = e.remainder.high; }).enclosures.empty());
  EXPECT_FALSE(for_each_enclosure([](proof::Enclosure& e) {
                 e.arguments[0].high = e.arguments[0].low;
               }).enclosures.empty());
  EXPECT_FALSE(for_each_enclosure([](proof::Enclosure& e) { e.slopes.resize(2); }).enclosures.empty());
  EXPECT_FALSE(subject.refusals_after([](proof::Proof& proof) { proof.transitions[0].refutation.emplace(); })
                   .refutations.empty());
  const auto add_lemma = [](proof::Proof& proof) { proof.transitions[0].ranges.push_back({0, true, 5, {}}); };
  EXPECT_FALSE(subject.refusals_after(add_lemma).ranges.empty());
  const auto at_entry = [](proof::Proof& proof) {
    proof.constraints.push_back({cfg::entry, SparseVector::unit(0), 0});
  };
  EXPECT_FALSE(subject.refusals_after(at_entry).constraints.empty());
}

TEST(FinalPass, DropsWhatLeansOnARefusedClaim) {
  Subject subject(walk);
  for (proof::ConeClaim& cone : subject.proof.cones) cone.radius = {};
  std::size_t refused = 0;
  const certify::Certified certified = certify_or_weaken(subject.graph, subject.proof, refused);
  EXPECT_GT(refused, 0U);
  EXPECT_TRUE(certified.proof().cones.empty());
  EXPECT_TRUE(certified.reaches(subject.graph.checks.front().failed));
  EXPECT_FALSE(certified.proof().constraints.empty());  // the counter's floor leans on nothing
}

}  // namespace
}  // namespace ellcone::engine
