// ellcone-check [OPTIONS] FILE CERTIFICATE
#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <fstream>
#include <iostream>
#include <vector>

#include "check/check.hpp"

namespace {

using ellcone::Arithmetic;
using ellcone::check::Outcome;
using ellcone::check::Result;

constexpr std::string_view usage = R"(Usage: ellcone-check [OPTIONS] FILE CERTIFICATE

Confirms, in exact arithmetic, the bounds, invariants and verdicts in a
certificate that `ellcone --certificate CERTIFICATE FILE` wrote, and lists them.
For a C program, FILE is the translation that `ellcone import` writes.

Options:
  --all-proved    require that every check is proved or unreachable
  --real-as TYPE  require that the proof reads `real` as TYPE: real, double or float
  -h, --help      print this help
  --version       print the version

Exit status:
  0  every claim in the certificate holds for the program
  1  the certificate is wrong, or belongs to another program, or does not meet
     what an option requires
  2  a file is malformed or cannot be read, or the usage is wrong
)";

/// In the order of Arithmetic.
constexpr auto type_names = std::to_array<std::string_view>({"real", "double", "float"});

struct Arguments {
  std::vector<std::string> files;
  bool help = false;
  bool version = false;
  bool all_proved = false;
  std::optional<Arithmetic> real_as;
};

Arithmetic arithmetic_named(std::string_view name) {
  const auto* const found = std::ranges::find(type_names, name);
  if (found == type_names.end()) throw std::runtime_error("--real-as takes real, double or float");
  return static_cast<Arithmetic>(found - type_names.begin());
}

Arguments parse_arguments(const std::vector<std::string>& words) {
  Arguments arguments;
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (*word == "--") {
      arguments.files.insert(arguments.files.end(), word + 1, words.end());
      break;
    }
    if (*word == "--help" || *word == "-h") {
      arguments.help = true;
    } else if (*word == "--version") {
      arguments.version = true;
    } else if (*word == "--all-proved") {
      arguments.all_proved = true;
    } else if (*word == "--real-as") {
      arguments.real_as = arithmetic_named(word + 1 == words.end() ? "" : *++word);
    } else if (word->starts_with("--real-as=")) {
      arguments.real_as = arithmetic_named(word->substr(word->find('=') + 1));
    } else if (word->starts_with("--")) {
      throw std::runtime_error("unknown option " + *word + "; see --help");
    } else {
      arguments.files.push_back(*word);
    }
  }
  return arguments;
}

/// Where an accepted certificate falls short of what the options require.
std::vector<std::string> unmet_requirements(const Arguments& arguments, const Result& result) {
  const auto name = [](Arithmetic type) {
    return std::string(type_names.at(static_cast<std::size_t>(type)));
  };
  std::vector<std::string> unmet;
  if (arguments.real_as && *arguments.real_as != result.real_as) {
    unmet.push_back("--real-as " + name(*arguments.real_as) +
                    " is not met: the certificate is for --real-as " + name(result.real_as));
  }
  if (arguments.all_proved) {
    for (const std::string& check : result.unproved) unmet.push_back("--all-proved is not met by " + check);
  }
  return unmet;
}

/// Stops just past the limit, so that an endless file gets an error too.
std::string read_file(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  std::array<char, 1U << 16U> block{};
  while (file && bytes.size() <= ellcone::check::max_certificate_bytes) {
    file.read(block.data(), block.size());
    bytes.append(block.data(), static_cast<std::size_t>(file.gcount()));
  }
  if (!file && !file.eof()) throw std::runtime_error("cannot read " + path + ": " + std::strerror(errno));
  return bytes;
}

int print(std::string_view text) {
  if (!(std::cout << text << std::flush)) throw std::runtime_error("cannot write to standard output");
  return 0;
}

int run(const Arguments& arguments) {
  if (arguments.help) return print(usage);
  if (arguments.version) return print("ellcone-check " ELLCONE_VERSION "\n");
  if (arguments.files.size() != 2) {
    std::cerr << usage;
    return 2;
  }
  const std::string& program = arguments.files[0];
  const std::string& certificate = arguments.files[1];
  if (program.ends_with(".c")) {
    throw std::runtime_error(
        "a certificate for C is about its translation: write that with `ellcone import " + program +
        " -o FILE.imp`, with the same -I, -D and --with, and check FILE.imp");
  }
  const std::string source = read_file(program);
  const Result result = ellcone::check::check(source, read_file(certificate));
  switch (result.outcome) {
    case Outcome::Accepted: {
      print(result.message);
      const std::vector<std::string> unmet = unmet_requirements(arguments, result);
      for (const std::string& line : unmet) std::cerr << certificate << ": " << line << '\n';
      return unmet.empty() ? 0 : 1;
    }
    case Outcome::Refused:
      std::cerr << certificate << ": refused for " << program << ": " << result.message << '\n';
      return 1;
    case Outcome::Malformed:
      std::cerr << certificate << ": malformed certificate: " << result.message << '\n';
      break;
    case Outcome::BadSource:
      std::cerr << program << ": error: " << result.message << '\n';
      break;
  }
  return 2;
}

}  // namespace

int main(int argc, char** argv) {
  std::signal(SIGPIPE, SIG_IGN);
  try {
    return run(parse_arguments({argv + 1, argv + argc}));
  } catch (const std::exception& error) {
    std::cerr << "ellcone-check: " << error.what() << '\n';
    return 2;
  }
}
