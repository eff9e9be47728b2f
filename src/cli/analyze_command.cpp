#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <stdexcept>
#include <system_error>

#include "cli/batch.hpp"
#include "cli/c_analysis.hpp"
#include "cli/commands.hpp"
#include "cli/importer.hpp"
#include "cli/output.hpp"
#include "cli/replay.hpp"
#include "cli/restart.hpp"
#include "ellcone/ellcone.hpp"
#include "html/page.hpp"
#include "report/baseline.hpp"
#include "report/decimal.hpp"
#include "report/escape.hpp"
#include "report/names.hpp"

namespace ellcone::cli {
namespace {

using report::Document;
using report::ExitCode;

Pool pool_for(const Arguments& arguments) {
  Pool pool{.jobs = arguments.jobs > 0 ? arguments.jobs : available_cores(),
            .progress = is_terminal(STDERR_FILENO)};
  // The analysis stops itself at the timeout, and then needs some time to certify what it has.
  if (const auto timeout = arguments.options.timeout_seconds) pool.seconds = 1.25 * *timeout + 1;
  return pool;
}

/// A timeout and a progress line need a process that watches, and a restart has to read its files again.
bool needs_workers(const Arguments& arguments, const std::vector<Input>& inputs, const Pool& pool) {
  const auto can_be_read_again = [](const std::string& path) {
    std::error_code ignored;
    return path.empty() || (path != "-" && std::filesystem::is_regular_file(path, ignored));
  };
  return inputs.size() != 1 || !inputs.front().error.empty() || pool.seconds || pool.progress ||
         has_restarted() || !std::ranges::all_of(arguments.paths, can_be_read_again) ||
         !can_be_read_again(arguments.baseline);
}

FileReport analyse_here(const Input& input, const Analysis& analysis) {
  restart_on_failure();
  FileReport report = analysis(input);
  stop_restarting();
  return report;
}

Options options_for(const Arguments& arguments) {
  Options options = arguments.options;
  options.certificate = !arguments.certificate.empty();
  options.samples = arguments.format == Format::Html;
  options.trace = options.trace || options.samples;
  return options;
}

void write_certificate(const std::string& path, const FileReport& file) {
  if (!file.certificate.empty()) {
    write_output(path, file.certificate);
  } else if (file.status == Status::Analysed) {
    write_to_stderr("ellcone: warning: nothing was certified, so no certificate was written\n");
  }
}

void write_counterexample(const Arguments& arguments, const FileReport& file) {
  if (!file.counterexample_source.empty()) {
    write_output(arguments.counterexample, file.counterexample_source);
  } else if (file.status == Status::Analysed) {
    const bool was_found = find_violated(file, arguments.check).has_value();
    const std::string cause =
        arguments.check.position.line == 0 ? "no check is violated, so " : "no check is violated there, so ";
    write_to_stderr("ellcone: warning: " + (was_found ? "" : cause) + "no counterexample was written\n");
  }
}

void check_outputs(const Arguments& arguments, const std::vector<Input>& inputs) {
  for (const Input& input : inputs) {
    for (const std::string& output : {arguments.output, arguments.certificate, arguments.counterexample})
      refuse_to_overwrite(output, input.path);
  }
  if (!arguments.certificate.empty() && inputs.size() != 1)
    throw std::runtime_error("--certificate takes one program");
  if (arguments.certificate == arguments.output) {
    throw std::runtime_error("the certificate and the report need a place each: use -o for the report");
  }
  if (arguments.counterexample.empty()) return;
  if (inputs.size() != 1 || !is_c(inputs.front().path))
    throw std::runtime_error("--counterexample takes one C program");
  if (arguments.counterexample == arguments.output || arguments.counterexample == arguments.certificate)
    throw std::runtime_error("the counterexample needs a place of its own");
}

std::vector<FileReport> analyse_all(const Arguments& arguments, const std::vector<Input>& inputs) {
  const Options options = options_for(arguments);
  const auto with = [&](const Analyser& analyser) -> Analysis {
    return [&, analyser](const Input& input) {
      return is_c(input.path) ? analyse_c(input.path, arguments, options, analyser)
                              : analyser(input, options);
    };
  };
  const Analysis analysis =
      with([](const Input& input, const Options& own) { return analyze(input.bytes, input.path, own); });
  const Analysis outliner =
      with([](const Input& input, const Options& own) { return outline(input, own.real_as); });
  std::vector<FileReport> files;
  if (const Pool pool = pool_for(arguments); needs_workers(arguments, inputs, pool)) {
    files = analyse_batch(inputs, analysis, options.real_as, pool, outliner);
  } else {
    files.push_back(analyse_here(inputs.front(), analysis));
  }
  // The report of a file that was unreadable, crashed or overran does not come from the analysis.
  for (FileReport& file : files) {
    file.method = options.method;
    if (!is_c(file.path)) continue;
    file.language = Language::C;
    file.real_as = Arithmetic::Real;
    // Only the translator knows a program's headers.
    for (const std::string& output : {arguments.output, arguments.certificate})
      refuse_to_overwrite_project(output, arguments.project, file);
    if (!file.counterexample_source.empty())
      refuse_to_overwrite_project(arguments.counterexample, arguments.project, file, true);
  }
  return files;
}

/// Throws std::runtime_error for what is wrong with the invocation rather than with one file.
void analyse(const Arguments& arguments, Document& document) {
  std::optional<std::vector<FileReport>> baseline;
  if (!arguments.baseline.empty()) baseline = read_report(arguments.baseline);
  const std::vector<Input> inputs = read_programs(arguments.paths);
  check_outputs(arguments, inputs);
  document.files = analyse_all(arguments, inputs);
  if (baseline) document.changes = report::compare(*baseline, document.files, arguments.tolerance);
  if (!arguments.certificate.empty()) write_certificate(arguments.certificate, document.files.front());
  if (!arguments.counterexample.empty()) write_counterexample(arguments, document.files.front());
}

std::string project_options(const Project& project) {
  std::string words;
  for (const std::string& word : project_words(project)) words += " " + report::shell_word(word);
  return words;
}

std::string search_options(const Options& options) {
  std::string words;
  if (options.real_as != Arithmetic::Real)
    words += " --real-as " + std::string(report::name_of(options.real_as));
  if (options.method != Method::Refined) words += " --method " + std::string(report::name_of(options.method));
  for (const std::string& pass : options.skipped_passes) words += " --skip " + pass;
  if (options.effort != Options{}.effort) words += " --effort " + report::shortest(options.effort);
  return words;
}

std::string render(const Document& document, const Arguments& arguments, bool to_stdout) {
  const report::Style style{.colour = use_colour(arguments.colour, to_stdout ? STDOUT_FILENO : -1),
                            .verbose = arguments.verbose,
                            .statistics = arguments.statistics,
                            .errors = !to_stdout,
                            .search_options = search_options(arguments.options),
                            .project_options = project_options(arguments.project)};
  switch (arguments.format) {
    case Format::Json:
      return report::to_json(document, style);
    case Format::Sarif:
      return report::to_sarif(document);
    case Format::Junit:
      return report::to_junit(document);
    case Format::Html:
      return document.files.empty() ? "" : html::render(document.files, arguments.verbose);
    case Format::Text:
      break;
  }
  return report::to_text(document, style);
}

}  // namespace

void show_errors(const Document& document, const Arguments& arguments) {
  write_to_stderr(report::errors_text(document, {.colour = use_colour(arguments.colour, STDERR_FILENO)}));
}

ExitCode analyze_command(const Arguments& arguments) {
  Document document{.strict = arguments.strict};
  try {
    if (arguments.error.empty()) {
      analyse(arguments, document);
    } else {
      document.errors.push_back({.message = arguments.error, .hint = "see ellcone --help"});
    }
  } catch (const std::runtime_error& error) {
    document.errors.push_back({.message = error.what()});
  }
  show_errors(document, arguments);
  // An invocation that analysed nothing leaves an earlier report in place.
  const std::string output = document.files.empty() ? "-" : arguments.output;
  const bool to_stdout = output == "-" || output == "/dev/stdout";
  try {
    write_output(output, render(document, arguments, to_stdout));
  } catch (const std::runtime_error& error) {
    show_errors({.errors = {{.message = error.what()}}}, arguments);
    return std::max(ExitCode::BadInput, report::exit_code(document));
  }
  // Whatever decides the exit code is shown to a reader who does not see the text report.
  const bool text_is_shown = to_stdout && arguments.format == Format::Text;
  const report::Style style{.colour = use_colour(arguments.colour, STDERR_FILENO)};
  if (!text_is_shown && arguments.strict) write_to_stderr(report::warnings_text(document, style));
  if (!to_stdout) write_to_stderr(report::summary_text(document));
  if (!text_is_shown) write_to_stderr(report::changes_text(document, style));
  return report::exit_code(document);
}

}  // namespace ellcone::cli
