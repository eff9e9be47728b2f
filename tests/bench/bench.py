"""Times ellcone beside convex polyhedra (PPL) and Frama-C's Eva, and against its targets. It prints Markdown.

P is the time that PPL takes on the walk in 12 dimensions. Run it on a quiet machine.
Exit 0: every target that was measured is met. 1: some target is missed. 2: the benchmark could not run.
"""

import argparse
import os
import re
import sys
import tempfile
from pathlib import Path

from beside import print_beside
from eva import print_beside_eva
from figures import print_table
from measure import on_cores
from runner import Runner
from tables import TABLES
from targets import CORES, TARGETS, print_targets

ROOT = Path(__file__).resolve().parents[2]


def positive(text: str) -> float:
    if not float(text) > 0:
        raise ValueError(text)
    return float(text)


def parse_options() -> argparse.Namespace:
    parts = [*TARGETS, "eva", *TABLES]
    parser = argparse.ArgumentParser("tests/bench/run", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", nargs="+", choices=parts, metavar="SECTION",
                        help=f"run just these, of: {', '.join(parts)}")
    parser.add_argument("--beside", nargs="+", type=Path, metavar=("OTHER_BINARY", "DIR"),
                        help="time this build and another in turns, on the programs in these folders (the corpus); "
                             "no section then runs unless --only names it")
    parser.add_argument("--corpus", type=Path, default=ROOT / "tests/corpus", metavar="DIR",
                        help="a folder for each family")
    parser.add_argument("-P", dest="p", type=positive, metavar="SECONDS", help="take P as given")
    parser.add_argument("--runs", type=int, choices=range(1, 101), default=5, metavar="N",
                        help="runs in a median (5); five times as many under 50 ms, and one over 10 s")
    parser.add_argument("--cap", type=positive, default=120, metavar="SECONDS",
                        help="the longest that a run may take (120)")
    parser.add_argument("--seeds", type=int, nargs=2, default=(0, 5), metavar=("FIRST", "COUNT"),
                        help="the generated closed loops of each kind (0 5)")
    parser.add_argument("--analyzer", type=Path, default=ROOT / "build/ellcone", metavar="PROGRAM")
    parser.add_argument("--peer", type=Path, default=ROOT / "build/tests/bench/bench_polyhedra", metavar="PROGRAM")
    options = parser.parse_args()
    options.analyzer, options.peer = options.analyzer.resolve(), options.peer.resolve()
    options.only = options.only or ([] if options.beside else parts)
    return options


def main() -> int:
    options = parse_options()
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"# Benchmark\n\n{processor.group(1) if processor else os.uname().machine}, "
          f"{len(CORES)} cores, load {os.getloadavg()[0]:.1f} at the start. "
          "Times are medians over whole processes; memory is the peak resident size.")
    # The cores of a shared machine differ in speed from moment to moment, so all but the batch runs on one.
    with tempfile.TemporaryDirectory(prefix="ellcone-bench-") as scratch, on_cores({max(CORES)}):
        runner = Runner(options, Path(scratch))
        try:
            parts = [part for part in TARGETS if part in options.only]
            all_met = not parts or print_targets(runner, parts)
            if "eva" in options.only:
                all_met = print_beside_eva(runner) and all_met
            if options.beside:
                other, *folders = options.beside
                all_met = print_beside(runner, other.resolve(), folders or [options.corpus]) and all_met
            for part, (title, table) in TABLES.items():
                if part in options.only:
                    print_table(title, table(runner))
        except (OSError, ValueError) as error:
            print(f"tests/bench/run: {error}", file=sys.stderr)
            return 2
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
