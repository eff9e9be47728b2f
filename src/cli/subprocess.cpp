#include "cli/subprocess.hpp"

#include <poll.h>
#include <sys/prctl.h>

#include <chrono>
#include <csignal>
#include <cstring>
#include <system_error>

#include "cli/descriptor.hpp"

namespace ellcone::cli {
namespace {

[[noreturn]] void cannot_start(const std::string& program) {
  throw std::system_error(errno, std::generic_category(), "cannot start " + program);
}

struct Pipe {
  Descriptor reading;
  Descriptor writing;
};

Pipe open_pipe(const std::string& program) {
  std::array<int, 2> numbers{};
  if (pipe(numbers.data()) != 0) cannot_start(program);
  const Pipe first{Descriptor(numbers[0]), Descriptor(numbers[1])};
  Pipe ends{Descriptor::copy_of(first.reading.get()), Descriptor::copy_of(first.writing.get())};
  if (ends.reading.get() < 0 || ends.writing.get() < 0) cannot_start(program);
  fcntl(ends.reading.get(), F_SETFD, FD_CLOEXEC);
  fcntl(ends.writing.get(), F_SETFD, FD_CLOEXEC);
  return ends;
}

[[noreturn]] void become(const std::vector<char*>& words, const Pipe& output, const Pipe& errors,
                         pid_t parent) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(cannot_start_code);
  dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
  dup2(output.writing.get(), STDOUT_FILENO);
  dup2(errors.writing.get(), STDERR_FILENO);
  execv(words.front(), words.data());
  write_all(STDERR_FILENO, std::strerror(errno));
  _exit(cannot_start_code);
}

/// False if the time ran out before both pipes were closed.
bool read_both(const Pipe& output, const Pipe& errors, int seconds, Finished& finished) {
  using std::chrono::steady_clock;
  const steady_clock::time_point deadline = steady_clock::now() + std::chrono::seconds(seconds);
  std::array<pollfd, 2> ends{{{output.reading.get(), POLLIN, 0}, {errors.reading.get(), POLLIN, 0}}};
  while (ends[0].fd >= 0 || ends[1].fd >= 0) {
    const auto left = std::chrono::duration_cast<std::chrono::milliseconds>(deadline - steady_clock::now());
    if (left.count() <= 0) return false;
    if (poll(ends.data(), ends.size(), static_cast<int>(left.count())) <= 0) continue;
    if (ends[0].revents != 0 && read_some(ends[0].fd, finished.output) <= 0) ends[0].fd = -1;
    if (ends[1].revents != 0 && read_some(ends[1].fd, finished.errors) <= 0) ends[1].fd = -1;
  }
  return true;
}

}  // namespace

Finished run_subprocess(std::vector<std::string> invocation, int seconds) {
  // If our own parent ignored this signal, the exit status would be thrown away.
  std::signal(SIGCHLD, SIG_DFL);
  std::vector<char*> words;
  words.reserve(invocation.size() + 1);
  for (std::string& word : invocation) words.push_back(word.data());
  words.push_back(nullptr);
  Pipe output = open_pipe(invocation.front());
  Pipe errors = open_pipe(invocation.front());
  const pid_t parent = getpid();
  const pid_t process = fork();
  if (process < 0) cannot_start(invocation.front());
  if (process == 0) become(words, output, errors, parent);
  output.writing = Descriptor(-1);
  errors.writing = Descriptor(-1);
  Finished finished;
  finished.overran = !read_both(output, errors, seconds, finished);
  if (finished.overran) kill(process, SIGKILL);
  while (waitpid(process, &finished.status, 0) < 0 && errno == EINTR) continue;
  return finished;
}

}  // namespace ellcone::cli
