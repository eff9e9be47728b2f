// The program `ellcone-import`, which `ellcone` starts for a C file. It is apart so that only it needs Clang.
#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <span>
#include <stdexcept>

#include "c_import/large_stack.hpp"
#include "c_lowering/translate.hpp"
#include "c_reader/reader.hpp"
#include "c_tree/externals.hpp"
#include "c_tree/structure.hpp"

namespace ellcone::c {
namespace {

constexpr int bad_input = 2;
constexpr int fault = 3;

constexpr const char* usage =
    "usage: ellcone-import [--map] [-I DIR]... [-D NAME[=VALUE]]... [--with FILE.c]...\n"
    "         [--target host|arm|avr] [--compile-commands PATH] [-o OUT] [--] FILE.c\n"
    "Translates C to .imp. It is started by `ellcone FILE.c` and by `ellcone import FILE.c`.\n";

/// In the order of Target.
constexpr std::array target_names{"host", "arm", "avr"};

struct Request {
  Project project;
  bool wants_map = false;
  bool wants_help = false;
  std::string output;
};

void set_option(const std::string& flag, const std::string& value, Request& request) {
  if (value.empty()) throw std::invalid_argument(flag + " needs a value");
  if (flag == "-I") request.project.include_folders.push_back(value);
  if (flag == "-D") request.project.definitions.push_back(value);
  if (flag == "-o") request.output = value;
  if (flag == "--with") request.project.with.push_back(value);
  if (flag == "--compile-commands") request.project.compile_commands = value;
  if (flag != "--target") return;
  const auto* const name = std::ranges::find(target_names, value);
  if (name == target_names.end()) throw std::invalid_argument("--target must be host, arm or avr");
  request.project.target = static_cast<Target>(name - target_names.begin());
}

/// Throws std::invalid_argument.
Request parse_arguments(std::span<char*> words) {
  Request request;
  std::vector<std::string> files;
  bool has_flags = true;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string word = words[i];
    const bool is_long = word.starts_with("--");
    const std::string flag = word.substr(0, is_long ? word.find('=') : 2);
    if (!has_flags || !word.starts_with('-')) {
      files.push_back(word);
    } else if (word == "--") {
      has_flags = false;
    } else if (word == "--map") {
      request.wants_map = true;
    } else if (word == "--help" || word == "-h") {
      return {.wants_help = true};
    } else if (flag != "-I" && flag != "-D" && flag != "-o" && flag != "--with" && flag != "--target" &&
               flag != "--compile-commands") {
      throw std::invalid_argument("unknown option " + word);
    } else if (word != flag) {
      set_option(flag, word.substr(flag.size() + (is_long ? 1 : 0)), request);
    } else {
      set_option(flag, ++i < words.size() ? words[i] : "", request);
    }
  }
  if (files.size() != 1) throw std::invalid_argument("name one C file, and any others with --with");
  if (request.output.ends_with(".c") || request.output.ends_with(".h"))
    throw std::invalid_argument("-o names a C file, which the translation would replace");
  request.project.file = files[0];
  return request;
}

Translation translate_project(const Project& project) {
  Reading reading = read(project);
  Translation translation;
  try {
    if (reading.program.main != nullptr) {
      structure_jumps(reading.program);
      translation = translate(reading.program);
      note_externals(reading.program, translation);
    }
  } catch (const Refusal& refusal) {
    reading.diagnostics.push_back(to_diagnostic(refusal, reading.program.files));
  }
  translation.diagnostics.insert(translation.diagnostics.begin(), reading.diagnostics.begin(),
                                 reading.diagnostics.end());
  translation.flags = reading.flags;
  translation.target = target_names.at(static_cast<std::size_t>(reading.target));
  // The translator keeps the text only of the files that it uses, but a diagnostic quotes its line.
  translation.files.resize(reading.program.files.size());
  for (std::size_t i = 0; i < translation.files.size(); ++i) {
    const SourceFile& file = reading.program.files[i];
    translation.files[i].path = file.path;
    for (const Diagnostic& diagnostic : translation.diagnostics) {
      if (i == 0 || diagnostic.file == file.path) translation.files[i] = file;
    }
  }
  return translation;
}

/// Gives whether any is an error.
bool print_diagnostics(const Translation& translation) {
  bool has_error = false;
  for (const Diagnostic& diagnostic : translation.diagnostics) {
    std::cerr << (diagnostic.file.empty() ? translation.files.at(0).path : diagnostic.file);
    if (diagnostic.position.line > 0)
      std::cerr << ':' << diagnostic.position.line << ':' << diagnostic.position.column;
    const char* severity = diagnostic.severity == Severity::Warning ? "warning" : "note";
    if (diagnostic.severity == Severity::Error) {
      severity = "error";
      has_error = true;
    }
    std::cerr << ": " << severity << ": " << diagnostic.message << '\n';
    if (!diagnostic.hint.empty()) std::cerr << "  hint: " << diagnostic.hint << '\n';
  }
  return has_error;
}

/// A file appears whole or not at all.
bool write_output(const std::string& text, const std::string& path) {
  if (path.empty() || path == "-") return static_cast<bool>(std::cout << text << std::flush);
  std::error_code ignored;
  const std::filesystem::file_status there = std::filesystem::symlink_status(path, ignored);
  // A link, a device or a pipe is written to, and not replaced.
  if (exists(there) && !is_regular_file(there))
    return static_cast<bool>(std::ofstream(path) << text << std::flush);
  const std::string draft = path + ".part";
  std::ofstream file(draft, std::ios::binary);
  file << text;
  file.close();
  if (file && std::rename(draft.c_str(), path.c_str()) == 0) return true;
  std::remove(draft.c_str());
  return false;
}

LastWords on_overflow(const Request& request) {
  const std::string message = "the code is nested too deeply to be read";
  if (!request.wants_map) return {request.project.file + ": error: " + message + "\n", true, bad_input};
  Translation refused;
  refused.files.emplace_back().path = request.project.file;
  refused.diagnostics.emplace_back().message = message;
  return {to_json(refused), false, 0};
}

int run(const Request& request) {
  try {
    const Translation translation = translate_project(request.project);
    if (!request.wants_map && print_diagnostics(translation)) return bad_input;
    if (write_output(request.wants_map ? to_json(translation) : translation.program, request.output))
      return 0;
    std::cerr << "ellcone-import: error: cannot write "
              << (request.output.empty() ? "the output" : request.output) << '\n';
    return bad_input;
  } catch (const std::exception& error) {
    std::cerr << request.project.file << ": internal fault in the translator: " << error.what() << '\n';
    return fault;
  }
}

}  // namespace
}  // namespace ellcone::c

int main(int count, char** words) {
  using namespace ellcone::c;
  try {
    const Request request = parse_arguments(std::span(words, count).subspan(1));
    if (request.wants_help) {
      std::cout << usage;
      return 0;
    }
    return on_large_stack([&] { return run(request); }, on_overflow(request));
  } catch (const std::invalid_argument& error) {
    std::cerr << "ellcone-import: error: " << error.what() << '\n' << usage;
    return bad_input;
  }
}
