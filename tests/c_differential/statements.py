"""Random statements: declarations, stores and all of C's control flow."""
from __future__ import annotations

import contextlib
import dataclasses
import random
from collections.abc import Callable, Iterator

from c_types import INT, INTEGERS, SCALARS, SMALL, UNSIGNED, Array, Scalar, Struct, Type, Value, declaration, literal
from expressions import Expressions, Place


@dataclasses.dataclass(frozen=True)
class Exits:
    """The ways out of the statement under way."""
    breaks: bool = False
    continues: bool = False
    labels: tuple[str, ...] = ()
    returns: bool = False


class Statements(Expressions):
    """Each statement has a line of its own, so that a failed check's line names one operation."""

    def __init__(self, draw: random.Random) -> None:
        super().__init__(draw)
        self.lines: list[str] = []
        self.structs: list[Struct] = []
        self.depth = 0
        self.names = 0
        self.exits = Exits()
        self.result: Scalar | Struct | None = None
        self.budget = 0  # No more blocks are opened once the function's cost has come to this.
        self.simple: list[Callable[[], None]] = [self.declare] * 3 + [self.store] * 6 + [self.show_value] * 4 + [
            self.show_effect] * 3 + [self.call_statement] * 3 + [self.jump] * 2
        self.compound: list[Callable[[], None]] = [self.branch] * 3 + [self.loop] * 3 + [self.switch, self.labelled]

    def write(self, text: str) -> None:
        self.lines.append("  " * self.depth + text)
        self.cost += self.repeats

    def fresh(self, prefix: str) -> str:
        self.names += 1
        return f"{prefix}{self.names}"

    @contextlib.contextmanager
    def block(self, opening: str, closing: str = "}", exits: Exits | None = None, repeats: int = 1) -> Iterator[None]:
        self.write(f"{opening} {{".lstrip())
        saved = self.scope, self.functions, self.exits, self.repeats
        self.scope, self.functions = self.scope[:], self.functions[:]
        self.exits = exits or self.exits
        self.repeats *= repeats
        self.depth += 1
        yield
        self.depth -= 1
        self.scope, self.functions, self.exits, self.repeats = saved
        self.lines.append("  " * self.depth + closing)

    def loop_block(self, opening: str, repeats: int, closing: str = "}") -> contextlib.AbstractContextManager[None]:
        return self.block(opening, closing, dataclasses.replace(self.exits, breaks=True, continues=True), repeats)

    def statements(self, least: int = 1, most: int = 3) -> None:
        for _ in range(self.draw.randint(least, most)):
            nests = self.depth < 5 and self.cost < self.budget and self.chance(0.33)
            self.draw.choice(self.compound if nests else self.simple)()

    def any_type(self) -> Type:
        kind = self.draw.randrange(10)
        if kind < 5:
            return self.draw.choice(SCALARS)
        if kind < 7 and self.structs:
            struct = self.draw.choice(self.structs)
            return struct if kind == 5 or struct != self.structs[0] else Array(struct, self.draw.randint(1, 3))
        row = Array(self.draw.choice(SCALARS), self.draw.randint(2, 5 if kind < 9 else 3))
        return row if kind < 9 else Array(row, self.draw.randint(2, 3))

    def variable(self, of: Type, initialiser: str, storage: str = "") -> Place:
        name = self.fresh("v" if self.depth else "g")
        self.write(f"{storage}{declaration(of, name)}{' = ' if initialiser else ''}{initialiser};")
        self.scope.append(Place(name, of, "const" not in storage, name, 0 if "static" in storage else self.depth))
        return self.scope[-1]

    def declare(self) -> None:
        of = self.any_type()
        if not self.pure and self.chance(0.15):
            self.variable(of, self.initialiser(of, static=True) if self.chance(0.7) else "", "static ")
        elif isinstance(of, Scalar) and self.chance(0.5):
            self.variable(of, self.storable(self.effect() if self.pure or self.chance(0.5) else self.input(of),
                                            of).text)
        elif isinstance(of, Scalar) and self.chance(0.3):
            first, second = (self.storable(self.value(), of).text for _ in range(2))
            test = self.condition()
            name = self.variable(of, "").text
            self.write(f"if ({test}) {name} = {first}; else {name} = {second};")
        elif isinstance(of, Struct) and self.chance(0.5):
            self.variable(of, self.struct_value(of, pure=False))
        else:
            self.variable(of, self.initialiser(of, static=False), "const " if self.chance(0.15) else "")

    def struct_value(self, of: Struct, pure: bool = True) -> str:
        if self.chance(0.5) and (call := self.call(lambda function: function.result == of
                                                   and (function.pure or not pure))):
            return call[0]
        first, second = (self.place(lambda part: part == of) for _ in range(2))
        if not first or not second or self.chance(0.2):
            return f"({of.name}){self.initialiser(of, static=False)}"
        return first.text if self.chance(0.8) else f"{self.condition()} ? {first.text} : {second.text}"

    def show(self, value: Value) -> None:
        if not self.pure:
            self.write(f"SHOW_{'REAL' if value.type.floating else 'INT'}({value.text});")

    def store(self) -> None:
        self.write(f"{self.assignment().text};")

    def show_value(self) -> None:
        if self.pure:
            self.store()
        self.show(self.value(self.draw.randint(1, 3)))

    def show_effect(self) -> None:
        if self.pure:
            self.write(f"(void){self.effect().text};")
        self.show(self.effect(2))

    def call_statement(self) -> None:
        call = self.call(lambda function: True)
        if not call:
            return self.store()
        text, function = call
        if function.result is None or self.chance(0.2):
            self.write(f"{text};")
        elif isinstance(function.result, Scalar):
            self.show(self.read(self.variable(function.result, text)))
        else:
            self.variable(function.result, text)
        return None

    def return_statement(self) -> str:
        if isinstance(self.result, Struct):
            return f"return {self.struct_value(self.result)};"
        return f"return {self.storable(self.value(), self.result).text};" if self.result else "return;"

    def jump(self) -> None:
        ways = ["break;"] * self.exits.breaks + ["continue;"] * self.exits.continues
        ways += [f"goto {label};" for label in self.exits.labels] + ["return"] * self.exits.returns
        if not ways:
            return self.store()
        way = self.draw.choice(ways)
        with self.block(f"if ({self.condition()})"):
            if self.chance(0.3):
                self.store()
            self.write(self.return_statement() if way == "return" else way)
        return None

    def branch(self) -> None:
        with self.block(f"if ({self.effect().text if self.chance(0.2) else self.condition(2)})"):
            self.statements()
        if self.chance(0.25):
            with self.block(f"else if ({self.condition()})"):
                self.statements(1, 2)
        if self.chance(0.5):
            with self.block("else"):
                self.statements(1, 2)

    def loop(self) -> None:
        if self.repeats > 6:
            return self.branch()
        most = self.draw.randint(2, 4)
        count = literal(most)
        if self.chance(0.5):
            limit = self.variable(INT, self.within(self.value(1), most + 1).text)
            self.scope.pop()
            count = Value(limit.text, INT, 0, most)
        i, n = self.fresh("i"), count.text
        of = self.draw.choice([INT, INT, UNSIGNED, *SMALL])
        # What is declared first, the header, the first statement, the closing, and the counter's range in the body.
        before, opening, first, closing, low, high = self.draw.choice([
            ("", f"for ({of.name} {i} = 0; {i} < {n}; {i}++)", "", "}", 0, most - 1),
            ("", f"for ({of.name} {i} = 0; {i} != {n}; ++{i})", "", "}", 0, most - 1),
            ("", f"for ({of.name} {i} = {n}; {i} > 0; {i}--)", "", "}", 1, most),
            ("", f"for ({of.name} {i} = 0, {i}b = {n}; {i} < {i}b; {i} += 2, {i}b++)", "", "}", 0, 2 * most),
            ("", f"for (uint8_t {i} = 254; {i} != (uint8_t)(254 + {n}); {i}++)", "", "}", 0, 255),
            (f"{of.name} {i} = 0;", f"while ({i}++ < {n})", "", "}", 1, most),
            (f"{of.name} {i} = {n};", f"while ({i}--)", "", "}", 0, most - 1),
            (f"{of.name} {i} = 0;", "while (1)", f"if (++{i} > {n}) break;", "}", 1, most),
            (f"{of.name} {i} = 0;", "do", "", f"}} while (++{i} < {n});", 0, most - 1),
            (f"{of.name} {i} = {n} + 1;", "do", "", f"}} while (--{i});", 1, most + 1),
            (f"{of.name} {i} = 0;", "do", "", "} while (0);", 0, 0),
        ])
        if before:
            self.write(before)
        with self.loop_block(opening, most, closing):
            if first:
                self.write(first)
            self.scope.append(Place(i, SMALL[1] if high == 255 else of, False, i, self.depth, ends=(low, high)))
            self.statements()
            if self.chance(0.5):
                self.jump()
                self.statements(1, 1)
        if before:
            self.show(self.read(Place(i, of)))
        return None

    def switch(self) -> None:
        if self.chance(0.7):
            subject, labels = self.within(self.value(1), 6).text, list(range(6))
        else:
            subject = f"({self.draw.choice(INTEGERS).name}){self.integer(self.effect(0)).text}"
            labels = [0, 1, -1, 2, 127, -128, 255]
        cases = [f"case {label}:" for label in self.draw.sample(labels, self.draw.randint(2, 4))]
        if self.chance(0.7):
            cases.insert(self.draw.randint(0, len(cases)), "default:")
        with self.block(f"switch ({subject})", exits=dataclasses.replace(self.exits, breaks=True)):
            for case in cases:
                with self.block(case):
                    self.statements(0, 2)
                if self.chance(0.55):
                    self.write("continue;" if self.exits.continues and self.chance(0.15) else "break;")

    def labelled(self) -> None:
        label = self.fresh("skip")
        with self.block("", exits=dataclasses.replace(self.exits, labels=(*self.exits.labels, label))):
            self.statements(0, 2)
            self.write(f"if ({self.condition()}) goto {label};")
            self.statements()
        self.write(f"{label}:;")
