"""The sections that only describe: they have no target to meet."""

import itertools
import math
import statistics
from collections.abc import Callable, Iterator

import closed_loops
import programs
from figures import Row, duration, memory_of, time_of, yes_no
from measure import Measurement
from runner import Analysis, Runner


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


def ratio_of(analysis: Analysis, simulated: closed_loops.Ranges) -> float:
    """The worst proved width over the reached one, which is infinite if a range has no bound."""
    if not analysis.is_bounded:
        return math.inf
    head = analysis.places[0]
    ratios = []
    for name, ends in simulated.items():
        low, high = head["bounds"][name]
        reached = [*ends, *(end for end in head.get("reached", {}).get(name, []) if end is not None)]
        slack = 1e-9 * (high - low)  # The simulation is in doubles.
        if min(reached) < low - slack or max(reached) > high + slack:
            raise ValueError(f"a run takes {name} outside its proved range in:\n{analysis.path.read_text()}")
        ratios.append((high - low) / (max(reached) - min(reached)))
    return max(ratios)


def generated_table(runner: Runner) -> Iterator[Row]:
    yield ["Kind", "Programs", "Bounded", "Within 1.10", "Median", "Worst", "Worst seed", "Median time", "Slowest"]
    first, count = runner.options.seeds
    for kind in closed_loops.KINDS:
        ratios, seconds = {}, []
        for seed in range(first, first + max(count, 1)):
            source, simulated = closed_loops.generate(kind, seed)
            analysis = runner.analyse_once(runner.write(f"{kind}_{seed}.imp", source))
            ratios[seed] = ratio_of(analysis, simulated)
            seconds.append(analysis.cost.seconds)
        worst = max(ratios, key=ratios.__getitem__)
        yield [kind, str(len(ratios)), str(sum(map(math.isfinite, ratios.values()))),
               str(sum(ratio <= 1.10 for ratio in ratios.values())), f"{statistics.median(ratios.values()):.3f}",
               f"{ratios[worst]:.3f}", str(worst), duration(statistics.median(seconds)), duration(max(seconds))]


TABLES: dict[str, tuple[str, Callable[[Runner], Iterator[Row]]]] = {
    "peer-walk": ("The walk beside polyhedra", walk_table),
    "peer-switched": ("Switched systems beside polyhedra", switched_table),
    "growth": ("Growth of the walk with n", growth_table),
    "generated": ("Generated closed loops\n\nA program's ratio is its worst proved width over reached width. What is "
                  "reached is the wider of the report's replayed runs and the generator's simulation.", generated_table),
    "tightness": ("Tightness by family\n\nA program's ratio is its worst proved width over reached width, among the "
                  "first eight variables of its first loop. Both widths are from its own report.", tightness_table)}
