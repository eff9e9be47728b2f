"""Real filter designs from SciPy, written as .imp programs in the structures that people ship."""

import random
from dataclasses import dataclass
from fractions import Fraction
from typing import Callable

from scipy import signal

Coefficients = list[float]
Section = tuple[Coefficients, Coefficients]  # numerator and denominator, which starts with 1

FAMILIES = ("butter", "cheby1", "cheby2", "ellip", "bessel")
BANDS = ("lowpass", "highpass", "bandpass")
HIGHEST_ORDER = 8
LOWEST_EDGE = 0.005  # of Nyquist


def weighted(weights: Coefficients, name: str, sign: str) -> str:
    return "".join(f" {sign} {weight!r}*{name}[{k}]" for k, weight in enumerate(weights))


def shift(name: str, newest: str, length: int) -> str:
    return f"{name} = [{', '.join([newest] + [f'{name}[{k}]' for k in range(length - 1)])}];"


# Each structure turns `v` into the section's output, and gives the names of its delay lines.
def direct_form_1(b: Coefficients, a: Coefficients, tag: int) -> tuple[list[str], list[str]]:
    u, y, order = f"u{tag}", f"y{tag}", len(a) - 1
    return [u, y], [f"real next{tag} = {b[0]!r}*v{weighted(b[1:], u, '+')}{weighted(a[1:], y, '-')};",
                    shift(u, "v", order), shift(y, f"next{tag}", order), f"v = next{tag};"]


def direct_form_2(b: Coefficients, a: Coefficients, tag: int) -> tuple[list[str], list[str]]:
    w = f"w{tag}"
    return [w], [f"real next{tag} = v{weighted(a[1:], w, '-')};",
                 f"v = {b[0]!r}*next{tag}{weighted(b[1:], w, '+')};", shift(w, f"next{tag}", len(a) - 1)]


def transposed_form_2(b: Coefficients, a: Coefficients, tag: int) -> tuple[list[str], list[str]]:
    s, order = f"s{tag}", len(a) - 1
    steps = [f"{s}[{k - 1}] = {b[k]!r}*v - {a[k]!r}*next{tag}{f' + {s}[{k}]' if k < order else ''};"
             for k in range(1, order + 1)]
    return [s], [f"real next{tag} = {b[0]!r}*v + {s}[0];", *steps, f"v = next{tag};"]


Structure = Callable[[Coefficients, Coefficients, int], tuple[list[str], list[str]]]
STRUCTURES: tuple[Structure, ...] = (direct_form_1, direct_form_2, transposed_form_2)


@dataclass
class Design:
    title: str
    structure: Structure
    sections: list[Section]

    def program(self) -> str:
        lines, steps = ["out = 0"], ["real v = rand(-1, 1);"]
        for tag, (b, a) in enumerate(self.sections):
            names, statements = self.structure(b, a, tag)
            lines += [f"{name}[{len(a) - 1}] = 0" for name in names]
            steps += statements
        body = "\n  ".join(steps + ["out = v;"])
        return f"// {self.title}\nreal {', '.join(lines)};\nwhile (true) {{\n  {body}\n}}\n"

    def is_stable(self) -> bool:
        """By Schur and Cohn's test, on the decimals that the program has. Rounding may have spoilt a design."""
        for _, a in self.sections:
            row = [Fraction(repr(each)) for each in a]
            while len(row) > 1:
                reflection = row[-1] / row[0]
                if abs(reflection) >= 1:
                    return False
                row = [x - reflection * y for x, y in zip(row[:-1], reversed(row))]
        return True

    def true_bound(self) -> float:
        """The absolute sum of the impulse response, in fixed point with far more digits than doubles lose."""
        bits = 160
        sections = [[[round(Fraction(repr(each)) * 2**bits) for each in row] for row in section]
                    for section in self.sections]
        states = [[0] * len(a) for _, a in sections]
        value, total, length, checked = 1 << bits, 0, 0, 0
        while True:
            for (b, a), state in zip(sections, states):
                out = (b[0] * value >> bits) + state[0]
                state[:-1] = [(p * value - q * out >> bits) + s for p, q, s in zip(b[1:], a[1:], state[1:])]
                value = out
            total, value, length = total + abs(value), 0, length + 1
            if length >= 256 and length & (length - 1) == 0:
                if total - checked < total // 10**4:
                    return total / 2**bits
                checked = total


def design(seed: int) -> Design:
    rng = random.Random(seed)
    family, band, structure = rng.choice(FAMILIES), rng.choice(BANDS), rng.choice(STRUCTURES)
    order = rng.randint(1, HIGHEST_ORDER // 2) if band == "bandpass" else rng.randint(2, HIGHEST_ORDER)
    edge = LOWEST_EDGE * 60 ** (rng.random() ** 2)
    arguments = {"N": order, "Wn": [edge, edge * rng.uniform(1.3, 3)] if band == "bandpass" else edge,
                 "rp": 1, "rs": 60, "btype": band, "ftype": family}
    in_sections = rng.random() < 0.25
    if in_sections:
        sections = [(row[:3].tolist(), row[3:].tolist()) for row in signal.iirfilter(**arguments, output="sos")]
    else:
        b, a = signal.iirfilter(**arguments)
        sections = [(b.tolist(), a.tolist())]
    form = structure.__name__.replace("_", " ") + (" in sections" if in_sections else "")
    return Design(f"{family} {band}, order {order}, edge {edge:.4f} of Nyquist; {form}", structure, sections)
