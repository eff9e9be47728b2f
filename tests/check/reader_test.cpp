#include "check/reader.hpp"

#include <gtest/gtest.h>

#include "check/check.hpp"
#include "check/json_reader.hpp"

namespace ellcone::check {
namespace {

/// A certificate for the empty program, with `part` replaced.
std::string certificate(const std::string& part = "", const std::string& replacement = "") {
  std::string text = R"({"format":1,"real_as":"real","loops":[],"exit":{"reachable":true,"bounds":[]},)"
                     R"("checks":[],"ghosts":[],"shapes":[],"steps":[{}],"cones":[],"facts":[]})";
  return text.replace(text.find(part), part.size(), replacement);
}

std::string with_constraint(const std::string& fields) {
  return certificate(R"("facts":[])", R"("facts":[{"location":1,)" + fields + "}]");
}

std::string with_bound(const std::string& number) {
  return with_constraint(R"("form":[],"by_induction":[],"bound":")" + number + '"');
}

std::string with_search(const std::string& branches, const std::string& multipliers = "") {
  return with_constraint(R"("form":[],"bound":"0","by_search":{"variables":[],"branches":[)" + branches +
                         R"(],"multipliers":[)" + multipliers + "]}");
}

TEST(CheckReader, ReadsWhatToTextWrites) {
  for (const Rational& value : {Rational(0), fraction(-1, 3), fraction(1, 8), power(10, 40),
                                Rational(-1.5e-300), fraction(-25, 10), Rational(8), fraction(9, 100)}) {
    EXPECT_EQ(read_certificate(with_bound(to_text(value))).proof.constraints.at(0).bound, value);
  }
}

TEST(CheckReader, AcceptsAnySpacingOrderAndEscapes) {
  const std::string ghost = R"( "ghosts" : [ {"updates":[ ],)"
                            "\r\n\t"
                            R"("name":"a\n\/\u00e9\u20ac\ud835\udc65"} ] )";
  EXPECT_EQ(read_certificate(certificate(R"("ghosts":[])", ghost)).proof.ghosts.at(0).name, "a\n/é€𝑥");
}

TEST(CheckReader, NamesWhatIsMalformed) {
  std::string large_numbers = R"("ghosts":[],"shapes":[{"axes":[],"matrix":[[])";
  for (int k = 0; k < 200; ++k) large_numbers += R"(,[0,"1e999999"])";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "line 1, column 1: expected '{', but the text ends"},
      {std::string(1'000'000, '['), "expected '{'"},
      {certificate("[]", std::string(1'000'000, '[')), "expected '{'"},
      {certificate() + "\n x", "line 2, column 2: more text"},
      {certificate(":1,", ":3,"), "this is format 3"},
      {certificate(":1,", ":0,"), "this is format 0"},
      {certificate(":1,", R"(:1,"lemmas":[],)"), "format 1 has no \"lemmas\""},
      {certificate("[]},", R"([],"invariants":[]},)"), "format 1 has no \"invariants\""},
      {certificate("[]},", R"([["x","1",null]]},)"), "format 1 has no exact bounds"},
      {certificate(R"(1,"real_as":"real","loops":[])",
                   R"(2,"real_as":"real","loops":[{"reachable":true,"bounds":[["x",1,null]]}])"),
       "a bound is an exact number"},
      {with_constraint(R"("form":[],"bound":"0","by_cases":0)"), "format 1 has no \"by_cases\""},
      {with_constraint(R"("form":[],"bound":"0","inherited":0)"), "format 1 has no \"inherited\""},
      {certificate(":1,", R"(:2,"lemmas":[{"lemmas":[]}],)"), "unknown key \"lemmas\""},
      {certificate(":1,", R"(:2,"lemmas":[{"recipe":[{}]}],)"), "exactly one key"},
      {certificate(":1,", R"(:2,"lemmas":[{"recipe":[{"bypass":1,"slice":[]}]}],)"), "exactly one key"},
      {certificate(":1,", R"(:2,"lemmas":[{"recipe":[{"unroll":1}]}],)"), "unknown key \"unroll\""},
      {certificate(":1,", R"(:2,"lemmas":[{"recipe":[{"bypass":-1}]}],)"), "whole number"},
      {certificate(":1,", ":1,\"format\":1,"), "repeated key \"format\""},
      {certificate(R"("format":1,)", ""), "missing key \"format\""},
      {certificate("loops", "\\u001b[2J"), "unknown key \"?[2J\""},
      {certificate("loops", "\\ud800x"), "bad escape"},
      {certificate("loops", "\\ud800\\u0041"), "bad surrogate"},
      {certificate("loops", "a\nb"), "control character"},
      {certificate(":\"real\"", ":\"half\""), "unknown word"},
      {certificate("true", "1"), "true or false"},
      {certificate("[{}]", "[{},]"), "expected '{'"},
      {certificate("[]},", R"([["x",1e999,null]]},)"), "range of a double"},
      {certificate("[]},", R"([["x",NaN,null]]},)"), "range of a double"},
      {certificate(
           R"("cones":[])",
           R"("cones":[{"location":1,"variables":[],"centre":[],"shape":0,"radius":[[],"0"],"steps":[]}])"),
       "shape that is not listed"},
      {certificate(R"("ghosts":[],"shapes":[)", large_numbers + "]}"), "limit on the size"},
      {with_bound("1e999999999"), "limit on the size"},
      {with_bound("1e-99999999999999999999"), "limit on the size"},
      {with_bound(std::string(2'000'000, '7')), "limit on the size"},
      {with_bound("1/00"), "not a decimal"},
      {with_bound("1/-2"), "not a decimal"},
      {with_bound("0x10"), "not a decimal"},
      {with_bound("1 2"), "not a decimal"},
      {with_bound(""), "not a decimal"},
      {with_constraint(R"("form":[],"bound":"0")"), "exactly one reason"},
      {with_constraint(R"("form":[],"bound":"0","by_cone":[0,"1"],"by_induction":[])"), "exactly one reason"},
      {with_constraint(R"("form":[1,"1",1,"1"])"), "must increase"},
      {with_constraint(R"("form":[4294967296,"1"])"), "whole number"},
      {with_constraint(R"("form":[1.5,"1"])"), "whole number"},
      {with_search("1,0,-1"), "whole number"},
      {with_search("0,0"), "expected ','"},
      {with_search("4294967295,0,0,1,0,0"), "too large"},
      {with_search("0,0,0", R"(1,["guard",0,1])"), "branch that is not listed"},
  };
  for (const auto& [text, message] : cases) {
    const Result result = check("", text);
    EXPECT_EQ(result.outcome, Outcome::Malformed) << message;
    EXPECT_NE(result.message.find(message), std::string::npos) << message << ", not " << result.message;
  }
}

TEST(CheckReader, NoPrefixOfACertificateIsOne) {
  const std::string text = with_search("0,0,0", R"(0,["gu\u0061rd",0,1e-3])");
  EXPECT_NO_THROW(read_certificate(text));
  for (std::size_t size = 0; size < text.size(); ++size) {
    EXPECT_THROW(read_certificate(text.substr(0, size)), Malformed) << size;
  }
}

TEST(CheckReader, TellsABadSourceFromABadCertificate) {
  EXPECT_EQ(check("", certificate()).outcome, Outcome::Accepted);
  const Result result = check("\nreal x = ;", certificate());
  EXPECT_EQ(result.outcome, Outcome::BadSource);
  EXPECT_TRUE(result.message.starts_with("line 2, column 10: ")) << result.message;
}

}  // namespace
}  // namespace ellcone::check
