"""Writes measured figures and Markdown tables."""

from collections.abc import Iterable

from measure import Measurement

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


def result(met: bool) -> str:
    return "met" if met else "**missed**"


def print_table(title: str, rows: Iterable[Row]) -> None:
    print(f"\n## {title}\n")
    for number, row in enumerate(rows):
        print(f"| {' | '.join(row)} |" + ("" if number else "\n" + "|---" * len(row) + "|"), flush=True)
