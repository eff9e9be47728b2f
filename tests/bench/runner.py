"""Runs the analyzer and its peer, each at most once on each input, and reads their reports."""

import argparse
import functools
import json
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import programs
from measure import Command, Measurement, first_run, measure

REFERENCE_WALK = 12


@dataclass(frozen=True)
class Analysis:
    path: Path
    cost: Measurement

    @functools.cached_property
    def report(self) -> dict[str, Any] | None:
        return json.loads(self.cost.output)["files"][0] if self.cost.status in (0, 1) else None

    @property
    def places(self) -> list[dict[str, Any]]:
        return [*self.report["loops"], self.report["exit"]] if self.report else []

    @property
    def proves_true_assertions(self) -> bool:
        """An assertion is true unless its line says `// fails`."""
        lines = self.path.read_text().splitlines()
        return self.report is not None and all(
            (check["verdict"] in ("proved", "unreachable")) != ("// fails" in lines[check["line"] - 1])
            for check in self.report["assertions"])

    def unbounded(self) -> set[str]:
        return {name for place in self.places for name, ends in place["bounds"].items() if None in ends}

    @property
    def is_bounded(self) -> bool:
        return any(place["bounds"] for place in self.places) and not self.unbounded()

    def tightness(self) -> list[float]:
        """The proved width over the reached one, for the first eight variables of the first loop."""
        pairs = [(place["bounds"][name], reached) for place in self.places[:1]
                 for name, reached in list(place.get("reached", {}).items())[:8]]
        return [(proved[1] - proved[0]) / (reached[1] - reached[0]) for proved, reached in pairs
                if None not in proved + reached and reached[1] > reached[0]]


class Runner:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options = options
        self.scratch = scratch
        self._measured: dict[Command, Measurement] = {}

    def run_together(self, *commands: Command) -> list[Measurement]:
        if new := [command for command in commands if command not in self._measured]:
            if sys.stderr.isatty():
                print(f"\033[K{' '.join(Path(word).name for word in new[0])}", end="\r", file=sys.stderr, flush=True)
            self._measured.update(zip(new, measure(new, self.options.runs, self.options.cap)))
            if sys.stderr.isatty():
                print("\033[K", end="", file=sys.stderr, flush=True)
        return [self._measured[command] for command in commands]

    def run(self, *command: str | Path) -> Measurement:
        return self.run_together(command)[0]

    def write(self, name: str, text: str) -> Path:
        path = self.scratch / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
        return path

    def analyse(self, path: Path) -> Analysis:
        return self.analyse_together(path)[0]

    def analysis_of(self, path: Path, analyzer: Path | None = None) -> Command:
        return (analyzer or self.options.analyzer, "--format", "json", path)

    def analyse_together(self, *paths: Path) -> list[Analysis]:
        return list(map(Analysis, paths, self.run_together(*map(self.analysis_of, paths))))

    def analyse_once(self, path: Path, *options: str | Path) -> Analysis:
        """For a report whose time matters little."""
        return Analysis(path, first_run([*map(str, (*self.analysis_of(path), *options))], self.options.cap))

    def check(self, path: Path) -> Measurement:
        """Times the checker that lies beside the analyzer, on the program's certificate."""
        certificate = self.scratch / f"{path.parent.name}_{path.stem}.json"
        self.analyse_once(path, "--certificate", certificate)
        return self.run(self.options.analyzer.with_name("ellcone-check"), path, certificate)

    def generated(self, generate: Callable[[int], str], size: int) -> Path:
        return self.write(f"{generate.__name__}_{size}.imp", generate(size))

    def walk(self, size: int) -> Analysis:
        return self.analyse(self.generated(programs.walk, size))

    def peer_walk(self, size: int) -> Measurement:
        return self.run(self.options.peer, "walk", str(size))

    def time_beside_unit(self, paths: list[Path]) -> None:
        """Each round runs the peer and then every program, so that all see the machine in the same moods."""
        peer = [] if self.options.p else [(self.options.peer, "walk", str(REFERENCE_WALK))]
        self.run_together(*peer, *map(self.analysis_of, paths))

    def peer_switched(self, path: Path) -> Measurement:
        system = self.write(f"{path.stem}.txt", programs.peer_system(path.read_text()))
        return self.run(self.options.peer, "switched", system)

    def corpus(self, pattern: str = "*/*.imp") -> list[Path]:
        paths = sorted(self.options.corpus.glob(pattern))
        if not paths:
            raise ValueError(f"no program matches {self.options.corpus / pattern}; name the corpus with --corpus")
        return paths

    @property
    def unit(self) -> float:
        """P, in seconds."""
        if self.options.p:
            return float(self.options.p)
        reference = self.peer_walk(REFERENCE_WALK)
        if reference.status != 0:
            raise ValueError("P is over the cap" if reference.capped else f"the peer ended with status {reference.status}")
        return reference.seconds
