"""Builds a C program with GCC and UBSan, and collects the logs of its runs."""
import itertools
import pathlib
import re
import subprocess
from typing import Any

HERE = pathlib.Path(__file__).resolve().parent
ROOT = HERE.parents[1]
MAIN_LOOP = "for (;;) {"
SANITIZERS = ("signed-integer-overflow,shift,integer-divide-by-zero,bounds-strict,null,"
              "float-cast-overflow,float-divide-by-zero")

# A pointer's variable in the translation is an offset, which has no value to compare.
HOOKS = """
int log_head(void);
void log_real(const char *, double);
void log_integer(const char *, int, unsigned long long);
void end_head(void);
#define LOG(x) \\
  if (__builtin_classify_type(x) == 8) log_real(#x, _Generic((x), float: (x), double: (x), default: 0)); \\
  else if (__builtin_classify_type(x) != 5) log_integer(#x, (x) < 0, (unsigned long long)(x));
"""


def output_of(*command: object, env: dict[str, str] | None = None) -> str:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, env=env, timeout=600)
    if done.returncode != 0:
        raise RuntimeError(f"{pathlib.Path(str(command[0])).name} exits with {done.returncode}: {done.stderr[:1500]}")
    return done.stdout


def main_loop_line(source: str) -> int:
    return source.count("\n", 0, source.rindex(MAIN_LOOP)) + 1


def visible_elements(source: str, names: list[dict[str, Any]]) -> list[str]:
    """The scalars that the translation names and that C has in scope at the main loop's head."""
    before_loop = source[source.rindex("int main("):source.rindex(MAIN_LOOP)]
    outermost = before_loop[before_loop.index("{") + 1:]
    while (flatter := re.sub(r"\{[^{}]*\}|for \([^{]*", "", outermost)) != outermost:
        outermost = flatter
    elements: dict[str, None] = {}
    for name in names:
        root = re.split(r"\W", name["name"])[0]
        if root and (not name["function"] or (name["function"] == "main" and re.search(rf"\b{root}\b", outermost))):
            for indices in itertools.product(*map(range, name["dimensions"])):
                elements[name["name"].replace("[]", "[{}]").format(*indices)] = None
    return list(elements)


class Compiler:
    def __init__(self, folder: pathlib.Path) -> None:
        self.folder = folder
        self.runtime = folder / "runtime.o"
        output_of("gcc", "-c", "-O0", "-ffp-contract=off", HERE / "runtime.c", "-o", self.runtime)
        self.wrapped = re.findall(r"__wrap_(\w+)", output_of("nm", self.runtime))
        (folder / "hooks.h").write_text(HOOKS)

    def build(self, source: str, elements: list[str]) -> None:
        """The state is logged by code on the main loop's own line, so that no line moves."""
        before, loop, after = source.rpartition(MAIN_LOOP)
        logging = " if (log_head()) { " + " ".join(f"LOG({element})" for element in elements) + " } end_head();"
        (self.folder / "logged.c").write_text(before + loop + logging + after)
        # Without `noreturn` a run goes on past an assertion. The translation starts its variables at zero too.
        output_of("gcc", "-g1", "-w", "-pipe", "-no-pie", "-fno-builtin", "-ffp-contract=off", "-D__noreturn__=",
                  "-ftrivial-auto-var-init=zero", f"-fsanitize={SANITIZERS}", "-I", ROOT / "include", "-include",
                  self.folder / "hooks.h", "-c", self.folder / "logged.c", "-o", self.folder / "logged.o")
        output_of("gcc", "-no-pie", self.folder / "logged.o", self.runtime,
                  *(f"-Wl,--wrap={name}" for name in self.wrapped),
                  "-lmpfr", "-lm", "-o", self.folder / "logged")

    def run(self, seed: int, iterations: int) -> str:
        log = output_of(self.folder / "logged", env={"SEED": str(seed), "ITERATIONS": str(iterations)})
        return re.sub(r"pc:(\w+)", lambda address: self.line_at(address[1]), log)

    def line_at(self, address: str) -> str:
        return output_of("addr2line", "-e", self.folder / "logged", address).split(":")[-1].split()[0]
