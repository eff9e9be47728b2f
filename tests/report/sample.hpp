// A report with one of everything, made without the analyzer.
#pragma once

#include "ellcone/report.hpp"

namespace ellcone::report {

inline FileReport sample_report() {
  const ConeReport cone{"norm(x, z) <= y",          {"x", "z"}, {{1, 0}, {0, 1}},
                        {"[1, 0]", "[0, 1]"},       {0, 0},     0,
                        {{"y", 0, true, 1, {0, 0}}}};
  const LoopReport loop{.position = {2, 1},
                        .text = "for y from 0 to inf",
                        .counter = "y",
                        .cones = {cone},
                        .relations = {"k == 3*y"},
                        .bounds = {{"f", -14.83712345, 14.83712345, -14.83699999, 14.83699999},
                                   {.name = "x", .low_formula = "-y", .high_formula = "1 + 1.1*y"},
                                   {.name = "w", .reason = "no common Lyapunov shape"},
                                   {.name = "y", .low = 0}},
                        .runs = {{"highest x", true, {0, 1}, {{0, 0, 0, 0}, {1, 1, 1, 1}}}}};
  const Counterexample run{2, {{{6, 7}, {"1", "-1/3"}}}, {{"x", 1.5}}};
  return {.path = "loop.imp",
          .source = "real x = 0;\n",
          .arithmetic = "exact reals",
          .loops = {loop},
          .exit = {true, {{"f", 1, 2}}},
          .checks = {{CheckKind::Assertion, {3, 3}, {3, 20}, "f <= 15", Verdict::Proved},
                     {CheckKind::Division, {4, 9}, {4, 12}, "1 / w", Verdict::Unknown, "w has no bound"},
                     {CheckKind::Assertion, {5, 3}, {5, 17}, "x < 1", Verdict::Violated, "", run}},
          .trace = {{TraceStep::Kind::Widened, 0, 0, "The slope grows.", "it holds the image", cone}},
          .statistics = {
              .seconds = {{"parse", 0.002}}, .lmis_certified = 7, .passes = {{"support", 3, 2, 0.25}}}};
}

}  // namespace ellcone::report
