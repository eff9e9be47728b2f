"""A seed's C program: types, globals and functions, and a `main` that loops for ever.

It shows a value by asking for an input whose range is that one value, which both runs write to their logs.
"""
import dataclasses
import random

from c_types import ENUMS, INT, SCALARS, Array, Scalar, Struct, Type, declaration, leaves
from expressions import Function, Parameter, Place, is_scalar
from hazards import Hazards
from memory import is_addressable
from statements import Exits

PRELUDE = """\
#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <ellcone.h>
#define SHOW_INT(e) do { long long shown = (long long)(e); ellcone_int(shown, shown); } while (0)
#define SHOW_REAL(e) do { double shown = (e); ellcone_double(shown, shown); } while (0)
static float limitf(float x, float low, float high) { return x < low ? low : x > high ? high : x; }
static double limit(double x, double low, double high) { if (x < low) return low; if (x > high) x = high; return x; }
"""
HAZARDS = 3


class Generator(Hazards):
    def __init__(self, seed: int) -> None:
        super().__init__(random.Random(seed))
        self.hooks: list[tuple[str, str, str]] = []  # A function pointer, and the two that it may point at.

    def struct(self) -> None:
        fields: list[tuple[str, Type]] = []
        for k in range(self.draw.randint(2, 4)):
            of = self.any_type()
            if self.chance(0.25):
                width = self.draw.choice([1, 2, 3, 7, 8, 13, 31, 32])
                of = self.draw.choice([Scalar("signed", width, is_field=True),
                                       Scalar("unsigned", width, False, is_field=True),
                                       Scalar("uint8_t", min(width, 8), False, is_field=True)])
            fields.append((f"m{k}", of if len(leaves(of)) <= 12 else self.draw.choice(SCALARS)))
        self.structs.append(Struct(self.fresh("struct s"), tuple(fields)))
        self.write(f"{self.structs[-1].name} {{ {' '.join(declaration(of, name) + ';' for name, of in fields)} }};")

    def globals(self) -> None:
        for of in [*self.structs, INT, *(self.any_type() for _ in range(self.draw.randint(3, 6)))]:
            storage = self.draw.choice(["", "static "]
                                       + ["static const "] * (isinstance(of, Array) and self.chance(0.7)))
            self.variable(of, self.initialiser(of, static=True) if "const" in storage or self.chance(0.8) else "",
                          storage)
        target = self.draw.choice([place for place in self.scope if is_addressable(place.type) and place.writable])
        if self.chance(0.5):
            self.pointee(self.pointer_to(target.type, True, f"&{target.text}"), target.type, True)

    def parameter(self, pure: bool) -> Parameter:
        if self.chance(0.5):
            return Parameter(self.draw.choice(SCALARS))
        model = self.place(self.draw.choice([is_addressable, lambda of: not is_scalar(of)]), writable=True)
        assert model
        by_pointer = not isinstance(model.type, Struct) or self.chance(0.6)
        return Parameter(model.type, by_pointer, by_pointer and not pure and self.chance(0.8))

    def function(self, signature: Function) -> Function:
        name = self.fresh("f")
        declared, places = [], []
        for parameter in signature.parameters:
            of, own = parameter.type, self.fresh("a")
            if not parameter.by_pointer:
                declared.append(declaration(of, own))
                places.append(Place(own, of, True, own, 1))
            else:
                is_array = isinstance(of, Array)
                declared.append(("" if parameter.writable else "const ")
                                + declaration(of, own if is_array else "*" + own))
                places.append(Place(own if is_array else f"(*{own})", of, parameter.writable, "", 1, moves=True))
        self.pure, self.result, self.cost, self.budget = signature.pure, signature.result, 0, 10
        result = signature.result.name if signature.result else "void"
        header = f"static {result} {name}({', '.join(declared) or 'void'})"
        with self.block(header, exits=Exits(returns=True)):
            self.scope = [dataclasses.replace(place, writable=place.writable and not self.pure)
                          for place in self.scope] + places
            self.statements(*((1, 3) if self.pure else (2, 5)))
            self.write(self.return_statement())
        self.pure = False
        self.functions.append(dataclasses.replace(signature, callee=name, cost=self.cost))
        return self.functions[-1]

    def function_family(self) -> None:
        """One function, or two of one type with the ways to choose between them."""
        pure = self.chance(0.35)
        result = self.draw.choice([self.draw.choice(SCALARS)] * 3 + [self.draw.choice(self.structs)]
                                  + [None] * (not pure))
        signature = Function("", result, tuple(self.parameter(pure) for _ in range(self.draw.randint(0, 3))), pure, 0)
        first = self.function(signature)
        if self.chance(0.3):
            second = self.function(signature)
            table, hook = self.fresh("table"), self.fresh("hook")
            self.write(f"static __typeof__(&{first.callee}) const {table}[2] = {{{first.callee}, {second.callee}}};")
            self.write(f"static __typeof__(&{first.callee}) {hook} = {second.callee};")
            self.hooks.append((hook, first.callee, second.callee))
            for callee in (f"{table}[{self.index(2).text}]", self.draw.choice([hook, f"(*{hook})"])):
                self.functions.append(dataclasses.replace(signature, callee=callee, cost=first.cost + second.cost))

    def main(self, size: int) -> None:
        self.result, self.cost, self.budget = INT, 0, 8
        with self.block("int main(void)"):
            # Each run has at most one of the hazards, and most have none.
            self.write(f"int risk = ellcone_int({-HAZARDS}, {2 * HAZARDS});")
            self.statements(1, 3)
            with self.block("for (;;)"):
                for place in self.draw.sample(self.scope, 4):
                    if place.writable:
                        self.take_input(place)
                for hook, first, second in self.hooks:
                    self.write(f"if ({self.condition()}) {hook} = {hook} == {first} ? {second} : &{first};")
                for part in range(size):
                    self.budget = self.cost + 30
                    self.exits = Exits(continues=part == size - 1)
                    self.statements(2, 3)
                    if part < HAZARDS:
                        with self.block(f"if (risk == {part})"):
                            self.hazard()
                if self.chance(0.2):
                    way_out = self.draw.choice(["break", "return 0", "exit(0)"])
                    self.write(f"if (risk == {HAZARDS} && {self.condition()}) {way_out};")
            self.show(self.value())
            self.write("return 0;")

    def take_input(self, root: Place) -> None:
        scope, self.scope = self.scope, [root]
        place = self.place(is_scalar)
        self.scope = scope
        assert place and isinstance(place.type, Scalar)
        self.write(f"{place.text} = {self.storable(self.input(place.type), place.type).text};")

    def program(self, size: int) -> str:
        for _ in range(self.draw.randint(1, 3)):
            self.struct()
        self.globals()
        for _ in range(self.draw.randint(1, 1 + size // 2)):
            self.function_family()
        self.main(size)
        return PRELUDE + "\n".join(ENUMS + self.lines) + "\n"


def generate(seed: int, size: int) -> str:
    """`size` counts the groups of statements in the main loop."""
    return Generator(seed).program(size)
