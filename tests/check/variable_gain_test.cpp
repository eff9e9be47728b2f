// Variable gains in both checkers: rotations with nothing to spare, and changes that each must refuse.
#include "check/hand_proof.hpp"

namespace ellcone::check {
namespace {

using Step = cfg::Local::Kind;

/// From (1, 0), the point (x, y) becomes (c x - s y, s x + c y), with an angle t in [-1, 1].
struct Rotation : HandProof {
  enum : Var { T = cfg::first_local, First, Second, CX, SY, SX, CY };

  /// By the functions, or by their Taylor polynomials, with which c^2 + s^2 = 1 - t^4 / 12 + t^6 / 36.
  explicit Rotation(bool is_polynomial = false) {
    const auto of = [](Var var) { return LinearForm::variable(var); };
    std::vector<cfg::Local> locals{{.range = {Rational(-1), Rational(1)}}};
    for (const unsigned k : {2U, 3U}) {
      locals.push_back({.kind = is_polynomial ? Step::Power
                                : k == 2      ? Step::Cos
                                              : Step::Sin,
                        .range = {Rational(-1), Rational(1)},
                        .arguments = {of(T)},
                        .exponent = k});
    }
    const LinearForm c = is_polynomial ? LinearForm::number(1) - fraction(1, 2) * of(First) : of(First);
    const LinearForm s = is_polynomial ? of(T) - fraction(1, 6) * of(Second) : of(Second);
    for (const auto& [gain, var] : {std::pair(c, 0U), {s, 1U}, {s, 0U}, {c, 1U}})
      locals.push_back({.kind = Step::Product, .arguments = {gain, of(var)}});
    graph.variables = {{"x"}, {"y"}};
    graph.locations = {
        {cfg::Location::Kind::Entry}, {cfg::Location::Kind::Head}, {cfg::Location::Kind::Exit}};
    graph.transitions = {{0, 1, {}, {}, {{0, LinearForm::number(1)}, {1, {}}}},
                         {1, 1, locals, {}, {{0, of(CX) - of(SY)}, {1, of(SX) + of(CY)}}}};
    proof.transitions.resize(2);
    const auto shape = std::make_shared<proof::Shape>(proof::Shape{identity_matrix(2), identity_matrix(2)});
    proof.cones = {{1, {0, 1}, {{}, {}}, shape, LinearForm::number(1)}, {2, {0, 1}, {{}, {}}, shape, {}}};
    proof.cones[0].transitions[0] = {};
    proof.cones[0].transitions[1].variable_gains = {{0, 1, {of(CX) - of(SY), of(SX) + of(CY)}}};
  }

  proof::VariableGain& use() { return proof.cones[0].transitions[1].variable_gains[0]; }
  cfg::Local& local(Var var) { return graph.transitions[1].locals[var - T]; }
  /// In the program and in the proof alike.
  void add_to_x(const LinearForm& form) {
    use().rows[0] = graph.transitions[1].updates[0] = use().rows[0] + form;
  }
};

TEST(VariableGain, BothCheckersAcceptRotations) {
  for (const bool is_polynomial : {false, true}) {
    EXPECT_EQ(Rotation(is_polynomial).refusal(), "");
    EXPECT_TRUE(Rotation(is_polynomial).is_certified());
  }
}

TEST(VariableGain, BothCheckersRefuseEachChange) {
  using R = Rotation;
  // clang-format off
  expect_each_refused<R>({
      {"not diagonally dominant", [](R& r) { r.use().gain = fraction(9999, 10000); }},
      {"radius is too small", [](R& r) { r.use().gain = fraction(10001, 10000); }},
      {"negative", [](R& r) { r.use().gain = -1; }},
      {"not diagonally dominant", [](R& r) { r.local(R::Second).arguments[0].constant = 1; }},
      {"not diagonally dominant", [](R& r) { r.add_to_x(LinearForm::variable(R::SY, 2)); }},
      {"not diagonally dominant", [](R& r) { r = R(true); r.local(R::T).range.high = 2; }},
      {"not diagonally dominant", [](R& r) { r = R(true); r.local(R::Second).exponent = 5; }},
      {"without any of the cone's", [](R& r) { r.add_to_x(LinearForm::variable(R::T)); }},
      {"without any of the cone's", [](R& r) { r.add_to_x(LinearForm::number(1)); }},
      {"no bounded range", [](R& r) { r.use().rows[1] = -r.use().rows[1]; }},
      {"number of rows", [](R& r) { r.use().rows.pop_back(); }},
      {"does not have", [](R& r) { r.use().rows[0] = LinearForm::variable(R::CY + 1); }},
      {"centre is not zero", [](R& r) { r.proof.cones[0].centre[0].constant = fraction(1, 2); }},
      {"does not hold there", [](R& r) { r.use().cone = 1; }},
      {"does not hold there", [](R& r) { r.use().cone = 2; }},
  });
  // clang-format on
}

}  // namespace
}  // namespace ellcone::check
