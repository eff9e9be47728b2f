// Any bytes become a graph or an InputError: no other exception, crash or hang.
#include <cstdint>
#include <cstdlib>
#include <string>

#include "cfg/lowering.hpp"
#include "syntax/parse.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ellcone;
  try {
    const std::string text = syntax::decode({reinterpret_cast<const char*>(data), size});
    syntax::Program program = syntax::parse(text, static_cast<Arithmetic>(size % 3));
    const cfg::Graph graph = cfg::lower(program);
    if (graph.loops.size() != program.loops.size() || graph.checks.size() != program.checks.size())
      std::abort();
  } catch (const InputError& error) {
    if (error.diagnostic().position.line < 1 || error.diagnostic().position.column < 1) std::abort();
  }
  return 0;
}
