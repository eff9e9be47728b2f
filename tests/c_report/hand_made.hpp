// Translations written by hand, so that these tests need no Clang.
#pragma once

#include <algorithm>
#include <stdexcept>

#include "c_report/report.hpp"
#include "ellcone/ellcone.hpp"

namespace ellcone::c_report {

class HandMade {
 public:
  HandMade(std::initializer_list<SourceFile> files) { translation.files = files; }

  /// Of the first place where the C has this ASCII text. A `^` in it goes before the operator.
  c::Origin origin(std::string text) const {
    const std::size_t mark = text.find('^');
    if (mark != std::string::npos) text.erase(mark, 1);
    for (std::size_t file = 0; file < translation.files.size(); ++file) {
      const std::string& source = translation.files[file].text;
      const std::size_t start = source.find(text);
      if (start == std::string::npos) continue;
      const auto at = [&](std::size_t offset) {
        const std::string before = source.substr(0, start + offset);
        return Position{static_cast<int>(std::ranges::count(before, '\n') + 1),
                        static_cast<int>(before.size() - before.rfind('\n'))};
      };
      return {file, at(mark == std::string::npos ? 0 : mark), at(0), at(text.size())};
    }
    throw std::logic_error("the C does not have " + text);
  }

  /// A line of the translation, and the C that it stands for, if it has a statement.
  HandMade& line(const std::string& text, const std::string& in_c = "") {
    translation.program += text + "\n";
    ++lines_;
    if (!in_c.empty()) translation.lines.push_back({lines_, origin(in_c)});
    return *this;
  }

  /// The last line's checks of the kind `translated` stand for this one.
  HandMade& checks(CheckKind translated, CheckKind kind, const std::string& in_c) {
    translation.lines.back().checks.push_back({translated, kind, origin(in_c)});
    return *this;
  }

  HandMade& assertion(const std::string& condition, const std::string& in_c) {
    return line("assert(" + condition + ");", in_c).checks(CheckKind::Assertion, CheckKind::Assertion, in_c);
  }

  HandMade& input(const std::string& text, const std::string& in_c,
                  c::InputOrigin::Kind kind = c::InputOrigin::Kind::Call) {
    line(text, in_c).translation.lines.back().input = c::InputOrigin{.kind = kind, .origin = origin(in_c)};
    return *this;
  }

  HandMade& names(std::vector<c::NameOrigin> all) {
    translation.names = std::move(all);
    return *this;
  }

  FileReport report(const Options& options = {}) const {
    return report_on_c(translation, analyze(translation.program, "", options_for_translation(options)))
        .report;
  }

  c::Translation translation;

 private:
  int lines_ = 0;
};

inline std::vector<std::string> names_of(const std::vector<VariableBound>& bounds) {
  std::vector<std::string> names;
  names.reserve(bounds.size());
  for (const VariableBound& bound : bounds) names.push_back(bound.name);
  return names;
}

using Strings = std::vector<std::string>;

/// `step` is inlined twice, and its input is the only one. It fails only on 1, 0 and then 1, 0 again.
inline HandMade two_calls() {
  HandMade made({{"main.c",
                  "int main(void) {\n"
                  "  for (;;) {\n"
                  "    step(&tally, 1); step(&tally, -1);\n"
                  "    assert(tally.sum+1 /* room */ <\n"
                  "           3);\n"
                  "  }\n"
                  "}\n"},
                 {"lib/step.c",
                  "void step(struct tally *t, int sign) {\n"
                  "  t->sum += sign * ellcone_int(0, 1);\n"
                  "}\n"}});
  made.names({{"sum", "tally.sum"}}).line("int32 sum = 0;", "main").line("while (true) {", "for (;;)");
  for (const std::string name : {"a", "b"}) {
    made.input("int " + name + " = randint(0, 1);", "ellcone_int")
        .line((name == "a" ? "sum += " : "sum -= ") + name + ";", "t->sum +=")
        .checks(CheckKind::Overflow, CheckKind::Overflow, "t->sum ^+= sign * ellcone_int(0, 1)");
  }
  made.line("int t = sum + 1;", "assert")
      .assertion("t < 3", "tally.sum+1 /* room */ <\n           3")
      .line("}");
  return made;
}

}  // namespace ellcone::c_report
