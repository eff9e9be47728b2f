"""Runs ellcone and Frama-C's Eva on the corpus's C programs, and compares their verdicts and processor times."""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from figures import Row, duration, print_table, result
from measure import Command, Measurement
from runner import Analysis, Runner

PRECISIONS = (3, 7)
MOST_SHARE = 0.5  # Of the median time of the quicker precision.
HEADERS = Path(__file__).resolve().with_name("eva_include")


@dataclass(frozen=True)
class Outcome:
    verdict: str
    cost: Measurement


def eva_on(path: Path, precision: int) -> Command:
    return ("frama-c", "-machdep", "x86_64", f"-cpp-extra-args=-I'{HEADERS}'", "-eva", "-eva-precision",
            str(precision), "-eva-no-print", path)


def verdict_of_eva(cost: Measurement) -> str:
    """An alarm says that a check may fail. Eva gives no run that does."""
    if cost.capped:
        return "out of time"
    if cost.status != 0 or b"ANALYSIS SUMMARY" not in cost.output:
        raise ValueError(f"frama-c ended with status {cost.status}: {cost.output.decode(errors='replace')[-500:]}")
    return "alarm" if b"[eva:alarm]" in cost.output else "proved"


def verdict_of(analysis: Analysis) -> str:
    if analysis.report is None:
        return "out of time" if analysis.cost.capped else "no report"
    verdicts = {check["verdict"] for check in analysis.report["assertions"]}
    return next((verdict for verdict in ("violated", "unknown") if verdict in verdicts), "proved")


def outcomes_of(runner: Runner, path: Path) -> list[Outcome]:
    ours, *theirs = runner.run_together(runner.analysis_of(path), *(eva_on(path, level) for level in PRECISIONS))
    return [Outcome(verdict_of(Analysis(path, ours)), ours), *(Outcome(verdict_of_eva(cost), cost) for cost in theirs)]


def print_beside_eva(runner: Runner) -> bool:
    outcomes = {path: outcomes_of(runner, path) for path in runner.corpus("c/*.c")}
    truths = {path: "// fails" not in path.read_text() for path in outcomes}
    columns = list(zip(*outcomes.values()))
    ours, *theirs = medians = [statistics.median(one.cost.cpu_seconds for one in column) for column in columns]

    def counts(truth: bool, verdict: str) -> Iterator[str]:
        for column in columns:
            among = [one.verdict for one, holds in zip(column, truths.values()) if holds == truth]
            yield f"{among.count(verdict)} of {len(among)}"

    def rows() -> Iterator[Row]:
        yield ["Program", "Its checks", "ellcone", *(f"Eva, precision {level}" for level in PRECISIONS)]
        for path, row in outcomes.items():
            yield [path.stem, "hold" if truths[path] else "one fails",
                   *(f"{one.verdict}, {duration(one.cost.cpu_seconds)}" for one in row)]
        yield ["Proved", "hold", *counts(True, "proved")]
        yield ["Broken by a run", "one fails", *counts(False, "violated")]
        yield ["Median time", "", *map(duration, medians)]

    print_table("C beside Eva\n\nTimes are the processor times of whole process trees.", rows())
    right = all(row[0].verdict == ("proved" if truths[path] else "violated") for path, row in outcomes.items())
    share = ours / min(theirs)
    met = right and share <= MOST_SHARE
    print(f"\nellcone's median is {share:.2f} of the quicker of Eva's. The target is {MOST_SHARE}, with every "
          f"verdict right: {result(met)}.")
    return met
