"""Operations that cannot fail: an operand whose range is too wide is first made narrower."""
import math
import random

from c_types import (BOOL, DOUBLE, FLOAT, FLOAT_LIMIT, INT, LONG, SMALL, Scalar, Value, any_of, cast, common, converted,
                     literal, promoted, ranged)

ARITHMETIC = ["+", "-", "*", "/"]
INTEGER_ONLY = ["%", "<<", ">>", "&", "|", "^"]
COMPARISONS = ["<", "<=", ">", ">=", "==", "!="]

# For each function: the range to which its argument is held, and the size of its result.
LIBRARY: dict[str, tuple[float, float, float]] = {
    "sin": (-1e6, 1e6, 1), "cos": (-1e6, 1e6, 1), "tan": (-1.5, 1.5, 15), "atan": (-1e12, 1e12, 2),
    "tanh": (-30, 30, 1), "exp": (-110, 20, 5e8), "log": (1e-30, 1e12, 70), "sqrt": (0, 1e12, 1e6),
    "asin": (-1, 1, 2), "acos": (-1, 1, 4), "sinh": (-20, 20, 3e8), "cosh": (-20, 20, 3e8), "exp2": (-160, 30, 2e9),
    "expm1": (-30, 20, 5e8), "log2": (1e-30, 1e12, 100), "log10": (1e-30, 1e12, 31), "log1p": (-0.999, 1e12, 28),
}
ROUNDINGS = ["fabs", "floor", "ceil", "trunc", "round", "rint", "nearbyint"]
OTHERS = ["fmin", "fmax", "copysign", "fmod", "pow", "pow", "atan2", "hypot", "ldexp", "fma", "lround", "llrint"]


def corners(op: str, a: Value, b: Value) -> tuple[float, float]:
    ends = [x + y if op == "+" else x - y if op == "-" else x * y for x in (a.low, a.high) for y in (b.low, b.high)]
    return min(ends), max(ends)


class Arithmetic:
    def __init__(self, draw: random.Random) -> None:
        self.draw = draw

    def clamped(self, value: Value, low: float, high: float) -> Value:
        """The ends must be numbers of the value's format, or have room to be rounded."""
        if low <= value.low and value.high <= high:
            return value
        of = value.type if value.type.floating else self.draw.choice([FLOAT, DOUBLE])
        f = "f" if of == FLOAT else ""
        ends = literal(low, of).text, literal(high, of).text
        if self.draw.random() < 0.2:
            return Value(f"limit{f}({value.text}, {ends[0]}, {ends[1]})", of, low, high)
        return Value(f"fmin{f}(fmax{f}({value.text}, {ends[0]}), {ends[1]})", of, low, high)

    def storable(self, value: Value, to: Scalar) -> Value:
        """The value, or one like it that converts to the type without a failure. It keeps its own type."""
        if to.floating:
            return self.clamped(value, -FLOAT_LIMIT / 2, FLOAT_LIMIT / 2)
        if not value.type.floating or to == BOOL:
            return value
        if to.bits <= 16:
            return self.clamped(value, to.low - 0.75, to.high + 0.75)
        last_place = 1 << max(0, to.bits - to.signed - (24 if value.type == FLOAT else 53))
        return self.clamped(value, to.low or -0.75, to.high + 1 - last_place)

    def integer(self, value: Value) -> Value:
        if not value.type.floating:
            return value
        to = self.draw.choice([*SMALL, INT, LONG])
        return cast(self.storable(value, to), to)

    def within(self, value: Value, count: int) -> Value:
        """One of 0 .. count - 1."""
        value = self.integer(value)
        if value.low >= 0 and value.high < count:
            return value
        if count & (count - 1) == 0:
            return Value(f"({value.text} & {count - 1})", promoted(value.type), 0, count - 1)
        if value.low < 0:
            value = cast(value, self.draw.choice([of for of in SMALL if not of.signed]))
        return Value(f"({value.text} % {count})", promoted(value.type), 0, count - 1)

    def narrower(self, value: Value) -> Value:
        bits = int(value.size).bit_length()
        way = self.draw.randrange(5)
        if way == 0 and bits > 16:
            return cast(value, self.draw.choice(SMALL))
        kept = max(1, self.draw.choice([bits - 2, bits // 2, bits // 2 - 1]))
        if way <= 2:
            return self.binary(">>", value, literal(min(max(1, bits - kept), promoted(value.type).bits - 1)))
        kept = min(kept, 30)
        if way == 3:
            return self.binary("&", value, literal((1 << kept) - 1, hexadecimal=True))
        return self.binary("%", value, literal(self.draw.randint(1 << (kept - 1), 1 << kept) + 1))

    def divisor(self, value: Value) -> Value:
        if not value.type.floating:
            return value if value.low > 0 or value.high < 0 else self.binary("|", value, literal(1))
        if value.low >= 1e-3 or value.high <= -1e-3:
            return value
        least = literal(self.draw.choice([0.01, 0.3, 1, 7]), value.type)
        away = Value(f"fabs{'f' if value.type == FLOAT else ''}({value.text})", value.type, 0, value.size)
        return self.binary("+", away, least) if self.draw.random() < 0.7 else self.binary("-", self.unary("-", least),
                                                                                          away)

    def unary(self, op: str, a: Value) -> Value:
        if op == "!":
            return Value(f"(!{a.text})", INT, 0, 1)
        if op == "~":
            a = self.integer(a)
            return ranged(f"(~{a.text})", promoted(a.type), -1 - a.high, -1 - a.low)
        of = promoted(a.type)
        if op == "+":
            return Value(f"(+{a.text})", of, a.low, a.high)
        if not of.floating and of.signed and a.low == of.low:
            return self.unary(op, self.narrower(a))
        if op == "abs" and of.signed and not of.floating:
            return Value(f"{'abs' if of == INT else self.draw.choice(['labs', 'llabs'])}({a.text})", of, 0, a.size)
        return ranged(f"(-{a.text})", of, -a.high, -a.low)

    def binary(self, op: str, a: Value, b: Value) -> Value:
        if op in COMPARISONS or op in ("&&", "||"):
            return Value(f"({a.text} {op} {b.text})", INT, 0, 1)
        if op in INTEGER_ONLY:
            a, b = self.integer(a), self.integer(b)
        if op in ("<<", ">>"):
            return self.shift(op, a, b)
        if op in ("/", "%"):
            b = self.divisor(b)
        of = common(a.type, b.type)
        x, y = converted(a, of), converted(b, of)
        text = f"({a.text} {op} {b.text})"
        if op in ("&", "|", "^"):
            top = 1 << int(max(x.size, y.size)).bit_length()
            if op == "&" and max(x.low, y.low) >= 0:
                return ranged(text, of, 0, min(side.high for side in (x, y) if side.low >= 0))
            return ranged(text, of, 0 if min(x.low, y.low) >= 0 else -top, top - 1)
        if op in ("/", "%") and not of.floating:
            if of.signed and x.low == of.low and y.low < 0:
                return self.binary(op, self.narrower(a), b)
            size = min(x.size, y.size - 1) if op == "%" else x.size // max(1, y.low)
            return ranged(text, of, 0 if x.low >= 0 and (op == "%" or y.low >= 0) else -size, size)
        if op == "/":
            size = x.size / (min(abs(y.low), abs(y.high)) if b.type.floating else 1)
            low, high = -size, size
        else:
            low, high = corners(op, x, y)
        if of.floating and max(-low, high) > 1e37:
            return self.binary(op, self.storable(a, of), self.storable(b, of))
        if not of.floating and of.signed and (low < of.low or high > of.high):
            return self.binary(op, self.narrower(a), b) if a.size >= b.size else self.binary(op, a, self.narrower(b))
        return ranged(text, of, low, high)

    def shift(self, op: str, a: Value, count: Value) -> Value:
        of = promoted(a.type)
        if op == ">>":
            count = self.within(count, of.bits)
            ends = [int(end) >> int(places) for end in (a.low, a.high) for places in (count.low, count.high)]
            return ranged(f"({a.text} >> {count.text})", of, min(ends), max(ends))
        while of.signed and int(a.size).bit_length() > of.bits - 3:
            a = self.narrower(a)
            of = promoted(a.type)
        count = self.within(count, of.bits - int(a.size).bit_length() if of.signed else of.bits)
        ends = [int(end) << int(places) for end in (a.low, a.high) for places in (count.low, count.high)]
        return ranged(f"({a.text} << {count.text})", of, min(ends), max(ends))

    def choice(self, condition: str, a: Value, b: Value) -> Value:
        of = common(a.type, b.type)
        x, y = converted(a, of), converted(b, of)
        return Value(f"({condition} ? {a.text} : {b.text})", of, min(x.low, y.low), max(x.high, y.high))

    def library_call(self, a: Value, b: Value) -> Value:
        of = self.draw.choice([FLOAT, DOUBLE])
        f = "f" if of == FLOAT else ""
        name = self.draw.choice([*LIBRARY, *ROUNDINGS, *OTHERS])
        if name in OTHERS:
            return self.other_call(name, of, self.storable(a, of), self.storable(b, of))
        if name in ROUNDINGS:
            return ranged(f"{name}{f}({a.text})", of, -math.ceil(a.size), math.ceil(a.size))
        low, high, size = LIBRARY[name]
        return ranged(f"{name}{f}({self.clamped(a, low, high).text})", of, -size, size)

    def other_call(self, name: str, of: Scalar, a: Value, b: Value) -> Value:
        """The sign of a zero is kept out of it, as the translation does not know that."""
        more, size = "", 2 * FLOAT_LIMIT
        if name in ("copysign", "fmod"):
            b = self.divisor(b)
        elif name == "atan2":
            a, size = self.divisor(a), 4
        elif name == "pow":
            whole = self.draw.choice([literal(self.draw.randint(0, 4)), self.within(b, 5)])
            a, b = self.draw.choice([(self.clamped(a, -900, 900), whole),
                                     (self.clamped(a, 0, 900), self.clamped(b, 0, 4)),
                                     (self.clamped(a, 0.125, 900),
                                      self.draw.choice([literal(-2), self.clamped(b, -4, 4)]))])
        elif name == "ldexp":
            b, size = literal(self.draw.choice([-140, -15, 0, 3])), 8 * FLOAT_LIMIT
        elif name == "fma":
            more, size = ", " + self.draw.choice([a, b, literal(0.1, of)]).text, FLOAT_LIMIT**2
        function = name + ("f" if of == FLOAT else "")
        if name in ("lround", "llrint"):
            return ranged(f"{function}({a.text})", LONG, -size, size)
        return ranged(f"{function}({a.text}, {b.text}{more})", of, -size, size)

    def update(self, target: Value, operand: Value) -> Value | None:
        """A compound assignment, if the operator that is drawn can be made safe."""
        op = self.draw.choice(ARITHMETIC * 2 + INTEGER_ONLY)
        of = target.type
        if of.floating:
            if op not in ARITHMETIC:
                return None
            operand = self.clamped(operand, *{"*": (-1, 1), "/": (1, 1e3)}.get(op, (-1e4, 1e4)))
        elif operand.type.floating and op in ("*", "/"):
            operand = self.clamped(operand, *((0, 0.9375) if op == "*" else (1.0625, 1e3)))
        else:
            # The operand is made safe as for the plain operator, which must then need no other change.
            operand = self.integer(operand)
            if op in ("<<", ">>"):
                operand = self.within(operand, self.draw.choice([8, promoted(of).bits]))
            elif op in ("/", "%"):
                operand = self.divisor(operand)
            elif op in ARITHMETIC and self.draw.random() < 0.5:
                operand = cast(operand, self.draw.choice(SMALL))
            plain = self.binary(op, target, operand).text
            if op not in ("/", "%") and plain != f"({target.text} {op} {operand.text})":
                return None
            if op in ("/", "%") and not plain.startswith(f"({target.text} {op} "):
                return None
        return any_of(f"({target.text} {op}= {operand.text})", of)
