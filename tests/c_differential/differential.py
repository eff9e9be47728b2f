"""Holds the translator to GCC: a compiled C program and the interpreter on its translation must write one log.

With --analyse, the compiled runs must also stay in the ranges that ellcone reports, and fail no proved check;
and the first violated check must fail under GCC.
"""
import argparse
import collections
import dataclasses
import fractions
import itertools
import json
import pathlib
import re
import subprocess
import sys
import tempfile
import zlib

from compiled import ROOT, Compiler, main_loop_line, output_of, visible_elements
from generator import generate

MOST_REFUSED = 0.05
# Without this many, a test could pass by comparing next to nothing.
LEAST_WHOLE_RUNS = 0.5


class Disagreement(Exception):
    pass


@dataclasses.dataclass(frozen=True)
class Subject:
    name: str
    source: str
    runs: int
    iterations: int


@dataclasses.dataclass
class Event:
    """A line of a log. A `head` has the state that follows it."""
    text: str
    line: str = ""
    state: dict[str, str] = dataclasses.field(default_factory=dict)


def events_of(log: str) -> list[Event]:
    events: list[Event] = []
    for row in log.splitlines():
        if row.startswith("state "):
            _, name, value = row.split()
            events[-1].state[name] = value
        else:
            events.append(Event(*row.split(" @")))
    return events


def exact(text: str) -> fractions.Fraction:
    return fractions.Fraction(float.fromhex(text) if "x" in text else text)


class Trial:
    def __init__(self, build: pathlib.Path, folder: pathlib.Path) -> None:
        self.build, self.folder = build, folder
        self.compiler = Compiler(folder)
        self.counts: collections.Counter[str] = collections.Counter()

    def compare(self, compiled: list[Event], interpreted: list[Event]) -> None:
        """The translation does not know the sign of a zero, so a run that has asked for one may part ways."""
        first_unknown = next((k for k, event in enumerate(interpreted) if event.text == "unknown"), None)
        known = [event for event in interpreted if event.text != "unknown"]
        for k, (ours, theirs) in enumerate(itertools.zip_longest(known, compiled, fillvalue=Event("nothing"))):
            shared = ours.state.keys() & theirs.state.keys()
            differing = sorted(name for name in shared if ours.state[name] != theirs.state[name])
            if ours.text == theirs.text and not differing:
                self.counts["values"] += len(shared) + ours.text.startswith("input")
                if ours.text.startswith("fail"):
                    self.counts[f"failed checks ({ours.text.split()[1]})"] += 1
            elif first_unknown is not None and k >= first_unknown:
                self.counts["runs cut short by the sign of a zero"] += 1
                return
            elif ours.text == "undecided":
                # No precision can round exp(3*log(257)), which is how pow is translated, and is exactly a tie.
                self.counts["runs that the interpreter cannot decide"] += 1
                return
            elif differing:
                name = differing[0]
                raise Disagreement(f"event {k}: GCC has {name} = {theirs.state[name]}, and ellcone {ours.state[name]}")
            else:
                after = next((event.line for event in reversed(known[:k]) if event.line), "?")
                raise Disagreement(f"event {k}, after line {after}: GCC has `{theirs.text}`, and ellcone `{ours.text}`"
                                   + (f" on line {ours.line}" if ours.line else ""))
        self.counts["whole runs"] += compiled[-1].text == "head"

    def analyse(self, subject: Subject, path: pathlib.Path, runs: list[list[Event]]) -> None:
        done = subprocess.run([self.build / "ellcone", "--format", "json", "--effort", "0.05", "--timeout", "2",
                               "--counterexample", self.folder / "failure.c", path], capture_output=True, timeout=600)
        report = json.loads(done.stdout)["files"][0]
        if done.returncode > 2:
            raise Disagreement(f"the analysis has a fault: {report['diagnostics']}")
        if report["status"] != "analysed":
            self.counts["programs too large to analyse"] += 1
            return
        self.counts["analysed programs"] += 1
        if any(check["verdict"] == "violated" for check in report["assertions"]):
            self.replay(self.folder / "failure.c")
        self.counts["proved checks"] += sum(check["verdict"] == "proved" for check in report["assertions"])
        open_lines = {check["line"] for check in report["assertions"] if check["verdict"] in ("unknown", "violated")}
        loops = [loop for loop in report["loops"] if loop["line"] == main_loop_line(subject.source)]
        for event in itertools.chain(*runs):
            if event.text.startswith("fail") and int(event.text.split()[2]) not in open_lines:
                raise Disagreement(f"GCC has `{event.text}`, where all is proved")
            if event.text == "head" and loops and not loops[0]["reachable"]:
                raise Disagreement("the main loop is reported unreachable")
            for name, value in event.state.items():
                low, high = loops[0]["bounds"].get(name, (None, None)) if loops else (None, None)
                self.counts["values held to a range"] += low is not None or high is not None
                if (low is not None and exact(value) < low) or (high is not None and exact(value) > high):
                    raise Disagreement(f"{name} is {value} by GCC, outside [{low}, {high}]")

    def replay(self, path: pathlib.Path) -> None:
        if not path.exists():
            raise Disagreement("a check is violated, but there is no counterexample in C")
        heading, _, command = path.read_text().splitlines()[:3]
        done = subprocess.run(command.removeprefix("//"), shell=True, capture_output=True, text=True, timeout=600)
        path.unlink()
        place = re.findall(r"program\.c:\d+", heading)[0]
        if done.returncode == 0 or not re.search(place + r"\b", done.stderr):
            raise Disagreement(f"the counterexample does not fail at {place}: {done.stderr[-300:]}")
        self.counts["counterexamples that fail under GCC"] += 1

    def run(self, subject: Subject, analyse: bool) -> None:
        self.counts["programs"] += 1
        path, map_path = self.folder / "program.c", self.folder / "translation.json"
        path.write_text(subject.source)
        output_of(self.build / "ellcone-import", "--map", "-o", map_path, path)
        translation = json.loads(map_path.read_text())
        if not translation["program"]:
            self.counts["refused"] += 1
            error = translation["diagnostics"][-1]
            print(f"{subject.name}: refused on line {error['position']['line']}: {error['message']}")
            return
        self.compiler.build(subject.source, visible_elements(subject.source, translation["names"]))
        first_seed = zlib.crc32(subject.source.encode())
        logs = [self.compiler.run(seed, subject.iterations) for seed in range(first_seed, first_seed + subject.runs)]
        paths = [self.folder / f"run{k}.log" for k in range(len(logs))]
        for log_path, log in zip(paths, logs):
            log_path.write_text(log)
        interpreted = output_of(self.build / "c_driver", map_path, main_loop_line(subject.source), subject.iterations,
                                *paths)
        runs = [events_of(log) for log in logs]
        for number, (run, log) in enumerate(zip(runs, interpreted.split("run\n")[1:], strict=True)):
            self.counts["runs"] += 1
            try:
                self.compare(run, events_of(log))
            except Disagreement as disagreement:
                raise Disagreement(f"run {number}, {disagreement}") from None
        if analyse:
            self.analyse(subject, path, runs)


def subjects_of(arguments: argparse.Namespace) -> list[Subject]:
    subjects = [Subject(str(path), path.read_text(), 8, 16) for path in arguments.files]
    for path in sorted((ROOT / "tests/corpus/c").glob("*.c")) if arguments.corpus else []:
        subjects.append(Subject(path.name, path.read_text(), 2, 700))
    first, count = arguments.seeds
    return subjects + [Subject(f"seed {seed}", generate(seed, arguments.size), 8, 16)
                       for seed in range(first, first + count)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=pathlib.Path, help="the folder with ellcone, ellcone-import and c_driver")
    parser.add_argument("--seeds", type=int, nargs=2, default=(0, 0), metavar=("FIRST", "COUNT"))
    parser.add_argument("--size", type=int, default=6, help="the groups of statements in a random program's main loop")
    parser.add_argument("--corpus", action="store_true", help="try tests/corpus/c")
    parser.add_argument("--files", type=pathlib.Path, nargs="+", default=[],
                        help="try programs whose main has `for (;;) {`")
    parser.add_argument("--analyse", action="store_true")
    parser.add_argument("--print", action="store_true", help="only print the programs")
    arguments = parser.parse_args()
    subjects = subjects_of(arguments)
    if arguments.print:
        print(*(subject.source for subject in subjects), sep="\n", end="")
        return 0
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(arguments.build, pathlib.Path(folder))
        for subject in subjects:
            try:
                trial.run(subject, arguments.analyse)
            except (Disagreement, RuntimeError) as error:
                trial.counts["disagreements"] += 1
                print(f"{subject.name}: {error}", flush=True)
    counts = trial.counts
    print(*(f"{count:9} {name}" for name, count in sorted(counts.items())), sep="\n")
    demands = {
        "a program disagrees": counts["disagreements"] > 0,
        "too many programs are refused": counts["refused"] > MOST_REFUSED * counts["programs"],
        "too many runs are undecided": counts["runs that the interpreter cannot decide"] > 0.02 * counts["runs"],
        "too few runs are whole": counts["whole runs"] <= LEAST_WHOLE_RUNS * counts["runs"],
        "no range is tested": arguments.analyse and counts["values held to a range"] == 0,
    }
    faults = [fault for fault, holds in demands.items() if holds]
    print("FAILED: " + "; ".join(faults) if faults else "All agree.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
