// Analyses a program held in a string, and reads the report.
#include <cmath>
#include <ellcone/ellcone.hpp>
#include <iostream>

int main() {
  const ellcone::FileReport report = ellcone::analyze(R"(
    real x = 0;
    while (true) {
      x = 0.5 * x + rand(-1, 1);
      assert(x <= 2.1);
    })");

  for (const ellcone::Diagnostic& diagnostic : report.diagnostics) {
    std::cerr << "line " << diagnostic.position.line << ": " << diagnostic.message << '\n';
  }
  if (report.status != ellcone::Status::Analysed) return 2;

  for (const ellcone::VariableBound& bound : report.loops.at(0).bounds) {
    std::cout << bound.name << " stays within about [" << bound.low.value_or(-HUGE_VAL) << ", "
              << bound.high.value_or(HUGE_VAL) << "]\n";
  }
  const ellcone::CheckReport& check = report.checks.at(0);
  const bool proved = check.verdict == ellcone::Verdict::Proved;
  std::cout << check.text << (proved ? " is proved\n" : " is not proved\n");
  return proved ? 0 : 1;
}
