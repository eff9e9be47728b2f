// ellcone-check FILE CERTIFICATE
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <fstream>
#include <iostream>
#include <vector>

#include "check/check.hpp"

namespace {

using ellcone::check::Outcome;

constexpr std::string_view usage = R"(Usage: ellcone-check FILE CERTIFICATE

Confirms, in exact arithmetic, the bounds and verdicts in a certificate that
`ellcone --certificate CERTIFICATE FILE` wrote, and lists them.

Exit status:
  0  every claim in the certificate holds for the program
  1  the certificate is wrong, or belongs to another program
  2  a file is malformed or cannot be read, or the usage is wrong
)";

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

int run(const std::vector<std::string>& arguments) {
  if (arguments.size() == 1 && (arguments[0] == "--help" || arguments[0] == "-h")) return print(usage);
  if (arguments.size() == 1 && arguments[0] == "--version")
    return print("ellcone-check " ELLCONE_VERSION "\n");
  if (arguments.size() != 2) {
    std::cerr << usage;
    return 2;
  }
  const std::string source = read_file(arguments[0]);
  const auto [outcome, message] = ellcone::check::check(source, read_file(arguments[1]));
  switch (outcome) {
    case Outcome::Accepted:
      return print(message);
    case Outcome::Refused:
      std::cerr << arguments[1] << ": refused for " << arguments[0] << ": " << message << '\n';
      return 1;
    case Outcome::Malformed:
      std::cerr << arguments[1] << ": malformed certificate: " << message << '\n';
      break;
    case Outcome::BadSource:
      std::cerr << arguments[0] << ": error: " << message << '\n';
      break;
  }
  return 2;
}

}  // namespace

int main(int argc, char** argv) {
  std::signal(SIGPIPE, SIG_IGN);
  try {
    return run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "ellcone-check: " << error.what() << '\n';
    return 2;
  }
}
