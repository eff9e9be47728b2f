"""Times two builds of ellcone in turns, to show that a change has slowed no family of programs."""

import itertools
import statistics
from collections.abc import Iterator
from pathlib import Path

from figures import Row, duration, print_table, result
from runner import Runner

MOST_TIMES = 1.25
SLACK_SECONDS = 0.003  # Starting a process varies by more than a small analysis takes.


def families(folders: list[Path]) -> dict[Path, list[Path]]:
    """A family is the programs of one folder, at any depth."""
    found: dict[Path, list[Path]] = {}
    for folder in folders:
        paths = sorted(folder.resolve().rglob("*.imp"), key=lambda path: (path.parent, path.name))
        if not paths:
            raise ValueError(f"there is no .imp file in {folder}")
        found |= {parent: list(group) for parent, group in itertools.groupby(paths, key=lambda path: path.parent)}
    return found


def compare(runner: Runner, other: Path, paths: list[Path]) -> tuple[Row, bool]:
    """A program that the other build cannot analyse is left out. One that only this build fails on is a miss."""
    costs = {path: runner.run_together(runner.analysis_of(path), runner.analysis_of(path, other)) for path in paths}
    kept = {path: (ours, theirs) for path, (ours, theirs) in costs.items() if theirs.status in (0, 1)}
    count = f"{len(kept)} of {len(paths)}"
    if not kept:
        return [count, "", "", "", "", "not compared"], True
    failures = sum(ours.status not in (0, 1) for ours, _ in kept.values())
    now, before = (statistics.median(cost.seconds for cost in build) for build in zip(*kept.values()))
    ratios = {path.stem: ours.seconds / theirs.seconds for path, (ours, theirs) in kept.items()}
    worst = max(ratios, key=ratios.__getitem__)
    met = not failures and now <= MOST_TIMES * before + SLACK_SECONDS
    return [count, duration(now) + (f", {failures} without a report" if failures else ""), duration(before),
            f"{now / before:.2f}", f"{ratios[worst]:.2f} ({worst})", result(met)], met


def print_beside(runner: Runner, other: Path, folders: list[Path]) -> bool:
    found = families(folders)
    if runner.run(other, "--version").status != 0:
        raise ValueError(f"{other} does not run as a build of ellcone")
    results: list[bool] = []

    def rows() -> Iterator[Row]:
        yield ["Family", "Programs", "This build", "The other", "Ratio", "Worst ratio of a program", "Result"]
        for folder, paths in found.items():
            row, met = compare(runner, other, paths)
            results.append(met)
            yield [folder.name, *row]

    print_table(f"Beside another build\n\nThe target is a family's median time of at most {MOST_TIMES} times the "
                f"other's, plus {duration(SLACK_SECONDS)}.", rows())
    return all(results)
