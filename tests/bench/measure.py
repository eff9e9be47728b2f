"""Times whole processes and finds their peak memory."""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

Command = tuple[str | Path, ...]

TIMED_OUT = 124  # The exit status of `timeout`.
LONG_RUN = 10.0  # Seconds, past which one run is measure enough.
QUICK_RUN = 0.05  # Seconds, under which noise calls for more runs.


@dataclass(frozen=True)
class Measurement:
    seconds: float  # The median, or the cap if that was reached.
    cpu_seconds: float  # The same for the processor time of the process and all that it started.
    megabytes: float
    status: int
    output: bytes

    @property
    def capped(self) -> bool:
        return self.status == TIMED_OUT


@contextmanager
def on_cores(cores: set[int]) -> Iterator[None]:
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores)
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


def time_once(command: Sequence[str]) -> tuple[float, float]:
    """The time on the clock, and the processor time."""
    silence = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
    start = time.perf_counter()
    *_, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ, file_actions=silence), 0)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime


def first_run(command: Sequence[str], cap: float) -> Measurement:
    with tempfile.NamedTemporaryFile("r") as usage:
        # A child of Python would inherit Python's own peak, so the small GNU time starts it.
        wrapper = ["time", "--quiet", "--format=%M %U %S", f"--output={usage.name}",
                   "timeout", "--kill-after=5", str(cap)]
        start = time.perf_counter()
        first = subprocess.run([*wrapper, *command], stdin=subprocess.DEVNULL, capture_output=True, check=False)
        seconds = time.perf_counter() - start
        kilobytes, user, system = map(float, usage.read().split())
    if seconds >= cap:
        return Measurement(cap, cap, kilobytes / 1024, TIMED_OUT, b"")
    return Measurement(seconds, user + system, kilobytes / 1024, first.returncode, first.stdout)


def measure(commands: Sequence[Command], runs: int, cap: float) -> list[Measurement]:
    """A first run warms the caches and gives the output and the memory. The timed runs have no wrapper.

    The commands take turns, so that a machine whose speed drifts treats them alike.
    """
    words = [[str(word) for word in command] for command in commands]
    firsts = [first_run(command, cap) for command in words]
    times: list[list[tuple[float, float]]] = [[] for _ in commands]
    for _ in range(runs):
        for command, first, seconds in zip(words, firsts, times):
            if not first.capped and first.seconds < LONG_RUN:
                seconds.extend(time_once(command) for _ in range(5 if first.seconds < QUICK_RUN else 1))
    return [replace(first, seconds=statistics.median(clock for clock, _ in seconds),
                    cpu_seconds=statistics.median(cpu for _, cpu in seconds)) if seconds else first
            for first, seconds in zip(firsts, times)]
