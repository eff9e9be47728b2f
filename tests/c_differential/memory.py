"""Random statements about objects as a whole: pointers, copies and string.h."""
import dataclasses
import random

from arithmetic import COMPARISONS
from c_types import BOOL, INT, LONG, Array, Scalar, Struct, Type, any_of, leaves
from expressions import Place
from statements import Statements


def is_addressable(of: Type) -> bool:
    return isinstance(of, Struct) or (isinstance(of, Scalar) and not of.is_field)


def is_row(of: Type) -> bool:
    return isinstance(of, Array) and not isinstance(of.element, Array) and of.length > 1


class Memory(Statements):
    def __init__(self, draw: random.Random) -> None:
        super().__init__(draw)
        self.simple += [self.point, self.point, self.retarget, self.copy_struct, self.fill, self.copy_bytes,
                        self.move_bytes]
        self.compound += [self.walk, self.walk, self.maybe_null, self.cursor]

    def target(self, of: Type, writable: bool, depth: int = 99) -> str | None:
        """The address of an object of this type, or a choice of two."""
        first, second = (self.place(lambda part: part == of, writable, depth) for _ in range(2))
        if not first or not second:
            return None
        return f"&{first.text}" if self.chance(0.6) else f"{self.condition()} ? &{first.text} : &{second.text}"

    def pointer_to(self, of: Type, writable: bool, address: str, qualifier: str = "") -> str:
        assert not isinstance(of, Array)
        name = self.fresh("p")
        self.write(f"{'' if writable else 'const '}{of.name} *{qualifier}{name} = {address};")
        return name

    def pointee(self, pointer: str, of: Type, writable: bool) -> Place:
        self.scope.append(Place(f"(*{pointer})", of, writable, "", self.depth, moves=True))
        return self.scope[-1]

    def point(self) -> None:
        writable = self.chance(0.8)
        model = self.place(is_addressable, writable)
        if model and (address := self.target(model.type, writable)):
            pointer = self.pointer_to(model.type, writable, address)
            self.pointee(pointer, model.type, writable)
            if self.chance(0.3) and (other := self.target(model.type, False)):
                self.show(any_of(f"({pointer} {self.draw.choice(['==', '!='])} ({other}))", BOOL))

    def retarget(self) -> None:
        pointers = [place for place in self.scope if place.text.startswith("(*p")
                    and (place.depth > 0 or not self.pure)]
        if pointers:
            place = self.draw.choice(pointers)
            if address := self.target(place.type, place.writable, place.depth):
                self.write(f"{place.text[2:-1]} = {address};")

    def maybe_null(self) -> None:
        model = self.place(is_addressable, writable=True)
        if not model:
            return
        pointer = self.pointer_to(model.type, True, "NULL")
        self.write(f"if ({self.condition()}) {pointer} = {self.target(model.type, True)};")
        if isinstance(model.type, Scalar):
            self.show(self.choice(pointer, any_of(f"*{pointer}", model.type), self.constant()))
        with self.block(self.draw.choice([f"if ({pointer})", f"if ({pointer} != NULL)", f"if (!(0 == {pointer}))"])):
            self.pointee(pointer, model.type, True)
            self.statements()

    def copy_struct(self) -> None:
        place = self.place(lambda of: isinstance(of, Struct), writable=True)
        if place and isinstance(place.type, Struct):
            self.write(f"{place.text} = {self.struct_value(place.type)};")

    def fill(self) -> None:
        place = self.place(lambda of: not isinstance(of, Scalar), writable=True)
        if not place:
            return
        plain = all(not leaf.floating and not leaf.is_field and leaf != BOOL for leaf in leaves(place.type))
        byte = self.draw.choice([0, 0xFF, 0x81, 1]) if plain else 0
        if isinstance(place.type, Array):
            start = self.draw.randrange(place.type.length)
            count = self.draw.randint(1, place.type.length - start)
            self.write(f"memset(&{place.text}[{start}], {byte}, {count} * sizeof {place.text}[0]);")
        else:
            self.write(f"memset(&{place.text}, {byte}, sizeof {place.text});")

    def copy_bytes(self) -> None:
        to = self.place(lambda of: not isinstance(of, Scalar), writable=True)
        source = to and self.place(lambda of: of == to.type)
        if not to or not source:
            return
        function = "memcpy" if to.root and source.root and to.root != source.root else "memmove"
        if isinstance(to.type, Array):
            count = self.draw.randint(1, to.type.length)
            self.write(f"{function}({to.text}, {source.text}, {count} * sizeof {to.text}[0]);")
        else:
            self.write(f"{function}(&{to.text}, &{source.text}, sizeof {to.text});")

    def move_bytes(self) -> None:
        row = self.place(lambda of: is_row(of) and len(leaves(of)) > 2, writable=True)
        if row and isinstance(row.type, Array):
            count = row.type.length - 1 if self.chance(0.7) else self.draw.randint(1, row.type.length - 1)
            to, source = self.draw.sample(range(row.type.length - count + 1), 2)
            self.write(f"memmove({row.text} + {to}, &{row.text}[{source}], {count} * sizeof *{row.text});")
            if isinstance(row.type.element, Scalar):
                self.show(any_of(f"{row.text}[{to + self.draw.choice([0, count - 1])}]", row.type.element))

    def walk(self) -> None:
        writable = self.chance(0.7)
        row = self.place(is_row, writable)
        if not row or not isinstance(row.type, Array) or self.repeats > 4:
            return
        of, length = row.type.element, row.type.length
        start = self.pointer_to(of, writable, row.text, "const ")
        count = str(length) if self.chance(0.6) else self.within(self.value(1), length + 1).text
        end = self.pointer_to(of, writable, f"{start} + {count}")
        way = self.draw.randrange(4)
        at = self.pointer_to(of, writable, end if way == 0 else start)
        if way == 3 and writable and (other := self.place(lambda part: part == row.type)):
            source = self.pointer_to(of, False, other.text)
            self.write(f"while ({at} != {end}) *{at}++ = *{source}++;")
            return
        opening = [f"while ({at} > {start})", f"for (; {at} < {end}; {at}++)", f"while ({at} != {end})",
                   f"for (; {end} - {at} > 0; {at} += 1)"][way]
        with self.loop_block(opening, length):
            here = self.pointer_to(of, writable, [f"--{at}", at, f"{at}++", f"&{at}[0]"][way])
            self.pointee(here, of, writable)
            self.statements()
        self.show(any_of(f"({at} - {start})", LONG))

    def cursor(self) -> None:
        """A pointer at a place in an array that the inputs decide, which may be kept in a struct."""
        row = self.place(is_row, writable=True)
        if not row or not isinstance(row.type, Array) or isinstance(row.type.element, Array):
            return
        of, length = row.type.element, row.type.length
        start = self.pointer_to(of, True, row.text)
        at = self.pointer_to(of, True, f"&{start}[{self.index(length).text}]")
        if self.chance(0.4):
            holder = self.fresh("ring")
            self.write(f"struct {{ int count; {of.name} *at; }} {holder} = {{{length}, {at}}};")
            at = f"{holder}.at"
        self.write(f"if (++{at} == {start} + {length}) {at} -= {self.draw.randint(1, length)};")
        self.show(any_of(f"({at} {self.draw.choice(COMPARISONS)} {start} + {self.index(length).text})", INT))
        self.show(any_of(f"({start} - {at})", LONG))
        with self.block(""):
            self.scope.append(dataclasses.replace(row, text=f"({at}[0])", type=of, root="", moves=True,
                                                  depth=self.depth))
            self.statements()
