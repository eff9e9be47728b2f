"""The programs that the benchmark generates, and the peer's form of a switched system."""

import json
import math
import re
from fractions import Fraction
from typing import Any


def endless_loop(declarations: str, body: list[str]) -> str:
    return "\n".join([declarations, "while (true) {", *(f"  {statement}" for statement in body), "}", ""])


def walk(size: int) -> str:
    return f"""const n = {size};
real x[n] = 0;
for y from 0 to inf {{
  assert(norm(x) <= y);
  pick i in 0..n-1;
  pick e in {{-1, 1}};
  x[i] += e;
}}
"""


def cells_of_echo(count: int) -> str:
    """A damped comb filter round a ring buffer."""
    return endless_loop(f"float line[{count}] = 0, damped = 0;\nint at = 0;", [
        "damped = 0.8f*line[at] + 0.2f*damped;", "line[at] = rand(-0.03, 0.03) + 0.84f*damped;",
        f"at = at == {count - 1} ? 0 : at + 1;", "assert(abs(damped) <= 0.19);"])


def statements(count: int) -> str:
    """One body, in which each statement mixes two of four variables with an input of its own."""
    body = [f"x[{k % 4}] = 0.5*x[{k % 4}] - 0.{20 + k % 23}*x[{(k + 1) % 4}] + rand(-1, 1);" for k in range(count)]
    return endless_loop("real x[4] = 0;", body)


def filter_step(now: str, before: str, variant: int) -> str:
    """A stable second-order filter. No two of the first thousand variants share a matrix."""
    return f"({now}, {before}) = (1.{variant * 37 % 1000 * 5:04}*{now} - 0.7*{before} + rand(-1, 1), {now});"


def loops_in_sequence(count: int) -> str:
    """Each loop starts from where the last one stopped."""
    loops = [f"while (*) {filter_step('p', 'q', k)}\n(p, q) = (p/4, q/4);" for k in range(count)]
    return "\n".join(["real p = 0, q = 0;", *loops, ""])


def loops_with_own_variables(count: int) -> str:
    """Each variable stays in scope, so the report itself grows as the square."""
    return "".join(f"real x{k} = 0;\nwhile (*) x{k} = 0.{50 + k % 40}*x{k} + rand(-1, 1);\n" for k in range(count))


def independent_filters(count: int) -> str:
    body = [filter_step(f"p[{k}]", f"q[{k}]", k) for k in range(count)]
    return endless_loop(f"real p[{count}] = 0, q[{count}] = 0;", body)


def branches(statements_in_iteration: list[str]) -> str:
    iteration = "(p, q) = (0.7*p - 0.4*q + rand(-1, 1), 0.4*p + 0.7*q);"
    return endless_loop("real p = 0, q = 0;", [iteration, *(f"if (*) {each}" for each in statements_in_iteration)])


def shifting_branches(count: int) -> str:
    """Every path has the same linear part."""
    return branches([f"{'pq'[k % 2]} {'+-'[k // 2 % 2]}= 0.{10 + k};" for k in range(count)])


def scaling_branches(count: int) -> str:
    """Every path has a linear part of its own."""
    return branches([f"{'pq'[k % 2]} = 0.{99 - k}*{'pq'[k % 2]} + 0.1;" for k in range(count)])


def separate_branches(count: int) -> str:
    """Each branch has a variable of its own."""
    body = [f"if (*) x[{k}] = 0.5*x[{k}] - 1; else x[{k}] = 0.{60 + k}*x[{k}] + 1;" for k in range(count)]
    return endless_loop(f"real x[{count}] = 0;", body)


def nested_loops(depth: int) -> str:
    """Too many iterations to unroll, round a filter and a count."""
    heads = [f"{'  ' * level}for i{level} from 0 to 99 {{" for level in range(depth)]
    body = ["  " * depth + statement for statement in (filter_step("p", "q", 1), "iterations++;")]
    ends = [f"{'  ' * level}}}" for level in reversed(range(depth))]
    return "\n".join(["real p = 0, q = 0;", "int iterations = 0;", *heads, *body, *ends, ""])


def tick_period(period: int) -> str:
    """One unstable plant and its controller, with so many steps of the plant to each of the controller."""
    return endless_loop("real p = 0, q = 0, u = 0;\nint tick = 0;", [
        "if (tick == 0) u = -0.7*p;", f"tick = (tick + 1) % {period};",
        f"(p, q) = (p + {1 / period:g}*(0.2*p + 0.3*q + u + rand(-1, 1)), q - {1 / period:g}*(0.2*p + 0.8*q));"])


def loss_limit(limit: int) -> str:
    """The longest run of lost packets makes the state grow by about the same factor at each limit."""
    return endless_loop("real p = 0, q = 0;\nint lost = 0;", [
        f"if (lost < {limit} && *) {{ (p, q) = (p + {1 / limit:g}*(0.4*p + 0.3*q), q - {0.3 / limit:g}*p); lost++; }}",
        "else { (p, q) = (0.4*p - 0.1*q + rand(-1, 1), 0.2*p + 0.4*q); lost = 0; }"])


def unrelated_flags(count: int) -> str:
    """Each variable is bounded only because its own flag keeps it from growing twice in a row."""
    body = [f"if (f[{k}] == 0 && *) {{ x[{k}] = 1.{50 + k}*x[{k}]; f[{k}] = 1; }} "
            f"else {{ x[{k}] = 0.4*x[{k}] + rand(-1, 1); f[{k}] = 0; }}" for k in range(count)]
    return endless_loop(f"real x[{count}] = 0;\nint f[{count}] = 0;", body)


def peer_system(source: str) -> str:
    """The constants A and b of a program `x = A[i]*x + b[i]`, as bench_polyhedra reads them."""

    def constant(name: str) -> Any:
        found = re.search(rf"const {name} = (.*?);", source, re.DOTALL)
        if not found:
            raise ValueError(f"a switched system needs `const {name}`")
        return json.loads(found.group(1), parse_float=Fraction, parse_int=Fraction)

    matrices, offsets = constant("A"), constant("b")
    entries = [entry for matrix, offset in zip(matrices, offsets) for row, last in zip(matrix, offset)
               for entry in [*row, last]]
    denominator = math.lcm(*(entry.denominator for entry in entries))
    numbers = [len(offsets[0]), len(offsets), denominator, *(entry * denominator for entry in entries)]
    return " ".join(map(str, numbers)) + "\n"
