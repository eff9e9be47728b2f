"""Seeded closed loops of the kinds in tests/corpus/closed, with other sizes and numbers.

Each kind draws a program together with its step in Python. A draw is kept only if a test of its matrices and a
simulation both find it stable. That is evidence and no proof, so a program may now and then have no bound.
`closed_loops.py KIND SEED` prints one.
"""

import itertools
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from random import Random

from matrices import (Matrix, Vector, apply, dot, identity, product, random_matrix, random_vector, spectral_radius,
                      with_feedback)
from programs import endless_loop

Ranges = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Loop:
    source: str
    judged: list[str]  # The names of the state's first entries.
    start: Callable[[Random], Vector]
    # From a state, an input between -1 and 1 for each judged entry, and the outcome of a `*`.
    step: Callable[[Vector, Vector, bool], Vector]


def decimal(random: Random, low: float, high: float) -> float:
    return round(random.uniform(low, high), 3)


def entries(size: int) -> list[str]:
    return [f"x[{i}]" for i in range(size)]


def feedback(gains: Vector) -> str:
    return "-(" + " + ".join(f"{gain}*x[{i}]" for i, gain in enumerate(gains)) + ")"


def driven(plant: Matrix, inputs: Vector, state: Vector, control: float, noise: Vector, size: float) -> Vector:
    return [dot(row, state) + b * control + size * w for row, b, w in zip(plant, inputs, noise)]


def clamp(value: float, limit: float) -> float:
    return max(-limit, min(limit, value))


def dropouts(random: Random, size: int) -> Loop | None:
    limit = random.randint(1, 4)
    a = random_matrix(random, size, random.uniform(1.02, 1.15))
    b, k = random_vector(random, size), random_vector(random, size, 0.5)
    bursts = [with_feedback(a, b, k)]
    if spectral_radius(bursts[0]) > 0.8:
        return None
    for _ in range(limit):
        bursts.append(product(bursts[-1], a))
    if any(spectral_radius(reduce(product, word)) > 0.9 ** length
           for length in (1, 2, 3) for word in itertools.product(bursts, repeat=length)):
        return None

    def step(x: Vector, noise: Vector, is_lost: bool) -> Vector:
        is_lost = is_lost and x[-1] < limit
        return [*driven(a, b, x, 0 if is_lost else -dot(k, x), noise, 0.1), x[-1] + 1 if is_lost else 0]

    return Loop(endless_loop(f"const A = {a}, B = {b};\nreal x[{size}] = 0;\nint lost = 0;", [
        f"if (lost < {limit} && *) {{ x = A*x; lost++; }}", f"else {{ x = A*x + B*({feedback(k)}); lost = 0; }}",
        "x += rand(-0.1, 0.1);"]), entries(size), lambda _: [0.0] * (size + 1), step)


def hysteresis(random: Random, _size: int) -> Loop | None:
    band, lag, rate = decimal(random, 0.3, 2), decimal(random, 0.1, 0.4), decimal(random, 0.03, 0.12)
    power, weather = random.randint(25, 40), random.randint(5, 12)

    def step(x: Vector, noise: Vector, _choice: bool) -> Vector:
        heater, room, on = x
        on = 1 if room < 20 - band else 0 if room > 20 + band else on
        heater += lag * (power * on - heater)
        return [heater, room + rate * (heater + weather * (1 + noise[0]) / 2 - room), on]

    return Loop(endless_loop("real heater = 0, room = 20;\nint on = 0;", [
        f"if (room < 20 - {band}) on = 1;", f"if (room > 20 + {band}) on = 0;", f"heater += {lag}*({power}*on - heater);",
        f"room += {rate}*(heater + rand(0, {weather}) - room);"]), ["heater", "room"], lambda _: [0, 20, 0], step)


def multirate(random: Random, size: int) -> Loop | None:
    period = random.randint(2, 10)
    a = [[round(one + random.gauss(0, 0.25 / period), 4) for one in row] for row in identity(size)]
    b, k = random_vector(random, size, 0.4 / period), random_vector(random, size, 1.5)
    if spectral_radius(a) < 1.002:
        return None
    held = identity(size)
    for _ in range(period):
        held = with_feedback(product(a, held), b, k)
    if spectral_radius(held) > 0.9:
        return None

    def step(x: Vector, noise: Vector, _choice: bool) -> Vector:
        control = -dot(k, x) if x[-1] == 0 else x[-2]
        return [*driven(a, b, x, control, noise, 0.01), control, (x[-1] + 1) % period]

    return Loop(endless_loop(f"const A = {a}, B = {b};\nreal x[{size}] = 0, u = 0;\nint tick = 0;", [
        f"if (tick == 0) u = {feedback(k)};", f"tick = (tick + 1) % {period};", "x = A*x + B*u;",
        "x += rand(-0.01, 0.01);"]), [*entries(size), "u"], lambda _: [0.0] * (size + 2), step)


def piecewise(random: Random, size: int) -> Loop | None:
    size = min(size, 3)
    a, b = (random_matrix(random, size, random.uniform(0.7, 0.95)) for _ in range(2))
    if not 1 < spectral_radius(product(a, b)) < 1.5:
        return None

    def step(x: Vector, noise: Vector, _choice: bool) -> Vector:
        return [entry + 0.1 * w for entry, w in zip(apply(a if x[0] >= 0 else b, x), noise)]

    for _ in range(100):
        state = random_vector(random, size)
        for _ in range(100):
            state = step(state, [0.0] * size, False)
        if math.hypot(*state) > 0.01:
            return None
    return Loop(endless_loop(f"const A = {a}, B = {b};\nreal x[{size}] = 0;", [
        "if (x[0] >= 0) x = A*x; else x = B*x;", "x += rand(-0.1, 0.1);"]), entries(size), lambda _: [0.0] * size, step)


def limited(random: Random, size: int, text: str, limiter: Callable[[float], float]) -> Loop | None:
    """The plant is stable and the limiter is bounded, so the loop is too."""
    a = random_matrix(random, size, random.uniform(0.85, 0.98))
    b, k = random_vector(random, size), random_vector(random, size, 0.5)
    if spectral_radius(with_feedback(a, b, k)) > 0.8:
        return None
    return Loop(endless_loop(f"const A = {a}, B = {b};\nreal x[{size}] = 0;", [
        f"real v = {feedback(k)};", f"x = A*x + B*({text});", "x += rand(-0.1, 0.1);"]), entries(size),
        lambda _: [0.0] * size, lambda x, noise, _: driven(a, b, x, limiter(-dot(k, x)), noise, 0.1))


def saturated(random: Random, size: int) -> Loop | None:
    limit = decimal(random, 0.1, 0.5)
    return limited(random, size, f"clamp(v, -{limit}, {limit})", lambda v: clamp(v, limit))


def soft(random: Random, size: int) -> Loop | None:
    if random.random() < 0.5:
        return limited(random, size, "v / (1 + abs(v))", lambda v: v / (1 + abs(v)))
    return limited(random, size, "v / sqrt(1 + v^2)", lambda v: v / math.hypot(1, v))


def tolerance(random: Random, _size: int) -> Loop | None:
    radius, low = round(random.uniform(0.85, 0.97), 2), decimal(random, 0.1, 0.75)
    high = round(low + random.uniform(0.05, 0.2), 3)
    first, second = round(2 * radius, 2), round(radius**2, 4)
    return Loop(endless_loop(f"real c = rand({low}, {high});\nreal y = 0, before = 0;", [
        f"(y, before) = ({first}*c*y - {second}*before + rand(-1, 1), y);"]), ["y", "before"],
        lambda draw: [0, 0, draw.choice([low, high, draw.uniform(low, high)])],
        lambda x, noise, _: [first * x[2] * x[0] - second * x[1] + noise[0], x[0], x[2]])


def windup(random: Random, _size: int) -> Loop | None:
    proportional, integral = decimal(random, 0.5, 2), decimal(random, 0.04, 0.2)
    pole, gain, sensor = decimal(random, 0.85, 0.96), decimal(random, 0.08, 0.2), decimal(random, 0.3, 0.7)

    def step(x: Vector, noise: Vector, _choice: bool) -> Vector:
        y, seen, total = x
        v = proportional * (noise[0] - seen) + total
        y = pole * y + gain * clamp(v, 1)
        return [y, seen + sensor * (y - seen), total + integral * (noise[0] - seen) if abs(v) < 1 else total]

    return Loop(endless_loop("real y = 0, seen = 0, sum = 0;", [
        "real e = rand(-1, 1) - seen;", f"real v = {proportional}*e + sum;", "real u = clamp(v, -1, 1);",
        f"if (v > -1 && v < 1) sum += {integral}*e;", f"y = {pole}*y + {gain}*u;", f"seen += {sensor}*(y - seen);"]),
        ["y", "seen", "sum"], lambda _: [0, 0, 0], step)


KINDS = {kind.__name__: kind
         for kind in (dropouts, hysteresis, multirate, piecewise, saturated, soft, tolerance, windup)}


def simulate(loop: Loop, random: Random) -> Ranges | None:
    """Drives the loop by square waves of many periods, some of them broken up. None if a run diverges."""
    states = []
    for _ in range(100):
        state, pace = loop.start(random), math.pi / 100 ** random.random()
        disorder, bias = random.choice([0, 0, 0.1, 1]), random.choice([0, 0.5, 0.9, 1])
        phases = [random.uniform(0, math.tau) for _ in loop.judged]
        for time in range(300):
            states.append(state)
            noise = [random.uniform(-1, 1) if random.random() < disorder
                     else math.copysign(1, math.cos(pace * time + phase)) for phase in phases]
            state = loop.step(state, noise, random.random() < bias)
        if not math.hypot(*state) < 1e3:
            return None
    return {name: (min(values), max(values)) for name, values in zip(loop.judged, zip(*states))}


def generate(kind: str, seed: int) -> tuple[str, Ranges]:
    """A program, and the ranges that its simulation reached. Plants have two, three and four states in turn."""
    random = Random(f"{kind} {seed}")
    while True:
        loop = KINDS[kind](random, 2 + seed % 3)
        if loop and (reached := simulate(loop, random)):
            return f"// judge head: {' '.join(loop.judged)}\n{loop.source}", reached


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in KINDS or not sys.argv[2].isdecimal():
        sys.exit(f"usage: closed_loops.py {{{','.join(KINDS)}}} SEED")
    print(generate(sys.argv[1], int(sys.argv[2]))[0], end="")
