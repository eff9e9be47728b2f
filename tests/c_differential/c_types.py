"""C's types on x86-64, and expressions that know the range of their value."""
from __future__ import annotations

import dataclasses
import math
import random

# Every stored floating-point value stays below this, so that two can be multiplied.
FLOAT_LIMIT = 2.0**40


@dataclasses.dataclass(frozen=True)
class Scalar:
    name: str
    bits: int
    signed: bool = True
    floating: bool = False
    is_field: bool = False  # A bit-field, whose `bits` is its width.

    @property
    def low(self) -> float:
        if self.floating:
            return -FLOAT_LIMIT
        return -(1 << (self.bits - 1)) if self.signed else 0

    @property
    def high(self) -> float:
        return FLOAT_LIMIT if self.floating else (1 << (self.bits - self.signed)) - 1


@dataclasses.dataclass(frozen=True)
class Array:
    element: Type
    length: int


@dataclasses.dataclass(frozen=True)
class Struct:
    name: str
    fields: tuple[tuple[str, Type], ...]


Type = Scalar | Array | Struct

BOOL = Scalar("_Bool", 1, False)
INT, UNSIGNED = Scalar("int", 32), Scalar("unsigned", 32, False)
LONG, UNSIGNED_LONG = Scalar("int64_t", 64), Scalar("uint64_t", 64, False)
FLOAT, DOUBLE = Scalar("float", 32, floating=True), Scalar("double", 64, floating=True)
SMALL = [Scalar("int8_t", 8), Scalar("uint8_t", 8, False), Scalar("int16_t", 16), Scalar("uint16_t", 16, False)]
INTEGERS = [*SMALL, INT, UNSIGNED, LONG, UNSIGNED_LONG] * 2 + [
    BOOL, Scalar("char", 8), Scalar("long long", 64), Scalar("enum mode", 32, False), Scalar("enum slope", 32)]
SCALARS = INTEGERS + [FLOAT, DOUBLE] * 5
ENUMS = ["enum mode { IDLE, RUN, FAULT = 7 };", "enum slope { FALLING = -1, LEVEL, RISING };"]
ENUMERATORS = {"IDLE": 0, "RUN": 1, "FAULT": 7, "FALLING": -1, "LEVEL": 0, "RISING": 1}


@dataclasses.dataclass(frozen=True)
class Value:
    """An expression that needs no brackets round it. The ends of an integer's range are exact."""
    text: str
    type: Scalar
    low: float
    high: float

    @property
    def size(self) -> float:
        return max(-self.low, self.high)


def any_of(text: str, of: Scalar) -> Value:
    return Value(text, of, of.low, of.high)


def declaration(of: Type, name: str) -> str:
    if isinstance(of, Array):
        return declaration(of.element, f"{name}[{of.length}]")
    return f"{of.name} {name}" + (f" : {of.bits}" if isinstance(of, Scalar) and of.is_field else "")


def leaves(of: Type) -> list[Scalar]:
    if isinstance(of, Array):
        return leaves(of.element) * of.length
    return [leaf for _, field in of.fields for leaf in leaves(field)] if isinstance(of, Struct) else [of]


def promoted(of: Scalar) -> Scalar:
    if of.floating:
        return of
    if of.bits < 32:
        return INT
    return {(32, True): INT, (32, False): UNSIGNED, (64, True): LONG, (64, False): UNSIGNED_LONG}[of.bits, of.signed]


def common(a: Scalar, b: Scalar) -> Scalar:
    """The usual arithmetic conversions."""
    return max(promoted(a), promoted(b), key=lambda of: (of.floating, of.bits, not of.signed))


def ranged(text: str, of: Scalar, low: float, high: float) -> Value:
    """A result whose exact value lies in the range, and which is then rounded or wrapped."""
    if of.floating:
        return Value(text, of, low - abs(low) * 1e-6, high + abs(high) * 1e-6)
    low, high = math.trunc(low), math.trunc(high)
    return Value(text, of, low, high) if of != BOOL and of.low <= low and high <= of.high else any_of(text, of)


def converted(value: Value, to: Scalar) -> Value:
    return ranged(value.text, to, value.low, value.high)


def cast(value: Value, to: Scalar) -> Value:
    return ranged(f"(({to.name}){value.text})", to, value.low, value.high)


def literal(number: float, of: Scalar = INT, hexadecimal: bool = False) -> Value:
    if of.floating:
        text = (float(number).hex() if hexadecimal else repr(float(number))) + ("f" if of == FLOAT else "")
        return ranged(f"({text})" if text.startswith("-") else text, of, number, number)
    wide = promoted(of)
    number = int(number)
    suffix = ("" if wide.signed else "u") + ("L" if wide.bits == 64 else "")
    if number < 0:
        text = f"({number + 1}{suffix} - 1)" if number == wide.low else f"({number}{suffix})"
    else:
        text = (hex(number) if hexadecimal else str(number)) + suffix
    return Value(text, wide, number, number)


def draw_number(draw: random.Random, of: Scalar) -> float:
    """Often a number at which some type or rounding has an edge."""
    if of.floating:
        return draw.choice([
            draw.choice([0.0, 1.0, 0.5, 1.5, 2.5, 0.1, 1e-3, 255.5, 16777217.0, 2147483648.0, 1e-30, 1e-42]),
            round(draw.uniform(0, 4), 2), draw.uniform(0, 300)]) * draw.choice([1, 1, -1])
    edge = draw.choice([1, -1]) * (1 << draw.choice([7, 8, 15, 16, 24, 31, 32, 53, 63])) + draw.randint(-1, 1)
    number = draw.choice([draw.randint(-4, 9), draw.randint(0, 300), edge, draw.randint(int(of.low), int(of.high))])
    return min(max(number, of.low), of.high)
