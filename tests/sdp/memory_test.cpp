// CSDP calls exit when an allocation fails, so it must never run short.
#include <gtest/gtest.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <set>

#include "sdp/problem.hpp"

namespace ellcone::sdp {
namespace {

constexpr int solved = 10;
constexpr int out_of_memory = 11;

/// The exit status of a process that solves the problem with only `spare` more bytes of address space.
int status_with_memory(const Problem& problem, std::size_t spare) {
  const pid_t child = fork();
  if (child == 0) {
    std::size_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    const rlim_t bytes = pages * getpagesize() + spare;
    const rlimit limit{bytes, bytes};
    if (setrlimit(RLIMIT_AS, &limit) != 0) _exit(1);
    try {
      _exit(problem.solve() ? solved : 1);
    } catch (const std::bad_alloc&) {
      _exit(out_of_memory);
    }
  }
  int status = 0;
  waitpid(child, &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

TEST(Sdp, ALackOfMemoryIsAnExceptionAndNotAnExit) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "AddressSanitizer ends the process when it cannot map memory.";
#endif
  // The memory goes to one large block, or to many small blocks and the Schur complement.
  for (const auto& [blocks, size] : {std::pair<std::size_t, std::size_t>{1, 110}, {300, 1}}) {
    Problem problem;
    Affine sum;
    for (std::size_t k = 0; k < blocks; ++k) {
      const Affine t = problem.new_scalar();
      Block block(size);
      for (std::size_t i = 0; i < size; ++i) block(i, i) = t - 1;
      problem.require_semidefinite(block);
      sum.add_scaled(t, 1);
    }
    problem.minimize(sum);
    std::set<int> statuses;
    for (std::size_t spare = 0; spare < (256U << 20U) && !statuses.contains(solved);
         spare += 4096 + spare / 8) {
      statuses.insert(status_with_memory(problem, spare));
    }
    statuses.erase(out_of_memory);
    EXPECT_EQ(statuses, std::set{solved}) << blocks << " blocks";
  }
}

}  // namespace
}  // namespace ellcone::sdp
