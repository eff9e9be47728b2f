// What rounding costs a bound. The verdicts that rest on it are in the programs of api/rounding.
#include "api/programs.hpp"

namespace ellcone::testing {
namespace {

std::pair<double, double> range_at_head(const std::string& text, const std::string& name) {
  return range_of(analysed(text).loops.front().bounds, name);
}

TEST(RoundingCost, DesignedCoefficientsCostUnderATenthOfAPercent) {
  const FileReport report = analysed(read_file(tests_folder / "api/rounding/bf_biquad_df2t.imp"));
  const std::vector<VariableBound>& bounds = report.loops.front().bounds;
  const VariableBound& y = *std::ranges::find(bounds, "y", &VariableBound::name);
  EXPECT_LT(y.high.value(), 1.001 * y.reached_high.value());
}

TEST(RoundingCost, EachOperationIsChargedForItsOwnResult) {
  // The product and the sum are each off by 2^-24 of y, so y <= 1 / (1 - 2 * 2^-24 * 2^20) = 8/7.
  const double high =
      range_at_head("float y = 0; while (true) y = (1 - 1/1048576)*y + rand(0, 1)/1048576;", "y").second;
  EXPECT_GE(high, 1);
  EXPECT_LT(high, 1.15);
}

TEST(RoundingCost, ProportionalErrorsCompound) {
  // Two roundings in each of five million iterations may give e^0.597 = 1.817.
  const double high = range_at_head("float x = 1; for k from 1 to 5000000 x = x/3*3;", "x").second;
  EXPECT_GT(high, 1.81);
  EXPECT_LT(high, 1.89);
}

TEST(RoundingCost, AFloatThatCountsIsExactAndIsStillReportedAsAFloat) {
  const FileReport report = analysed("float x = 0; while (x < 1e7) x += 1;");
  EXPECT_EQ(range_of(report.exit.bounds, "x"), std::pair(1e7, 1e7));
  EXPECT_FALSE(report.exit.bounds.front().integer);
}

}  // namespace
}  // namespace ellcone::testing
