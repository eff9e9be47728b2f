"""Operations that may fail, on operands near the edge at which they do.

GCC folds away some undefined operations before UBSan sees them. So each operand here is a variable of its own,
and the result is stored in its own type.
"""
from c_types import BOOL, DOUBLE, FLOAT, INT, INTEGERS, LONG, SMALL, UNSIGNED, Array, Scalar, any_of, literal, promoted
from idioms import Idioms
from memory import is_addressable


class Hazards(Idioms):
    def operand(self, of: Scalar, low: float, high: float) -> str:
        """A variable in the range: mostly an input, but also a constant, for the translator to fold."""
        if self.chance(0.25):
            text = literal(self.draw.choice([low, high]), of).text
        elif of.floating:
            text = f"ellcone_{of.name}({literal(low, of).text}, {literal(high, of).text})"
        else:
            text = f"ellcone_int({literal(low, LONG).text}, {literal(high, LONG).text})"
        name = self.variable(of, text).text
        self.scope.pop()
        return name

    def outcome(self, of: Scalar, text: str) -> None:
        name = self.variable(of, text).text
        self.scope.pop()
        self.show(any_of(name, of))

    def hazard(self) -> None:
        self.draw.choice([self.signed_overflow, self.signed_overflow, self.zero_divisor, self.bad_shift, self.bad_index,
                          self.null_pointer, self.float_overflow, self.bad_conversion, self.bad_argument,
                          self.false_assertion])()

    def signed_overflow(self) -> None:
        of = self.draw.choice([INT, LONG])
        root = int(of.high**0.5)
        top, bottom = (of.high - 40, of.high), (of.low, of.low + 40)
        form, first, second = self.draw.choice([
            ("{a} + {b}", top, (-30, 1)), ("{a} + {b}", bottom, (-1, 30)), ("{a} - {b}", bottom, (-30, 1)),
            ("{b} - {a}", bottom, (-30, 0)), ("{a} * {b}", (root - 9, root + 1), (-root - 1, root + 1)),
            ("-{a}", bottom, (0, 0)), ("{a} / {b}", bottom, (-3, -1)), ("{a} % {b}", bottom, (-3, -1)),
            ("{a}++", top, (0, 0)), ("--{a}", bottom, (0, 0)), ("{a} += {b}", top, (-30, 1)),
            ("{a} *= {b}", bottom, (-1, 1)), ("{a} << {b}", (-5, 4), (of.bits - 6, of.bits - 3)),
            ("{a} <<= {b}", (-1, 1), (of.bits - 4, of.bits - 1))])
        if self.chance(0.1):
            of, form = INT, "{a} * {b}"
            a, b = (self.operand(SMALL[3], 40000, 46341) for _ in range(2))
        else:
            a, b = self.operand(of, *first), self.operand(of, *second)
        self.outcome(of, form.format(a=a, b=b))

    def zero_divisor(self) -> None:
        of = self.draw.choice([INT, UNSIGNED, LONG, SMALL[0], FLOAT, DOUBLE])
        a, b = self.operand(of, 0, 100), self.operand(of, 0, 20)
        self.outcome(promoted(of),
                     f"{a} {self.draw.choice(['/', '/='] if of.floating else ['/', '%', '/=', '%='])} {b}")

    def bad_shift(self) -> None:
        of = self.draw.choice([of for of in INTEGERS if of != BOOL])
        wide = promoted(of)
        a, b = self.operand(of, 0, 100), self.operand(self.draw.choice([INT, LONG, SMALL[0]]),
                                                      *self.draw.choice([(-1, 20), (9, wide.bits)]))
        self.outcome(wide, f"{a} {self.draw.choice(['>>', '>>='] if wide.signed else ['>>', '<<', '<<='])} {b}")

    def bad_index(self) -> None:
        """The array is named, since UBSan does not know where a pointer's object ends."""
        of = self.draw.choice([*SMALL, INT, FLOAT])
        rows, columns = self.draw.randint(2, 3), self.draw.randint(2, 9)
        shape = Array(Array(of, columns), rows)
        is_const = self.chance(0.3)
        table = self.variable(shape, self.initialiser(shape, static=True), "static const " if is_const else "").text
        ranges = self.draw.choice([[(0, rows - 1), (0, columns)], [(0, rows - 1), (-1, columns - 1)],
                                   [(0, rows), (0, 1)]])
        element = table + "".join(f"[{self.operand(INT, *ends)}]" for ends in ranges)
        self.outcome(of, element if is_const or self.chance(0.5) else f"{element} = 7")

    def null_pointer(self) -> None:
        place = self.place(lambda of: isinstance(of, Scalar) and is_addressable(of), writable=True)
        if place and isinstance(place.type, Scalar):
            pointer = self.pointer_to(place.type, True, f"{self.operand(INT, 0, 9)} ? &{place.text} : NULL")
            self.outcome(place.type, self.draw.choice([f"*{pointer}", f"*{pointer} = 1"]))

    def float_overflow(self) -> None:
        of, most = self.draw.choice([(FLOAT, 3.4e38), (DOUBLE, 1.797e308)])
        form, first, second = self.draw.choice([
            ("{a} * {b}", (0, most), (-1.01, 1)), ("{a} + {b}", (0, most), (0, most / 100)),
            ("{a} / {b}", (-most, 0), (0.99, 9)), ("{a} -= {b}", (-most, 0), (0, most / 100))])
        if self.chance(0.2):
            self.outcome(FLOAT, self.operand(DOUBLE, 3.3e38, self.draw.choice([3.4028235e38, 3.4028236e38])))
        else:
            self.outcome(of, form.format(a=self.operand(of, *first), b=self.operand(of, *second)))

    def bad_conversion(self) -> None:
        to, of = self.draw.choice([of for of in INTEGERS if of != BOOL]), self.draw.choice([FLOAT, DOUBLE])
        reach = max(8, to.high / 1e6)
        ends = self.draw.choice([(to.high - reach, to.high + 1), (to.low - 1, to.low + reach)])
        self.outcome(to, f"({to.name}){self.operand(of, *ends)}")

    def bad_argument(self) -> None:
        of = self.draw.choice([FLOAT, DOUBLE])
        name, low, high = self.draw.choice([("sqrt", -1e-9, 9), ("log", 0, 9), ("log", -0.5, 9), ("log2", 0, 9),
                                            ("asin", -1, 1.01),
                                            ("acos", -1.01, 1), ("log1p", -1, 1),
                                            ("cosh", 0, 89.5 if of == FLOAT else 710.5),
                                            ("exp", 0, 88.73 if of == FLOAT else 709.79)])
        arguments = self.operand(of, low, high)
        if self.chance(0.3):
            name = self.draw.choice(["pow", "fmod"])
            base = self.operand(of, self.draw.choice([0, -0.5]), 9)
            arguments = f"{base}, {self.operand(of, -2 if name == 'pow' else 0, 3)}"
        self.outcome(of, f"{name}{'f' if of == FLOAT else ''}({arguments})")

    def false_assertion(self) -> None:
        self.write(f"assert({self.condition(2)});")
