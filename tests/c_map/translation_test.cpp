#include "c_map/translation.hpp"

#include <gtest/gtest.h>

#include <stdexcept>

namespace ellcone::c {
namespace {

Translation sample_translation() {
  const Origin origin{1, {2, 3}, {4, 5}, {6, 7}};
  return {"x = rand(0, 1);\n",
          {{"main.c", "int x;\n"}, {"pid.h", ""}},
          {{1,
            origin,
            {{CheckKind::Assertion, CheckKind::Finite, origin}},
            InputOrigin{InputOrigin::Kind::Class, "nondet", true, 32, true, origin}},
           {2, origin}},
          {{"x", "bank[].z[]", {3, 2}, "main"}},
          {{Severity::Warning, {8, 9}, "message", "hint", "code", "pid.h"}}};
}

TEST(Translation, SurvivesJson) {
  const Translation read = translation_from_json(to_json(sample_translation()));
  EXPECT_EQ(to_json(read), to_json(sample_translation()));
  EXPECT_EQ(read.lines.at(0).checks.at(0).kind, CheckKind::Finite);
  EXPECT_EQ(read.lines.at(0).input.value().origin.end.column, 7);
  EXPECT_FALSE(read.lines.at(1).input);
  EXPECT_EQ(read.diagnostics.at(0).file, "pid.h");
}

TEST(Translation, RefusesWhatWasNotWrittenSo) {
  Translation lost_file = sample_translation();
  lost_file.files.pop_back();
  const std::string whole = to_json(sample_translation());
  for (const std::string& text : {std::string(), std::string("[]"), whole.substr(0, 50), to_json(lost_file)})
    EXPECT_THROW(translation_from_json(text), std::runtime_error) << text;
}

}  // namespace
}  // namespace ellcone::c
