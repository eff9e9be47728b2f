"""Times ellcone beside convex polyhedra (PPL) and against its targets, and prints Markdown.

P is the time that PPL takes on the walk in 12 dimensions. Run it on a quiet machine.
Exit 0: every target that was measured is met. 1: some target is missed. 2: the benchmark could not run.
"""

import argparse
import itertools
import math
import os
import re
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import programs
from measure import Measurement, on_cores
from runner import REFERENCE_WALK, Analysis, Runner

ROOT = Path(__file__).resolve().parents[2]
CORES = os.sched_getaffinity(0)
Row = list[str]


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def time_of(cost: Measurement) -> str:
    if cost.capped:
        return f"over {duration(cost.seconds)}"
    return duration(cost.seconds) if cost.status in (0, 1) else f"failed with status {cost.status}"


def memory_of(cost: Measurement) -> str:
    # A run that is killed does not collect the usage of its workers.
    return "? MB" if cost.capped else f"{cost.megabytes:.0f} MB"


def in_units(share: float) -> str:
    return f"{share:.3g} P" if share >= 1 else f"P / {1 / share:.4g}"


def yes_no(holds: bool) -> str:
    return "yes" if holds else "no"


@dataclass(frozen=True)
class Target:
    work: str
    goal: str
    measured: str
    ratio: str
    met: bool


def within(runner: Runner, work: str, analysis: Analysis, share: float, *, bounded: bool = False,
           megabytes: float = math.inf) -> Target:
    """A fast run counts only with the right answers."""
    cost = analysis.cost
    faults = {"verdicts fall short": not analysis.proves_true_assertions,
              "no finite bounds": bounded and not analysis.is_bounded}
    notes = [fault for fault, found in faults.items() if found] if analysis.report else ["no report"]
    goal = in_units(share) + (f", {megabytes:.0f} MB" if math.isfinite(megabytes) else "")
    met = not notes and cost.seconds <= share * runner.unit and cost.megabytes <= megabytes
    return Target(work, goal, ", ".join([time_of(cost), memory_of(cost), *notes]),
                  "" if cost.capped else in_units(cost.seconds / runner.unit), met)


def walk_targets(runner: Runner) -> Iterator[Target]:
    yield within(runner, f"Walk, n = {REFERENCE_WALK}", runner.walk(REFERENCE_WALK), 1 / 200)
    yield within(runner, "Walk, n = 1000, `norm(x) <= y` proved", runner.walk(1000), 1 / 2)
    walk, empty = runner.analyse_together(runner.generated(programs.walk, 16), runner.write("empty.imp", "skip;\n"))
    ratio = walk.cost.seconds / empty.cost.seconds
    yield Target("Walk, n = 16, against an empty program", "5 times",
                 f"{time_of(walk.cost)} against {time_of(empty.cost)}",
                 f"{ratio:.2f} times", ratio <= 5 and walk.proves_true_assertions and empty.report is not None)


def corpus_targets(runner: Runner) -> Iterator[Target]:
    analyses = [runner.analyse(path) for path in runner.ordinary_corpus()]
    failures = sum(analysis.report is None for analysis in analyses)
    slowest = max(analyses, key=lambda analysis: analysis.cost.seconds)
    median = statistics.median(analysis.cost.seconds for analysis in analyses)
    for which, seconds, share in ((f"median of {len(analyses)}", median, 1 / 100),
                                  (f"slowest ({slowest.path.stem})", slowest.cost.seconds, 1 / 2)):
        measured = duration(seconds) + (f", {failures} without a report" if failures else "")
        yield Target(f"Corpus outside scale/, {which}", in_units(share), measured, in_units(seconds / runner.unit),
                     not failures and seconds <= share * runner.unit)


def scale_targets(runner: Runner) -> Iterator[Target]:
    for path in runner.corpus("scale/*.imp"):
        yield within(runner, f"scale/{path.stem}", runner.analyse(path), 2, megabytes=1024)


def tenfold_targets(runner: Runner) -> Iterator[Target]:
    for generate, count in ((programs.statements, 100), (programs.loops_in_sequence, 20),
                            (programs.loops_with_own_variables, 20), (programs.independent_filters, 20)):
        small, large = runner.analyse_together(*(runner.generated(generate, size) for size in (count, 10 * count)))
        times, memory = large.cost.seconds / small.cost.seconds, large.cost.megabytes / small.cost.megabytes
        bounded = small.is_bounded and large.is_bounded
        measured = f"{time_of(small.cost)} to {time_of(large.cost)}, {memory_of(small.cost)} to {memory_of(large.cost)}"
        ratio = "" if large.cost.capped else f"{times:.1f} times the time, {memory:.1f} the memory"
        yield Target(f"{count} to {10 * count} {generate.__name__.replace('_', ' ')}", "15 times",
                     measured + ("" if bounded else ", no finite bounds"), ratio,
                     bounded and max(times, memory) <= 15)


STRUCTURES = (("30 independent branches that shift", programs.shifting_branches, 30),
              ("30 independent branches that scale", programs.scaling_branches, 30),
              ("30 independent branches on 30 variables", programs.separate_branches, 30),
              ("Loops nested 8 deep", programs.nested_loops, 8))


def structure_targets(runner: Runner) -> Iterator[Target]:
    for work, generate, count in STRUCTURES:
        yield within(runner, work, runner.analyse(runner.generated(generate, count)), 1 / 2, bounded=True)


def programs_timed_against_unit(runner: Runner, part: str) -> list[Path]:
    match part:
        case "walk":
            return [runner.generated(programs.walk, size) for size in (REFERENCE_WALK, 1000)]
        case "corpus":
            return runner.ordinary_corpus()
        case "scale":
            return runner.corpus("scale/*.imp")
        case "structure":
            return [runner.generated(generate, count) for _, generate, count in STRUCTURES]
    return []


def batch_targets(runner: Runner) -> Iterator[Target]:
    for number, path in zip(range(200), itertools.cycle(runner.ordinary_corpus())):
        runner.write(f"batch/{number:03}_{path.name}", path.read_text())
    with on_cores(CORES):
        one, two = runner.run_together(*((*runner.analysis_of(runner.scratch / "batch"), "-j", jobs) for jobs in "12"))
    same = one.output == two.output and one.status == two.status and one.status in (0, 1)
    speed = one.seconds / two.seconds
    yield Target("200 files, `-j 1` to `-j 2`", "1.7 times the speed, same bytes",
                 f"{time_of(one)} to {time_of(two)}, same bytes: {yes_no(same)}",
                 f"{speed:.2f} times" if same else "", same and speed >= 1.7)


def beside_peer(ours: Analysis, peer: Measurement | None) -> Row:
    theirs = [time_of(peer), memory_of(peer), peer.output.decode().strip()] if peer else ["not run", "", ""]
    return [time_of(ours.cost), memory_of(ours.cost), *theirs]


PEER_COLUMNS = ["ellcone", "Memory", "PPL", "Memory", "PPL's invariant"]


def walk_table(runner: Runner) -> Iterator[Row]:
    yield ["n", "`norm(x) <= y` proved", *PEER_COLUMNS]
    hopeless = False
    for size in range(2, 17, 2):
        peer = None if hopeless else runner.peer_walk(size)
        hopeless = peer is None or peer.capped
        ours = runner.walk(size)
        yield [str(size), yes_no(ours.proves_true_assertions), *beside_peer(ours, peer)]


def switched_table(runner: Runner) -> Iterator[Row]:
    yield ["Program", "n", "Modes", "Bounded", *PEER_COLUMNS]
    for path in runner.corpus("paper/switched_*.imp"):
        ours = runner.analyse(path)
        size, modes = programs.peer_system(path.read_text()).split()[:2]
        bounded = ours.report is not None and ours.unbounded() <= {"y"}
        yield [path.stem, size, modes, yes_no(bounded), *beside_peer(ours, runner.peer_switched(path))]


def growth_table(runner: Runner) -> Iterator[Row]:
    yield ["n", "Time", "Memory", "Power of n since the row above", "Proved"]
    previous: tuple[int, float] | None = None
    for size in (16, 32, 64, 125, 250, 500, 1000):
        walk = runner.walk(size)
        power = ""
        if previous and not walk.cost.capped:
            power = f"{math.log(walk.cost.seconds / previous[1], size / previous[0]):.1f}"
        previous = size, walk.cost.seconds
        yield [str(size), time_of(walk.cost), memory_of(walk.cost), power, yes_no(walk.proves_true_assertions)]


def tightness_table(runner: Runner) -> Iterator[Row]:
    yield ["Family", "Programs", "With the right verdicts", "With a ratio", "Median", "Worst", "Worst program"]
    for family, paths in itertools.groupby(runner.corpus(), key=lambda path: path.parent.name):
        analyses = [runner.analyse(path) for path in paths]
        ratios = {each.path.stem: max(found) for each in analyses if (found := each.tightness())}
        summary = ["", "", ""]
        if ratios:
            worst = max(ratios, key=ratios.__getitem__)
            summary = [f"{statistics.median(ratios.values()):.3f}", f"{ratios[worst]:.3f}", worst]
        right = sum(each.proves_true_assertions for each in analyses)
        yield [family, str(len(analyses)), str(right), str(len(ratios)), *summary]


TARGETS: dict[str, Callable[[Runner], Iterator[Target]]] = {
    "walk": walk_targets, "corpus": corpus_targets, "scale": scale_targets, "tenfold": tenfold_targets,
    "structure": structure_targets, "batch": batch_targets}
TABLES: dict[str, tuple[str, Callable[[Runner], Iterator[Row]]]] = {
    "peer-walk": ("The walk beside polyhedra", walk_table),
    "peer-switched": ("Switched systems beside polyhedra", switched_table),
    "growth": ("Growth of the walk with n", growth_table),
    "tightness": ("Tightness by family\n\nA program's ratio is its worst proved width over reached width, among the "
                  "first eight variables of its first loop. Both widths are from its own report.", tightness_table)}


def print_table(title: str, rows: Iterable[Row]) -> None:
    print(f"\n## {title}\n")
    for number, row in enumerate(rows):
        print(f"| {' | '.join(row)} |" + ("" if number else "\n" + "|---" * len(row) + "|"), flush=True)


def print_targets(runner: Runner, parts: list[str]) -> bool:
    runner.time_beside_unit([path for part in parts for path in programs_timed_against_unit(runner, part)])
    results: list[bool] = []

    def rows() -> Iterator[Row]:
        yield ["Work", "Target", "Measured", "Ratio", "Result"]
        for target in itertools.chain.from_iterable(TARGETS[part](runner) for part in parts):
            results.append(target.met)
            yield [target.work, target.goal, target.measured, target.ratio, "met" if target.met else "**missed**"]

    origin = "as given" if runner.options.p else f"PPL on the walk at n = {REFERENCE_WALK}, in this run"
    print_table(f"Targets\n\nP = {duration(runner.unit)} ({origin}).", rows())
    return all(results)


def positive(text: str) -> float:
    if not float(text) > 0:
        raise ValueError(text)
    return float(text)


def parse_options() -> argparse.Namespace:
    parts = [*TARGETS, *TABLES]
    parser = argparse.ArgumentParser("tests/bench/run", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts, metavar="PART",
                        help=f"of: {', '.join(parts)}")
    parser.add_argument("--corpus", type=Path, default=ROOT / "tests/corpus", metavar="DIR",
                        help="a folder for each family")
    parser.add_argument("-P", dest="p", type=positive, metavar="SECONDS", help="take P as given")
    parser.add_argument("--runs", type=int, choices=range(1, 101), default=5, metavar="N",
                        help="runs in a median (5); five times as many under 50 ms, and one over 10 s")
    parser.add_argument("--cap", type=positive, default=120, metavar="SECONDS",
                        help="the longest that a run may take (120)")
    parser.add_argument("--analyzer", type=Path, default=ROOT / "build/ellcone", metavar="PROGRAM")
    parser.add_argument("--peer", type=Path, default=ROOT / "build/tests/bench/bench_polyhedra", metavar="PROGRAM")
    options = parser.parse_args()
    options.analyzer, options.peer = options.analyzer.resolve(), options.peer.resolve()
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
            for part, (title, table) in TABLES.items():
                if part in options.only:
                    print_table(title, table(runner))
        except (OSError, ValueError) as error:
            print(f"tests/bench/run: {error}", file=sys.stderr)
            return 2
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
