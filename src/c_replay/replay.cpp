#include "c_replay/replay.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <set>
#include <sstream>
#include <utility>

#include "c_replay/build_plan.hpp"
#include "c_replay/caveats.hpp"
#include "c_replay/functions.hpp"
#include "c_replay/recording.hpp"
#include "c_replay/runtime.hpp"
#include "run/folding.hpp"

namespace ellcone::c {
namespace {

std::string comment_of(const std::string& paragraph) {
  constexpr std::size_t width = 100;
  std::string text;
  std::string line = "//";
  std::istringstream words(paragraph);
  for (std::string word; words >> word; line += " " + word) {
    if (line.size() + word.size() >= width) text += std::exchange(line, "//") + "\n";
  }
  return text + line + "\n";
}

std::string heading(const Translation& translation, const Recording& recording, const ReplayBuild& build,
                    const BuildPlan& plan) {
  const Origin& origin = recording.check.origin;
  std::string text = fmt::format(
      "// The inputs with which the check at {}:{}:{} fails. To build and run the program:\n//\n//   {}\n",
      shell_word(translation.files.at(origin.file).path), origin.position.line, origin.position.column,
      plan.command);
  for (const std::string& caveat : caveats_of(translation, recording, build, plan))
    text += "//\n" + comment_of(caveat);
  return text + "\n";
}

/// The program's macros are on the command line, and any of them may be a name that this file uses.
std::string undefinitions(const std::vector<std::string>& flags) {
  std::string text;
  for (std::size_t k = 0; k < flags.size(); ++k) {
    if (!flags[k].starts_with("-D")) continue;
    std::string name = flags[k] == "-D" && k + 1 < flags.size() ? flags[++k] : flags[k].substr(2);
    name.erase(std::ranges::find_if(name, [](unsigned char c) { return std::isalnum(c) == 0 && c != '_'; }),
               name.end());
    if (!name.empty()) text += "#undef " + name + "\n";
  }
  return text;
}

std::string end_of_range(double end) {
  constexpr double largest_plain = 1e15;
  if (std::isinf(end)) return end > 0 ? "INFINITY" : "-INFINITY";
  return end == std::trunc(end) && std::abs(end) < largest_plain ? fmt::format("{:.0f}", end)
                                                                 : fmt::format("{:a}", end);
}

std::string table_row(const InputStream& stream) {
  constexpr std::size_t values_on_a_line = 4;
  std::string text =
      fmt::format("  {{\"{}\", {}, IN_ORDER(\n",
                  stream.function.empty() ? fmt::format("volatile of {}", stream.bytes) : stream.function,
                  stream.range ? end_of_range(stream.range->first) + ", " + end_of_range(stream.range->second)
                               : "NAN, NAN");
  for (const run::Fold& part : run::fold(stream.values)) {
    text += fmt::format("    REPEAT({}", part.times);
    for (std::size_t k = 0; k < part.pattern.size(); ++k) {
      text += k > 0 && k % values_on_a_line == 0 ? ",\n      " : ", ";
      text += "{" + stream.texts[part.pattern[k]] + "}";
    }
    text += "),\n";
  }
  return text + "  )},\n";
}

std::string table_of(const Recording& recording) {
  std::string text = "\nstatic struct stream streams[] = {\n";
  for (const InputStream& stream : recording.streams) text += table_row(stream);
  return text + "  {NULL, 0, 0, NULL, 0},\n};\n";
}

std::string definitions(const Translation& translation, const Recording& recording) {
  std::set<std::string> functions;
  std::string objects;
  for (const External& external : translation.externals) {
    if (external.bytes == 0) {
      functions.insert(external.name);
    } else {
      // The label keeps the program's name apart from those of this file and of its headers.
      objects += fmt::format("WEAK _Alignas(16) char volatile_{0}[{1}] __asm__(\"{0}\");\n", external.name,
                             external.bytes);
    }
  }
  std::string text;
  if (recording.false_assertions > 0 || std::ranges::any_of(functions, is_assertion_function)) {
    text += fmt::format("\n#define FALSE_ASSERTIONS {}", recording.false_assertions);
    text += runtime::assertions;
  }
  text += "\n";
  for (const std::string& function : functions) text += definition_of(function);
  return text + objects;
}

}  // namespace

std::string write_replay(const Translation& translation, const FileReport& of_translation, std::size_t check,
                         const ReplayBuild& build) {
  const Recording recording = record_inputs(translation, of_translation, check);
  const BuildPlan plan = plan_build(translation, recording, build);
  std::string text = heading(translation, recording, build, plan) + undefinitions(build.flags);
  text += runtime::declarations;
  text += table_of(recording);
  text += runtime::ending;
  text += runtime::inputs;
  text += definitions(translation, recording);
  if (plan.watches_volatiles) text += runtime::volatiles;
  if (plan.checks_shifts) text += runtime::shifts;
  if (recording.check.kind == CheckKind::NullPointer) text += runtime::null_calls;
  if (plan.shows_stack) text += runtime::stack;
  if (!plan.traps.empty()) {
    text += fmt::format(
        "\n__attribute__((constructor)) static void set_traps(void) {{ feenableexcept({}); }}\n", plan.traps);
  }
  return text;
}

}  // namespace ellcone::c
