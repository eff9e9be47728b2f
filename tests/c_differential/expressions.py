"""Random objects and expressions, from what is in scope."""
from __future__ import annotations

import dataclasses
import random
from collections.abc import Callable

from arithmetic import ARITHMETIC, COMPARISONS, INTEGER_ONLY, Arithmetic
from c_types import (BOOL, DOUBLE, ENUMERATORS, FLOAT, INT, LONG, SCALARS, Array, Scalar, Struct, Type, Value, any_of,
                     cast,
                     draw_number, literal, promoted)


@dataclasses.dataclass(frozen=True)
class Place:
    text: str
    type: Type
    writable: bool = True
    root: str = ""  # The variable that it is part of, unless it is reached through a pointer.
    depth: int = 0  # It lives as long as the block of this depth, where 0 is the whole run.
    moves: bool = False  # Which object it is depends on variables.
    ends: tuple[float, float] | None = None  # Of a counter.


@dataclasses.dataclass(frozen=True)
class Parameter:
    type: Type
    by_pointer: bool = False
    writable: bool = False


@dataclasses.dataclass(frozen=True)
class Function:
    callee: str  # Its name, or an expression that gives a pointer to it.
    result: Scalar | Struct | None
    parameters: tuple[Parameter, ...]
    pure: bool
    cost: int  # The statements that a call runs, at most.


def contains(of: Type, wanted: Callable[[Type], bool]) -> bool:
    if wanted(of):
        return True
    if isinstance(of, Array):
        return contains(of.element, wanted)
    return isinstance(of, Struct) and any(contains(field, wanted) for _, field in of.fields)


def is_scalar(of: Type) -> bool:
    return isinstance(of, Scalar)


class Expressions(Arithmetic):
    """No expression depends on an order of evaluation that C leaves open, but for the inputs among arguments."""

    def __init__(self, draw: random.Random) -> None:
        super().__init__(draw)
        self.scope: list[Place] = []
        self.functions: list[Function] = []
        self.pure = False  # The function under way may write only its own variables.
        self.repeats = 1  # How often the loops round this point run it.
        self.cost = 0

    def chance(self, probability: float) -> bool:
        return self.draw.random() < probability

    def place(self, wanted: Callable[[Type], bool], writable: bool = False, depth: int = 99) -> Place | None:
        roots = [root for root in self.scope
                 if contains(root.type, wanted) and (root.writable or not writable) and root.depth <= depth]
        if not roots:
            return None
        place = self.draw.choice(roots[-4:] if self.chance(0.5) else roots)
        while not wanted(place.type) or (self.chance(0.3) and self.parts(place.type, wanted)):
            name, of = self.draw.choice(self.parts(place.type, wanted))
            if isinstance(place.type, Array):
                index = self.index(place.type.length)
                text = f"{place.text}[{index.text}]" if self.chance(0.85) else f"(*({place.text} + {index.text}))"
                place = dataclasses.replace(place, text=text, type=of, moves=place.moves or not index.text.isdigit())
            else:
                through = place.text.startswith("(*") and place.text[2:-1].isidentifier()
                text = f"{place.text[2:-1]}->{name}" if through else f"{place.text}.{name}"
                place = dataclasses.replace(place, text=text, type=of)
        return place

    @staticmethod
    def parts(of: Type, wanted: Callable[[Type], bool]) -> list[tuple[str, Type]]:
        parts = [("", of.element)] if isinstance(of, Array) else of.fields if isinstance(of, Struct) else []
        return [(name, part) for name, part in parts if contains(part, wanted)]

    def index(self, length: int) -> Value:
        plain = [place for place in self.scope if isinstance(place.type, Scalar) and not place.type.floating]
        if not plain or self.chance(0.45):
            return literal(self.draw.randrange(length))
        counters = [place for place in plain if place.ends]
        return self.within(self.read(self.draw.choice(counters if counters and self.chance(0.7) else plain)), length)

    @staticmethod
    def read(place: Place) -> Value:
        assert isinstance(place.type, Scalar)
        return Value(place.text, place.type, *place.ends) if place.ends else any_of(place.text, place.type)

    def constant(self, of: Scalar | None = None) -> Value:
        if of is None and self.chance(0.08):
            name = self.draw.choice(list(ENUMERATORS))
            return Value(name, INT, ENUMERATORS[name], ENUMERATORS[name])
        of = of or self.draw.choice(SCALARS)
        return literal(draw_number(self.draw, of), of, self.chance(0.2))

    def input(self, of: Scalar) -> Value:
        if of.floating:
            size = self.draw.choice([1.0, 0.7, 3.3, 300.0, 7e4, 5e9])
            low = self.draw.choice([-size, -size, 0.0])
            of = FLOAT if of == FLOAT else DOUBLE
            return Value(f"ellcone_{of.name}({literal(low, of).text}, {literal(size, of).text})", of, low * 1.01,
                         size * 1.01)
        whole = (of.low, of.high) if of.bits < 64 else (LONG.low, LONG.high)
        low, high = self.draw.choice([whole, whole, whole, (-9, 9), (0, 300), (-70000, 70000)])
        return Value(f"ellcone_int({literal(low, LONG).text}, {literal(high, LONG).text})", LONG, low, high)

    def value(self, depth: int = 2, constant: bool = False) -> Value:
        """An expression without side effects."""
        if depth == 0 or self.chance(0.1):
            place = None if constant or self.chance(0.25) else self.place(is_scalar)
            return self.read(place) if place else self.constant()
        constant = constant or self.chance(0.05)
        a = self.value(depth - 1, constant)
        kind = self.draw.randrange(20)
        if kind < 12:
            op = self.draw.choice(ARITHMETIC * 4 + INTEGER_ONLY * (1 if a.type.floating else 3) + COMPARISONS
                                  + ["&&", "||"])
            return self.binary(op, a, self.value(self.draw.randrange(depth), constant))
        if kind < 14:
            return self.unary(self.draw.choice(["-", "-", "~", "~", "!", "+", "abs"]), a)
        if kind < 16:
            to = self.draw.choice(SCALARS)
            return cast(a if to.floating else self.storable(a, to), to)
        if kind < 17:
            return self.choice(self.condition(depth - 1), a, self.value(depth - 1, constant))
        if kind < 19:
            return self.library_call(a, self.value(0, constant))
        return self.scalar_call(pure=True) or a

    def condition(self, depth: int = 1) -> str:
        kind = self.draw.randrange(10)
        if kind < 2 and depth > 0:
            return f"({self.condition(depth - 1)} {self.draw.choice(['&&', '||'])} {self.condition(depth - 1)})"
        if kind < 3:
            return self.draw.choice(["", "!"]) + self.value(depth).text
        if kind < 5:
            return self.within(self.value(0), self.draw.choice([2, 3, 4])).text
        return self.binary(self.draw.choice(COMPARISONS[:4] * 2 + COMPARISONS), self.value(depth), self.value(0)).text

    def initialiser(self, of: Type, static: bool) -> str:
        if isinstance(of, Scalar):
            if static or self.chance(0.3):
                return self.constant(of if self.chance(0.8) else self.draw.choice([INT, LONG]) if not of.floating
                                     else DOUBLE).text
            return self.storable(self.value(1), of).text
        parts = ([(f"[{k}]", of.element) for k in range(of.length)] if isinstance(of, Array)
                 else [("." + name, field) for name, field in of.fields])
        if self.chance(0.35):
            chosen = self.draw.sample(parts, self.draw.randint(1, len(parts)))
            return "{" + ", ".join(f"{name} = {self.initialiser(part, static)}" for name, part in chosen) + "}"
        count = len(parts) if self.chance(0.7) else self.draw.randint(1, len(parts))
        return "{" + ", ".join(self.initialiser(part, static) for _, part in parts[:count]) + "}"

    def call(self, wanted: Callable[[Function], bool]) -> tuple[str, Function] | None:
        affordable = [function for function in self.functions
                      if wanted(function) and (function.pure or not self.pure) and function.cost * self.repeats <= 60]
        if not affordable:
            return None
        function = self.draw.choice(affordable)
        arguments = []
        takes_inputs = not function.pure and self.chance(0.25)
        for parameter in function.parameters:
            if isinstance(parameter.type, Scalar) and not parameter.by_pointer:
                given = self.input(parameter.type) if takes_inputs else self.value(self.draw.randrange(2))
                arguments.append(self.storable(given, parameter.type).text)
                continue
            place = self.place(lambda of, p=parameter: of == p.type, parameter.writable)
            if place is None:
                return None
            arguments.append(("&" if parameter.by_pointer and not isinstance(place.type, Array) else "") + place.text)
        self.cost += function.cost * self.repeats
        return f"{function.callee}({', '.join(arguments)})", function

    def scalar_call(self, pure: bool) -> Value | None:
        call = self.call(lambda function: function.pure == pure and isinstance(function.result, Scalar))
        return self.read(Place(call[0], call[1].result)) if call and call[1].result else None

    def assignment(self) -> Value:
        """One store, as an expression."""
        place = self.place(is_scalar, writable=True)
        if place is None:
            return self.value(1)
        target = self.read(place)
        kind = self.draw.randrange(10)
        # An unsigned field of 31 bits is promoted to int, where `++` may overflow unseen by UBSan.
        if kind < 2 and (target.type.floating or target.type.bits < 31 or not promoted(target.type).signed):
            op = self.draw.choice(["++", "--"])
            return any_of(f"({op}{place.text})" if self.chance(0.5) else f"({place.text}{op})", target.type)
        for _ in range(3 if kind < 6 else 0):
            if update := self.update(target, self.value(self.draw.randrange(2))):
                return update
        given = self.input(target.type) if not self.pure and self.chance(0.3) else self.value(self.draw.randint(1, 3))
        stored = any_of(f"({place.text} = {self.storable(given, target.type).text})", target.type)
        other = self.place(is_scalar, writable=True)
        if kind == 9 and other and other.root and place.root and other.root != place.root and not other.moves:
            outer = self.read(other).type
            return any_of(f"({other.text} = {self.storable(stored, outer).text})", outer)
        return stored

    def effect(self, depth: int = 1) -> Value:
        """An expression whose side effects C puts in order."""
        kind = self.draw.randrange(12) if depth > 0 else self.draw.randrange(5, 12)
        if kind == 0:
            return self.binary(self.draw.choice(["&&", "||"]), self.effect(depth - 1), self.effect(depth - 1))
        if kind == 1:
            return self.binary(self.draw.choice(["&&", "||"]), any_of(self.condition(), BOOL), self.effect(depth - 1))
        if kind == 2:
            test = self.condition() if self.chance(0.6) else self.effect(0).text
            return self.choice(test, self.effect(depth - 1), self.effect(0) if self.chance(0.6) else self.value(1))
        if kind == 3:
            first, second = self.effect(depth - 1), self.effect(0) if self.chance(0.5) else self.value(1)
            # Compilers do not agree on how a bit-field is promoted once it is behind a comma.
            second = self.unary("+", second) if second.type.is_field else second
            return dataclasses.replace(second, text=f"({first.text}, {second.text})")
        if kind == 4:
            return self.binary(self.draw.choice(ARITHMETIC + INTEGER_ONLY + COMPARISONS), self.effect(0),
                               self.constant())
        return (self.scalar_call(pure=False) if kind < 7 else None) or self.assignment()
