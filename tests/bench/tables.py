"""The sections that only describe: they have no target to meet."""

import itertools
import math
import statistics
from collections.abc import Callable, Iterator

import programs
from figures import Row, memory_of, time_of, yes_no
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


TABLES: dict[str, tuple[str, Callable[[Runner], Iterator[Row]]]] = {
    "peer-walk": ("The walk beside polyhedra", walk_table),
    "peer-switched": ("Switched systems beside polyhedra", switched_table),
    "growth": ("Growth of the walk with n", growth_table),
    "tightness": ("Tightness by family\n\nA program's ratio is its worst proved width over reached width, among the "
                  "first eight variables of its first loop. Both widths are from its own report.", tightness_table)}
