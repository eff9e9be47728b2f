#include "c_replay/build_plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "c_replay/functions.hpp"
#include "c_replay/source_text.hpp"

namespace ellcone::c {
namespace {

struct Detector {
  std::string sanitizers;
  std::string traps;
  bool needs_stack = false;
};

bool calls_rounding_to_integer(const Translation& translation) {
  return std::ranges::any_of(translation.externals, [](const External& external) {
    return external.name.find("lround") != std::string::npos ||
           external.name.find("lrint") != std::string::npos;
  });
}

Detector detector_of(const Translation& translation, const CheckOrigin& check) {
  switch (check.kind) {
    case CheckKind::Assertion:
      // Only the standard macro names its own line.
      return {.needs_stack = word_at(translation, check.origin) != "assert"};
    case CheckKind::Division:
      return {"integer-divide-by-zero,float-divide-by-zero"};
    case CheckKind::Modulo:
      return {"integer-divide-by-zero"};
    case CheckKind::Overflow:
      return {"signed-integer-overflow,shift-base", "FE_OVERFLOW"};
    case CheckKind::Shift:
      return {"shift-exponent"};
    case CheckKind::Subscript:
      return {"bounds-strict", "", true};
    case CheckKind::NullPointer:
      return {"null,nonnull-attribute", "", true};
    case CheckKind::Conversion:
      // UBSan sees a cast. The trap is for lround and its kin, and would also stop at a comparison with a
      // NaN.
      return {"float-cast-overflow", calls_rounding_to_integer(translation) ? "FE_INVALID" : ""};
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

/// GCC reads a word that starts with one of these as options.
std::string path_word(const std::string& path) {
  return shell_word(path.starts_with('-') || path.starts_with('@') ? "./" + path : path);
}

std::string sanitize_flag(std::string sanitizers, const std::string& another) {
  if (!another.empty()) sanitizers += (sanitizers.empty() ? "" : ",") + another;
  return sanitizers.empty() ? "" : " -fsanitize=" + sanitizers;
}

/// The importer has Frama-C's header built in, so GCC needs a stand-in.
std::string frama_c_header_command(const Translation& translation, const std::string& folder) {
  std::string prototypes = "typedef __SIZE_TYPE__ size_t;";
  for (const External& external : translation.externals) prototypes += frama_c_prototype(external.name);
  return fmt::format("mkdir -p {} && echo {} >{} && ", shell_word(folder), shell_word(prototypes),
                     shell_word(folder + "/__fc_builtin.h"));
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

  // Without this attribute, GCC compiles the way on from a false assertion.
  const std::string going_on = recording.false_assertions > 0 ? " -D__noreturn__=" : "";
  std::string sources = " -ffp-contract=off";
  if (!detector.sanitizers.empty()) sources += " -fno-sanitize-recover=all";
  if (plan.checks_shifts) sources += " -fsanitize-recover=shift-base";
  for (const std::string& flag : build.flags) sources += " " + shell_word(flag);
  // The analysis checks the assertions in any case.
  if (sources.find("NDEBUG") != std::string::npos) sources += " -UNDEBUG";
  for (const std::string& source : build.sources) sources += " " + path_word(source);

  const bool is_named_c = build.output.ends_with(".c");
  std::string stem = build.output.substr(0, build.output.size() - (is_named_c ? 2 : 0));
  if (!stem.starts_with('/')) stem = "./" + stem;
  if (mentions(translation, "__fc_builtin.h")) {
    plan.command = frama_c_header_command(translation, stem + ".include");
    sources += " -idirafter " + shell_word(stem + ".include");
  }
  if (plan.watches_volatiles) {
    // ThreadSanitizer's calls are compiled in, but its library is not linked. It passes over what is const.
    const bool has_const = mentions(translation, "const volatile") || mentions(translation, "volatile const");
    plan.command += fmt::format("gcc -g -r{} --param tsan-distinguish-volatile=1{}{}{} -o {} && ",
                                sanitize_flag(detector.sanitizers, "thread"), has_const ? " -Dconst=" : "",
                                going_on, sources, shell_word(stem + ".o"));
    sources = " " + shell_word(stem + ".o");
  }
  if (plan.checks_shifts) sources += " -Wl,--wrap=__ubsan_handle_shift_out_of_bounds";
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
