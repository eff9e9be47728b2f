"""Statements of a fixed shape, with random parts, for what the other rules would not come to."""
import dataclasses
import random

from arithmetic import ARITHMETIC, COMPARISONS
from c_types import DOUBLE, FLOAT, INT, SMALL, Array, Scalar, any_of, cast, literal
from expressions import Place
from memory import Memory, is_addressable


class Idioms(Memory):
    def __init__(self, draw: random.Random) -> None:
        super().__init__(draw)
        self.simple += [self.coefficients, self.non_finite, self.statement_expression]
        self.compound += [self.goto_loop, self.goto_inwards, self.indirection, self.rows, self.channels]

    def coefficients(self) -> None:
        """What a filter computes at start-up, which the translator follows in intervals."""
        of = self.draw.choice([FLOAT, DOUBLE])
        known = [literal(round(self.draw.uniform(0.05, 1), 3), of) for _ in range(2)]
        for _ in range(self.draw.randint(1, 3)):
            a, b, c = (self.draw.choice(known) for _ in range(3))
            value = self.library_call(a, b) if self.chance(0.5) else self.binary(
                self.draw.choice(ARITHMETIC), self.binary("*", a, b), c)
            name = self.variable(self.draw.choice([of, of, DOUBLE]), self.storable(value, of).text, "const ")
            known.append(self.read(name))
        self.show(self.binary(self.draw.choice("*/"), self.value(0), known[-1]))

    def non_finite(self) -> None:
        if self.pure:
            return
        with self.block(""):
            values = [self.maybe_infinite(), self.maybe_infinite()]
            x, y = (self.variable(self.draw.choice([FLOAT, DOUBLE]), value).text for value in values)
            for test in self.draw.sample([f"isnan({x})", f"!!isinf({x})", f"isfinite({y})", f"!{x}", f"fabs({x}) > 1",
                                          *(f"{x} {op} {y}" for op in COMPARISONS)], 3):
                self.show(any_of(f"!!({test})", INT))

    def maybe_infinite(self) -> str:
        odd = self.draw.choice(["NAN", "INFINITY", "-INFINITY"])
        # The translation stops at any arithmetic on such a value, and narrowing a double counts as that.
        finite = cast(self.storable(self.value(0), FLOAT), FLOAT)
        return odd if self.chance(0.2) else f"{self.condition()} ? {odd} : {finite.text}"

    def statement_expression(self) -> None:
        value, name = self.value(1), self.fresh("v")
        self.show(dataclasses.replace(
            value, text=f"({{ {value.type.name} {name} = {value.text}; {self.assignment().text}; {name}; }})"))

    def goto_loop(self) -> None:
        if self.repeats > 4:
            return
        count, label = self.fresh("i"), self.fresh("again")
        self.write(f"int {count} = 0;")
        with self.block(f"{label}:", repeats=3):
            self.scope.append(Place(count, INT, False, count, self.depth, ends=(0, 2)))
            self.statements(1, 2)
            if self.chance(0.5):
                self.write(f"if ({self.condition()} && {count} < 2) {{ {count}++; goto {label}; }}")
                self.store()
        self.write(f"if (++{count} < 3{self.draw.choice(['', ' && ' + self.condition()])}) goto {label};")

    def goto_inwards(self) -> None:
        label = self.fresh("inside")
        self.write(f"if ({self.condition()}) goto {label};")
        with self.block(f"if ({self.condition()})"):
            self.store()
            self.write(f"{label}:;")
            self.statements(1, 2)
        with self.block("else"):
            self.store()

    def indirection(self) -> None:
        """An array of pointers, and a pointer into it."""
        model = self.place(is_addressable, writable=True)
        if not model or isinstance(model.type, Array):
            return
        of, table, at = model.type, self.fresh("list"), self.fresh("at")
        self.write(f"{of.name} *{table}[3] = {{{', '.join(str(self.target(of, True)) for _ in range(3))}}};")
        self.write(f"{of.name} **{at} = {table} + {self.index(3).text};")
        self.write(self.draw.choice([f"*{at} = {self.target(of, True)};",
                                     f"memmove({table}, {table} + 1, 2 * sizeof *{at});"]))
        with self.block(""):
            self.pointee(self.draw.choice([f"*{at}", f"{table}[{self.index(3).text}]"]), of, True)
            self.statements(2, 3)

    def channels(self) -> None:
        """Buffers of one array that are each named by a constant, which the translator may keep apart."""
        row = Array(self.draw.choice([*SMALL, INT, FLOAT]), self.draw.randint(4, 5))
        shape = Array(row, self.draw.randint(2, 3))
        with self.block(""):
            is_static = not self.pure and self.chance(0.6)
            whole = self.variable(shape, self.initialiser(shape, is_static), "static " if is_static else "")
            self.scope[-1:] = [dataclasses.replace(whole, text=f"{whole.text}[{k}]", type=row)
                               for k in range(shape.length)]
            buffers = self.scope[-shape.length:]
            for buffer in self.draw.sample(buffers, 2):
                assert isinstance(row.element, Scalar)
                element = f"{buffer.text}[{self.within(self.value(1), row.length).text}]"
                self.write(f"{element} = {self.storable(self.value(1), row.element).text};")
            self.statements(2, 3)
            for buffer in buffers:
                self.show(any_of(f"{buffer.text}[{self.index(row.length).text}]", row.element))

    def rows(self) -> None:
        """A pointer to the rows of a matrix."""
        matrix = self.place(lambda of: isinstance(of, Array) and isinstance(of.element, Array), writable=True)
        if not matrix or not isinstance(matrix.type, Array) or not isinstance(row := matrix.type.element, Array):
            return
        assert isinstance(row.element, Scalar)
        name = self.fresh("row")
        self.write(f"{row.element.name} (*{name})[{row.length}] = {matrix.text};")
        self.write(f"{name} += {self.index(matrix.type.length).text};")
        with self.block(""):
            self.pointee(name, row, True)
            self.statements(2, 3)
