"""The targets for time and memory. A new one is most often a line in FAMILIES, SCALINGS or STRUCTURES."""

import functools
import itertools
import math
import os
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import programs
from figures import Row, duration, in_units, memory_of, print_table, result, time_of, yes_no
from measure import on_cores
from runner import REFERENCE_WALK, Analysis, Runner

CORES = os.sched_getaffinity(0)
OTHERS = "*"  # Stands for every folder of the corpus that has no target of its own.


@dataclass(frozen=True)
class Family:
    """Limits on the programs of one folder of the corpus. Times are multiples of P."""
    folder: str
    median: float
    slowest: float
    megabytes: float = math.inf


@dataclass(frozen=True)
class Scaling:
    """A generated program of `factor` times the size may take so many times the time and the memory."""
    generate: Callable[[int], str]
    size: int
    times: float = 15
    factor: int = 10


# Each key is a section for --only.
FAMILIES = {"corpus": Family(OTHERS, median=1 / 100, slowest=1 / 2),
            "closed": Family("closed", median=1 / 4, slowest=10, megabytes=1024),
            "field": Family("field", median=1 / 8, slowest=10)}
SCALINGS = (Scaling(programs.statements, 100), Scaling(programs.loops_in_sequence, 20),
            Scaling(programs.loops_with_own_variables, 20), Scaling(programs.independent_filters, 20))
MODE_SCALINGS = (Scaling(programs.tick_period, 5), Scaling(programs.loss_limit, 5),
                 Scaling(programs.unrelated_flags, 1, times=30, factor=20))
DELAY_SCALINGS = (Scaling(programs.cells_of_echo, 4096),)
UNTIMED_FOLDERS = ("scale", "modes", "arithmetic", "machine")  # Left out of the corpus's median.
CHECKED_FOLDERS = ("closed", "modes", "field", "frontier", "scale")
STRUCTURES = (("30 independent branches that shift", programs.shifting_branches, 30),
              ("30 independent branches that scale", programs.scaling_branches, 30),
              ("30 independent branches on 30 variables", programs.separate_branches, 30),
              ("Loops nested 8 deep", programs.nested_loops, 8))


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
    yield within(runner, f"Walk, n = {REFERENCE_WALK}", runner.walk(REFERENCE_WALK), 1 / 100)
    yield within(runner, "Walk, n = 1000, `norm(x) <= y` proved", runner.walk(1000), 1 / 2)
    walk, empty = runner.analyse_together(runner.generated(programs.walk, 16), runner.write("empty.imp", "skip;\n"))
    ratio = walk.cost.seconds / empty.cost.seconds
    yield Target("Walk, n = 16, against an empty program", "5 times",
                 f"{time_of(walk.cost)} against {time_of(empty.cost)}",
                 f"{ratio:.2f} times", ratio <= 5 and walk.proves_true_assertions and empty.report is not None)


def programs_in(runner: Runner, folder: str) -> list[Path]:
    taken = {*UNTIMED_FOLDERS, *(family.folder for family in FAMILIES.values())} - {folder}
    return [path for path in runner.corpus(f"{folder}/*.imp") if path.parent.name not in taken]


def family_targets(family: Family, runner: Runner) -> Iterator[Target]:
    analyses = [runner.analyse(path) for path in programs_in(runner, family.folder)]
    title = "The rest of the corpus" if family.folder == OTHERS else f"{family.folder}/"
    failures = sum(analysis.report is None for analysis in analyses)
    note = f", {failures} without a report" if failures else ""
    slowest = max(analyses, key=lambda analysis: analysis.cost.seconds)
    median = statistics.median(analysis.cost.seconds for analysis in analyses)
    for which, seconds, share in ((f"median of {len(analyses)}", median, family.median),
                                  (f"slowest ({slowest.path.stem})", slowest.cost.seconds, family.slowest)):
        yield Target(f"{title}, {which}", in_units(share), duration(seconds) + note, in_units(seconds / runner.unit),
                     not failures and seconds <= share * runner.unit)
    if math.isfinite(family.megabytes):
        largest = max(analyses, key=lambda analysis: analysis.cost.megabytes)
        yield Target(f"{title}, largest ({largest.path.stem})", f"{family.megabytes:.0f} MB",
                     memory_of(largest.cost) + note, "", not failures and largest.cost.megabytes <= family.megabytes)


def scale_targets(runner: Runner) -> Iterator[Target]:
    for path in runner.corpus("scale/*.imp"):
        yield within(runner, f"scale/{path.stem}", runner.analyse(path), 2, megabytes=1024)


def scaling_targets(scalings: tuple[Scaling, ...], runner: Runner) -> Iterator[Target]:
    for scaling in scalings:
        sizes = scaling.size, scaling.factor * scaling.size
        small, large = runner.analyse_together(*(runner.generated(scaling.generate, size) for size in sizes))
        times, memory = large.cost.seconds / small.cost.seconds, large.cost.megabytes / small.cost.megabytes
        bounded = small.is_bounded and large.is_bounded
        measured = f"{time_of(small.cost)} to {time_of(large.cost)}, {memory_of(small.cost)} to {memory_of(large.cost)}"
        ratio = "" if large.cost.capped else f"{times:.1f} times the time, {memory:.1f} the memory"
        yield Target(f"{sizes[0]} to {sizes[1]} {scaling.generate.__name__.replace('_', ' ')}",
                     f"{scaling.times:g} times", measured + ("" if bounded else ", no finite bounds"), ratio,
                     bounded and max(times, memory) <= scaling.times)


def delay_targets(runner: Runner) -> Iterator[Target]:
    yield within(runner, "machine/long_echo", runner.analyse(runner.corpus("machine/long_echo.imp")[0]), 2)
    yield from scaling_targets(DELAY_SCALINGS, runner)


def structure_targets(runner: Runner) -> Iterator[Target]:
    for work, generate, count in STRUCTURES:
        yield within(runner, work, runner.analyse(runner.generated(generate, count)), 1 / 2, bounded=True)


def checking_targets(runner: Runner) -> Iterator[Target]:
    """Each folder is represented by the program that comes nearest to its limit, or furthest past it."""
    for folder in CHECKED_FOLDERS:
        costs = {path.stem: (runner.analyse(path).cost, runner.check(path)) for path in runner.corpus(f"{folder}/*.imp")}
        shares = {name: check.seconds / (3 * analysis.seconds + 0.1) for name, (analysis, check) in costs.items()}
        refused = [name for name, (_, check) in costs.items() if check.status != 0]
        worst = max(shares, key=shares.__getitem__)
        analysis, check = costs[worst]
        note = f", not accepted: {', '.join(refused)}" if refused else ""
        yield Target(f"Checking {folder}/, worst ({worst})", "3 times the analysis + 0.1 s",
                     f"{time_of(check)} against {time_of(analysis)}{note}", f"{shares[worst]:.2f} of the limit",
                     not refused and shares[worst] <= 1)


def programs_timed_against_unit(runner: Runner, part: str) -> list[Path]:
    match part:
        case "walk":
            return [runner.generated(programs.walk, size) for size in (REFERENCE_WALK, 1000)]
        case "scale":
            return runner.corpus("scale/*.imp")
        case "delay":
            return runner.corpus("machine/long_echo.imp")
        case "structure":
            return [runner.generated(generate, count) for _, generate, count in STRUCTURES]
    return programs_in(runner, FAMILIES[part].folder) if part in FAMILIES else []


def batch_targets(runner: Runner) -> Iterator[Target]:
    for number, path in zip(range(200), itertools.cycle(programs_in(runner, OTHERS))):
        runner.write(f"batch/{number:03}_{path.name}", path.read_text())
    with on_cores(CORES):
        one, two = runner.run_together(*((*runner.analysis_of(runner.scratch / "batch"), "-j", jobs) for jobs in "12"))
    same = one.output == two.output and one.status == two.status and one.status in (0, 1)
    speed = one.seconds / two.seconds
    yield Target("200 files, `-j 1` to `-j 2`", "1.7 times the speed, same bytes",
                 f"{time_of(one)} to {time_of(two)}, same bytes: {yes_no(same)}",
                 f"{speed:.2f} times" if same else "", same and speed >= 1.7)


TARGETS: dict[str, Callable[[Runner], Iterator[Target]]] = {
    "walk": walk_targets, **{name: functools.partial(family_targets, family) for name, family in FAMILIES.items()},
    "scale": scale_targets, "tenfold": functools.partial(scaling_targets, SCALINGS),
    "modes": functools.partial(scaling_targets, MODE_SCALINGS), "checking": checking_targets,
    "delay": delay_targets, "structure": structure_targets, "batch": batch_targets}


def print_targets(runner: Runner, parts: list[str]) -> bool:
    runner.time_beside_unit([path for part in parts for path in programs_timed_against_unit(runner, part)])
    results: list[bool] = []

    def rows() -> Iterator[Row]:
        yield ["Work", "Target", "Measured", "Ratio", "Result"]
        for target in itertools.chain.from_iterable(TARGETS[part](runner) for part in parts):
            results.append(target.met)
            yield [target.work, target.goal, target.measured, target.ratio, result(target.met)]

    origin = "as given" if runner.options.p else f"PPL on the walk at n = {REFERENCE_WALK}, in this run"
    print_table(f"Targets\n\nP = {duration(runner.unit)} ({origin}).", rows())
    return all(results)
