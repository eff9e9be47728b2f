#include "c_replay/build_plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "c_replay/source_text.hpp"

namespace ellcone::c {
namespace {

struct Detector {
  std::string sanitizers;
  std::string traps;
  bool needs_stack = false;
};

Detector detector_of(const Translation& translation, const CheckOrigin& check) {
  switch (check.kind) {
    case CheckKind::Assertion:
      // Only the standard macro names its own line.
      return {.needs_stack = word_at(translation, check.origin) != "assert"};
    case CheckKind::Division:
      return {"integer-divide-by-zero,float-divide-by-zero"};
    case CheckKind::Modulo:
      return {"integer-divide-by-zero", "FE_INVALID"};
    case CheckKind::Overflow:
      return {"signed-integer-overflow,shift-base", "FE_OVERFLOW"};
    case CheckKind::Shift:
      return {"shift-exponent"};
    case CheckKind::Subscript:
      return {"bounds-strict", "", true};
    case CheckKind::NullPointer:
      return {"null", "", true};
    case CheckKind::Conversion:
      return {"float-cast-overflow", "FE_INVALID"};
    case CheckKind::SquareRoot:
    case CheckKind::Logarithm:
    case CheckKind::Tangent:
    case CheckKind::Domain:
      return {"", "FE_INVALID | FE_DIVBYZERO"};
    case CheckKind::Uninitialised:
    case CheckKind::Finite:
      break;
  }
  return {};
}

std::vector<std::string> caveats_of(const Translation& translation, const Recording& recording,
                                    const ReplayBuild& build, const BuildPlan& plan) {
  std::vector<std::string> caveats;
  const CheckKind kind = recording.check.kind;
  if (kind == CheckKind::Uninitialised) {
    caveats.emplace_back(
        "GCC cannot make a read of an uninitialised variable fail, so the command runs Valgrind. That "
        "reports\n"
        "the value only where it decides a branch, which may be on a later line or nowhere.");
  }
  if (kind == CheckKind::Finite)
    caveats.emplace_back(
        "C computes with an infinity or a NaN, so the program comes to that line but does not fail.");
  if (is_annotation(translation, recording.check.origin)) {
    caveats.emplace_back(
        "To GCC an ACSL assertion is a comment, so the program comes to that line but does not fail. Write "
        "it\n"
        "as assert() to see it fail.");
  }
  if (kind == CheckKind::Subscript) {
    caveats.emplace_back(
        plan.watches_volatiles
            ? "GCC cannot watch both volatiles and pointers, so only an index into a named array fails."
            : "An access through a pointer fails only if it lands between objects, and not in another one or "
              "in\n"
              "another member of the same struct.");
  }
  if (recording.reads_volatiles()) {
    caveats.emplace_back(
        "A volatile gets its value just before it is read. GCC gives no such chance for a local variable, a\n"
        "bit-field or a whole struct, and Linux maps no device in the first 64 KiB of memory.");
  }
  if (recording.has_bit_field)
    caveats.emplace_back("This run reads a volatile bit-field, so the compiled program may go another way.");
  if (recording.has_nan && plan.traps.starts_with("FE_INVALID"))
    caveats.emplace_back(
        "An input is a NaN, and a comparison with it may stop the program on an earlier line.");
  if (recording.false_assertions > 0) {
    caveats.push_back(
        fmt::format("The run goes on past {} false assertion{} first. Any other build stops at the first, "
                    "and so does an\n"
                    "assertion function of the program's own that calls abort().",
                    recording.false_assertions, recording.false_assertions == 1 ? "" : "s"));
  }
  if (build.target != "host") {
    caveats.push_back(
        "The analysis was for --target " + shell_word(build.target) +
        ", and this command builds for the host. A failure that\n"
        "depends on the sizes of types, or on the sign of char, needs the target's own compiler.");
  }
  return caveats;
}

/// GCC reads a word that starts with one of these as options.
std::string path_word(const std::string& path) {
  return shell_word(path.starts_with('-') || path.starts_with('@') ? "./" + path : path);
}

std::string sanitize_flag(std::string sanitizers, const std::string& another) {
  if (!another.empty()) sanitizers += (sanitizers.empty() ? "" : ",") + another;
  return sanitizers.empty() ? "" : " -fsanitize=" + sanitizers;
}

}  // namespace

std::string shell_word(const std::string& text) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("_-+=/.,:").find(static_cast<char>(c)) != std::string::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return text;
  std::string word = "'";
  for (const char c : text) {
    if (c == '\'') {
      word += R"('\'')";
    } else if (std::iscntrl(static_cast<unsigned char>(c)) != 0) {
      word += fmt::format(R"('$'\x{:02x}'')", static_cast<int>(c));
    } else {
      word += c;
    }
  }
  return word + "'";
}

BuildPlan plan_build(const Translation& translation, const Recording& recording, const ReplayBuild& build) {
  const Detector detector = detector_of(translation, recording.check);
  BuildPlan plan{.traps = detector.traps,
                 .shows_stack = detector.needs_stack || !detector.traps.empty(),
                 .watches_volatiles = recording.reads_volatiles() || translation.uses_devices,
                 .checks_shifts = recording.check.kind == CheckKind::Overflow};
  plan.caveats = caveats_of(translation, recording, build, plan);

  // Without this attribute, GCC compiles the way on from a false assertion.
  const std::string going_on = recording.false_assertions > 0 ? " -D__noreturn__=" : "";
  std::string sources = " -ffp-contract=off";
  if (!detector.sanitizers.empty()) sources += " -fno-sanitize-recover=all";
  if (plan.checks_shifts) sources += " -fsanitize-recover=shift-base";
  for (const std::string& flag : build.flags) sources += " " + shell_word(flag);
  for (const std::string& source : build.sources) sources += " " + path_word(source);

  const bool is_named_c = build.output.ends_with(".c");
  std::string stem = build.output.substr(0, build.output.size() - (is_named_c ? 2 : 0));
  if (!stem.starts_with('/')) stem = "./" + stem;
  if (plan.watches_volatiles) {
    // ThreadSanitizer's calls are compiled in, but its library is not linked. It passes over what is const.
    const bool has_const = mentions(translation, "const volatile") || mentions(translation, "volatile const");
    plan.command = fmt::format("gcc -g -r{} --param tsan-distinguish-volatile=1{}{}{} -o {} && ",
                               sanitize_flag(detector.sanitizers, "thread"), has_const ? " -Dconst=" : "",
                               going_on, sources, shell_word(stem + ".o"));
    sources = " " + shell_word(stem + ".o");
  }
  // What main cannot reach may call functions that no file defines.
  plan.command += fmt::format(
      "gcc -g{}{}{}{} {} -lm -no-pie -Wl,--unresolved-symbols=ignore-in-object-files -o {} && {}{}",
      sanitize_flag(detector.sanitizers, plan.shows_stack ? "address" : ""), going_on, sources,
      is_named_c ? "" : " -x c", path_word(build.output), shell_word(stem + ".out"),
      recording.check.kind == CheckKind::Uninitialised ? "valgrind -q --error-exitcode=1 " : "",
      shell_word(stem + ".out"));
  return plan;
}

}  // namespace ellcone::c
