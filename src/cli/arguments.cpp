#include "cli/arguments.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <charconv>
#include <filesystem>
#include <limits>

#include "cli/input.hpp"
#include "ellcone/ellcone.hpp"
#include "report/names.hpp"

namespace ellcone::cli {
namespace {

constexpr auto format_names = std::to_array<std::string_view>({"text", "json", "sarif", "junit", "html"});
constexpr auto target_names = std::to_array<std::string_view>({"host", "arm", "avr"});
constexpr auto colour_names = std::to_array<std::string_view>({"auto", "always", "never"});
constexpr const char* c_group = "Options for C";

/// `store` says whether it accepts the word; `expected` completes "expected ...".
CLI::Option* add_value(CLI::App& app, const std::string& name, const std::string& type,
                       const std::string& help, const std::string& expected,
                       const std::function<bool(const std::string&)>& store) {
  const auto read = [=](const CLI::results_t& words) {
    if (store(words.back())) return true;
    throw CLI::ValidationError(name.substr(name.rfind("--")),
                               "expected " + expected + ", not '" + words.back() + "'");
  };
  return app.add_option(name, read, help)->type_name(type)->take_last();
}

template <typename Enum, std::size_t Count>
CLI::Option* add_choice(CLI::App& app, const std::string& name, Enum& value,
                        const std::array<std::string_view, Count>& names, const std::string& help) {
  const std::string all = CLI::detail::join(names, "|");
  return add_value(app, name, all, help, all, [&value, names](const std::string& word) {
    const auto found = std::ranges::find(names, word);
    if (found != names.end()) value = static_cast<Enum>(found - names.begin());
    return found != names.end();
  });
}

/// Unlike CLI11's conversions, this refuses NaN, octal and a negative number for an unsigned type.
template <typename Number>
bool read_number(std::string_view word, Number& value, Number least,
                 Number most = std::numeric_limits<Number>::max()) {
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  return error == std::errc{} && end == word.data() + word.size() && value >= least && value <= most;
}

template <typename Whole>
CLI::Option* add_count(CLI::App& app, const std::string& name, Whole& value, Whole least,
                       const std::string& help) {
  return add_value(app, name, "N", help, "a whole number from " + std::to_string(least),
                   [&value, least](const std::string& word) { return read_number(word, value, least); });
}

CLI::Option* add_file(CLI::App& app, const std::string& name, std::string& path, const std::string& help) {
  return add_value(app, name, "FILE", help, "a file name",
                   [&path](const std::string& word) { return !(path = word).empty(); });
}

void add_skip(CLI::App& app, std::vector<std::string>& skipped) {
  const auto read = [&skipped](const CLI::results_t& words) {
    const std::vector<std::string> known = pass_names();
    for (const std::string& word : words) {
      if (std::ranges::find(known, word) != known.end()) continue;
      throw CLI::ValidationError(
          "--skip", "there is no pass '" + word + "'; the passes are " + CLI::detail::join(known, ", "));
    }
    skipped = words;
    return true;
  };
  app.add_option("--skip", read, "Leave out a pass of the engine, as --stats names it; may be repeated")
      ->type_name("PASS")
      ->delimiter(',')
      ->take_all();
}

/// Each use takes one value, so that a path may follow.
void add_list(CLI::App& app, const std::string& name, const std::string& type,
              std::vector<std::string>& values, const std::string& help) {
  const auto read = [&values, name](const CLI::results_t& words) {
    if (std::ranges::find(words, "") != words.end())
      throw CLI::ValidationError(name, "expected a value, not ''");
    values = words;
    return true;
  };
  app.add_option(name, read, help)->type_name(type)->take_all()->group(c_group);
}

void add_project(CLI::App& app, Project& project) {
  add_list(app, "-I", "DIR", project.includes, "Look for headers here; may be repeated");
  add_list(app, "-D", "NAME[=VALUE]", project.defines, "Define a macro; may be repeated");
  add_list(app, "--with", "FILE.c", project.sources, "A further source of the program; may be repeated");
  const std::string targets = CLI::detail::join(target_names, "|");
  add_value(app, "--target", targets, "Whose sizes the types have (default: host)", targets,
            [&project](const std::string& word) {
              project.target = word;
              return std::ranges::find(target_names, word) != target_names.end();
            })
      ->group(c_group);
  add_file(app, "--compile-commands", project.compile_commands,
           "Take each source's flags from this compile_commands.json")
      ->group(c_group);
}

bool read_place(std::string_view word, CheckPlace& place) {
  std::vector<int> numbers;
  while (numbers.size() < 2) {
    const std::size_t start = word.rfind(':') + 1;
    int number = 0;
    if (!read_number(word.substr(start), number, 1)) break;
    numbers.insert(numbers.begin(), number);
    word = word.substr(0, start == 0 ? 0 : start - 1);
  }
  if (numbers.empty()) return false;
  place = {std::string(word), {numbers.front(), numbers.size() == 2 ? numbers.back() : 0}};
  return true;
}

CLI::Option* add_check(CLI::App& app, CheckPlace& place, const std::string& help) {
  return add_value(app, "--check", "[FILE:]LINE[:COLUMN]", help, "a place such as 12, 12:5 or pid.c:12:5",
                   [&place](const std::string& word) { return read_place(word, place); });
}

void add_shared(CLI::App& app, Arguments& arguments) {
  add_file(app, "-o,--output", arguments.output,
           "Write here, whole or not at all, instead of standard output");
  if (arguments.command != Command::Import) {
    add_choice(app, "--real-as", arguments.options.real_as, report::names(Arithmetic{}),
               "Read each `real` of a .imp file as this type");
  }
  add_choice(app, "--color", arguments.colour, colour_names,
             "Default: on a terminal, unless NO_COLOR is set");
  add_project(app, arguments.project);
}

void describe_analyze(CLI::App& app, Arguments& arguments) {
  Options& options = arguments.options;
  app.name("ellcone [analyze]");
  app.description("Proves bounds and assertions for the loops of C and .imp programs.");
  app.set_version_flag("--version", "ellcone " ELLCONE_VERSION, "Print the version and exit");
  app.add_option("PATH", arguments.paths,
                 ".c or .imp files, folders (every .imp below them), or - for standard input")
      ->type_name("")
      ->required();
  add_choice(app, "--format", arguments.format, format_names, "The kind of report (default: text)");
  add_shared(app, arguments);
  add_choice(app, "--method", options.method, report::names(Method{}),
             "Every pass of the engine (default), or the paper's algorithm alone");
  add_skip(app, options.skipped_passes);
  add_value(app, "--effort", "X", "Scale the search for tight bounds and runs (default: 1; 0 turns it off)",
            "a number from 0 to 10000",
            [&](const std::string& word) { return read_number(word, options.effort, 0.0, 1e4); });
  add_value(app, "--timeout", "SECONDS", "For each file: stop, and report what is proved so far",
            "seconds, from 0 to 1000000", [&](const std::string& word) {
              return read_number(word, options.timeout_seconds.emplace(), 0.0, 1e6);
            });
  add_file(app, "--certificate", arguments.certificate, "Write one file's certificate, for ellcone-check");
  CLI::Option* counterexample = add_file(app, "--counterexample", arguments.counterexample,
                                         "Write a counterexample as a C file, to build with the source")
                                    ->group(c_group);
  add_check(app, arguments.check, "The check whose counterexample to write (default: the first violated)")
      ->needs(counterexample)
      ->group(c_group);
  CLI::Option* baseline =
      add_file(app, "--baseline", arguments.baseline, "Exit 1 only on a regression from this JSON report");
  add_value(app, "--tolerance", "X", "How far a bound may widen: 0.05 or 5% (default: 1%)",
            "a fraction such as 0.05, or 5%",
            [&](std::string_view word) {
              const bool percent = word.ends_with('%');
              word.remove_suffix(percent ? 1 : 0);
              if (!read_number(word, arguments.tolerance, 0.0)) return false;
              arguments.tolerance /= percent ? 100 : 1;
              return true;
            })
      ->needs(baseline);
  app.add_flag("--strict", arguments.strict, "Exit 2 if there is a warning");
  add_count<std::size_t>(app, "-j,--jobs", arguments.jobs, 1,
                         "Files to analyse at once (default: the cores)");
  app.add_flag("--trace", options.trace, "Show each step towards each loop's invariant");
  app.add_flag("--stats", arguments.statistics, "Show times, counts of LMIs, and what each pass did");
  app.add_flag("-v,--verbose", arguments.verbose, "Show every check, variable, matrix and choice in full");
  app.footer(
      "Other commands, each with its own --help:\n"
      "  ellcone run FILE       Execute a program or replay a counterexample, and write its states as CSV\n"
      "  ellcone cfg FILE       Write a program's control-flow graph for Graphviz\n"
      "  ellcone import FILE.c  Write the .imp program that a C file is analysed as\n\n"
      "Exit: 0 all proved or unreachable, 1 some check unknown or violated, 2 bad input or usage\n"
      "      (with --strict, also a warning), 3 a fault of the analyzer.");
}

void describe_tool(CLI::App& app, Arguments& arguments, const std::string& name, const std::string& help) {
  app.name("ellcone " + name);
  app.description(help);
  const auto store = [&](const CLI::results_t& words) { return !(arguments.paths = words).empty(); };
  app.add_option("FILE", store,
                 arguments.command == Command::Import ? "A C file" : "A program, or - for standard input")
      ->required();
  add_shared(app, arguments);
}

void describe_run(CLI::App& app, Arguments& arguments) {
  describe_tool(app, arguments, "run", "Executes a program, and writes its states as CSV.");
  CLI::Option* seed =
      add_count<std::uint64_t>(app, "--seed", arguments.seed, 0, "Seeds the choices (default: 1)");
  CLI::Option* steps = add_count<std::size_t>(app, "--steps", arguments.steps, 0,
                                              "The most visits to loop heads (default: 100)");
  CLI::Option* replay = add_file(app, "--replay", arguments.replay,
                                 "Replay a counterexample of this JSON report; - is standard input")
                            ->excludes(seed)
                            ->excludes(steps);
  CLI::Option* line = add_count(app, "--line", arguments.check.position.line, 1,
                                "The line of the check to replay (default: the first violated)")
                          ->needs(replay);
  add_count(app, "--column", arguments.check.position.column, 1, "Its column, if the line has several")
      ->needs(line);
  add_check(app, arguments.check, "Its place in one word, with the file if a C program has several")
      ->needs(replay)
      ->excludes(line);
  app.footer("Exit: 0 no check failed on this run, 1 one did, 2 bad input or usage, 3 a fault.");
}

/// A usage error must come in the format asked for, wherever parsing stopped.
Format requested_format(const std::vector<std::string>& words) {
  Format format = Format::Text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string word =
        words[i] == "--format" && i + 1 < words.size() ? "--format=" + words[i + 1] : words[i];
    for (std::size_t k = 0; k < format_names.size(); ++k) {
      if (word == "--format=" + std::string(format_names[k])) format = static_cast<Format>(k);
    }
  }
  return format;
}

}  // namespace

Arguments parse_arguments(std::vector<std::string> words) {
  Arguments arguments;
  CLI::App app;
  app.get_formatter()->column_width(26);
  const std::string first = words.empty() ? "" : words.front();
  // The first release read `import` as a path, and with no C file after it, it still is one.
  std::error_code ignored;
  const bool imports =
      first == "import" && (std::ranges::any_of(words, is_c) || !std::filesystem::exists(first, ignored));
  if (first == "analyze" || first == "cfg" || first == "run" || imports) words.erase(words.begin());
  if (first == "cfg") {
    arguments.command = Command::Cfg;
    describe_tool(app, arguments, "cfg", "Writes a program's control-flow graph for Graphviz.");
  } else if (first == "run") {
    arguments.command = Command::Run;
    describe_run(app, arguments);
  } else if (imports) {
    arguments.command = Command::Import;
    describe_tool(app, arguments, "import",
                  "Translates a C program, and writes the .imp program that ellcone analyses.");
  } else {
    describe_analyze(app, arguments);
  }
  try {
    app.parse(std::vector(words.rbegin(), words.rend()));
  } catch (const CLI::CallForVersion& version) {
    arguments.help = std::string(version.what()) + "\n";
  } catch (const CLI::CallForHelp&) {
    arguments.help = app.help();
  } catch (const CLI::ParseError& error) {
    arguments.error = error.what();
    arguments.format = requested_format(words);
  }
  return arguments;
}

}  // namespace ellcone::cli
