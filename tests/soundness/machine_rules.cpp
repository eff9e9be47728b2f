// The rules for machine arithmetic, buffers and functions. They use the names that $G declares.
#include <array>

#include "soundness/rules.hpp"

namespace ellcone::soundness {
namespace {

constexpr auto rules_of_machines = std::to_array<Rule>({
    {'G', 1, Machine,
     "int16 p = $j, q = 0, cells[4] = 0;\nuint8 h = $j, at = 0;\nuint32 g = $J;\nint total = 0;\nbool on = "
     "$j > 2;\n"
     "const gain = $W, table = [$n, $n, 0, $n];\n$Y ring[4] = 0;\n"},
    {'W', 1, Machine, "exp(-$p)"},
    {'W', 1, Machine, "tan(pi*$w)"},
    {'W', 1, Machine, "-1/sqrt(2 + $p)"},
    {'W', 1, Machine, "log(1 + $p)/2"},

    // Fixed point, wraps and bits
    {'s', 8, Machine, "p = ($J*p + 8*$U) >> 7;\n"},
    {'s', 4, Machine, "(p, q) = ((22000*p - 9000*q + 2000*$U + 0x2000) >> 14, p);\n"},
    {'s', 4, Machine, "q += div($U - q, 2 + $j);\n"},
    {'s', 3, Machine, "q = clamp(q + $Z, -0x8000, 0x7FFF);\n"},
    {'s', 6, Machine, "p = $Z;\n"},
    {'s', 4, Machine, "q = int16($J*q + $Z);\n"},
    {'s', 4, Machine, "h = uint8(h + $Z);\n"},
    {'s', 2, Machine, "h = (h + 1) & $C;\n"},
    {'s', 2, Machine, "h |= $J;\nh >>= $j;\n"},
    {'s', 2, Machine, "p &= $C;\np <<= $j;\n"},
    {'s', 3, Machine, "g = uint32(g + randint(0, 1 << 30));\nh = g >> 24;\n"},
    {'s', 1, Machine, "g = uint32(1664525*g + 1013904223);\nq = int8(g >> 16);\n"},
    {'s', 3, Machine, "m = $Z % $J;\n"},
    {'s', 1, Machine, "havoc h, on;\n"},
    {'s', 2, Machine, "{\nint8 $I;\n$T = $c*$T + 0.01*$L;\n$D}\n"},
    {'s', 3, Machine | Growth, "p += $U;\n"},
    {'s', 1, Machine | Growth, "h++;\n"},
    {'U', 2, Machine, "randint(-$J, $J)"},
    {'U', 1, Machine, "randint(0, 1023)"},
    {'U', 1, Machine, "$z($J*rand(-1, 1))"},
    {'U', 1, Machine, "$J"},
    {'C', 1, Machine, "3"},
    {'C', 1, Machine, "0x3F"},
    {'C', 1, Machine, "0xF0"},
    {'C', 1, Machine, "$J"},
    {'Z', 8, Machine, "$k"},
    {'Z', 4, Machine, "$U"},
    {'Z', 2, Machine, "($Z - $Z)"},
    {'Z', 2, Machine, "($Z >> $j)"},
    {'Z', 1, Machine, "($Z << $j)"},
    {'Z', 1, Machine, "($Z >> randint(0, $j))"},
    {'Z', 1, Machine, "($J << (h & 3))"},
    {'Z', 2, Machine, "($Z & $C)"},
    {'Z', 1, Machine, "($Z & -$J)"},
    {'Z', 1, Machine, "($Z & $Z)"},
    {'Z', 1, Machine, "($Z | $Z)"},
    {'Z', 1, Machine, "xor($Z, $Z)"},
    {'Z', 2, Machine, "div($Z, $J)"},
    {'Z', 1, Machine, "div($Z, -1 - $j)"},
    {'Z', 1, Machine, "div($Z, 1 + h)"},
    {'Z', 1, Machine, "int8($Z)"},
    {'Z', 1, Machine, "uint8($Z)"},
    {'Z', 1, Machine, "int64(uint64($Z))"},
    {'Z', 4, Machine, "$z($n*$x)"},
    {'Z', 1, Machine, "$z($k/2)"},
    {'Z', 2, Machine, "($q ? $Z : $Z)"},
    {'Z', 1, Machine, "on"},
    {'Z', 2, Machine | Wild, "div($Z, $k)"},
    {'Z', 2, Machine | Wild, "($Z >> $k)"},
    {'z', 1, Machine, "floor"},
    {'z', 1, Machine, "ceil"},
    {'z', 1, Machine, "trunc"},
    {'z', 1, Machine, "round"},

    // Conditions as values, conversions and functions
    {'s', 5, Machine, "on = $q;\n"},
    {'s', 2, Machine, "on = $T > $p || (on && $T > -$p);\n"},
    {'s', 4, Machine, "$T = $q ? $c*$T : $u;\n"},
    {'s', 2, Machine, "$T = $c*$T + (* ? $u : on ? $n : $u);\n"},
    {'s', 2, Machine, "$T = $T > $p ? $p : $T < -1 ? -1 : $T + $u;\n"},
    {'s', 4, Machine, "$T = gain*$T + $u;\n"},
    {'s', 2, Machine,
     "{\nconst turn = 0.7*[[cos(1), -sin(1)], [sin(1), cos(1)]];\n$Y pair[2] = turn*[$T, $S];\n"
     "($T, $S) = (pair[0] + $u, pair[1]);\n}\n"},
    {'s', 3, Machine, "$T = $c*$T + 0.01*$Z;\n"},
    {'s', 3, Machine, "$T = $z(8*($c*$T + $u))/8;\n"},
    {'s', 3, Machine, "$T = $c*float($T + $u);\n"},
    {'s', 2, Machine, "$T = 1e6*(double($x) - float($x));\n"},
    {'s', 1, Machine, "$T = float(g) - g;\n"},
    {'s', 8, Machine, "$T = $c*$T + $X;\n"},
    {'X', 2, Machine, "$n*tanh($x)"},
    {'X', 2, Machine, "atan($n*$x)"},
    {'X', 1, Machine, "exp(-abs($x))"},
    {'X', 1, Machine, "exp(clamp($x, -2, 2))"},
    {'X', 1, Machine, "log($p + abs($x))"},
    {'X', 1, Machine, "tan(clamp($x, -1, 1.5))"},
    {'X', 1, Machine, "sin(pi*$x)"},
    {'X', 2, Machine | Wild, "log($x + $p)"},
    {'X', 2, Machine | Wild, "tan($x)"},
    {'X', 2, Machine | Wild, "exp($x)"},
    {'X', 1, Machine | Wild, "float(1e38*$x)*1e-38"},
    {'q', 5, Machine, "on"},
    {'q', 3, Machine, "($k & $C) $o $j"},
    {'q', 2, Machine, "$Z $o $j"},
    {'q', 1, Machine, "on != ($q)"},
    {'a', 6, Machine, "@abs(p)@"},
    {'a', 4, Machine, "@q@"},
    {'a', 4, Machine, "@$Z@"},
    {'a', 2, Machine, "@$X@"},

    // Buffers and tables
    {'s', 10, Buffers, "$T = $c*ring[at] + $w*$T;\nring[at] = $T + $u;\nat = (at + 1) & 3;\n"},
    {'s', 8, Buffers, "q = $U;\ntotal += q - cells[at];\ncells[at] = q;\nat = at == 3 ? 0 : at + 1;\n"},
    {'s', 6, Buffers, "$T = $c*$T + table[$A];\n"},
    {'s', 4, Buffers, "ring[$A] = $c*ring[$A] + $u;\n"},
    {'s', 3, Buffers, "cells[$A] += $j;\n"},
    {'s', 2, Buffers, "(ring[$A], ring[$A]) = ($u, $c*ring[0]);\n"},
    {'s', 1, Buffers, "havoc cells[$A];\n"},
    {'s', 2, Buffers, "$T = 0;\nfor $I from 0 to 3 $T += 0.2*ring[(at + $L) % 4];\n"},
    {'s', 4, Buffers | Calls, "$S = lag(ring[$A], $u);\n"},
    {'A', 3, Buffers, "at"},
    {'A', 3, Buffers, "$Z & 3"},
    {'A', 2, Buffers, "randint(0, 3)"},
    {'A', 1, Buffers, "$z(clamp($x, 0, 3))"},
    {'A', 1, Buffers, "$k"},
    {'a', 5, Buffers, "@abs(ring[$A])@"},
    {'a', 5, Buffers, "@abs(total)@"},

    // Functions, and functions that call those
    {'F', 1, Machine,
     "$Y lag($Y &state, $Y input) {\nstate = $c*state + $w*input;\nreturn state;\n}\n"
     "int16 limit(int value, int most) {\nif (value > most) return most;\nif (value < -most) return -most;\n"
     "return value;\n}\n"
     "bool step() {\n$Dif ($q) return true;\n$Dreturn $q;\n}\n"
     "int search(int last) {\nfor $I from 0 to last {\nif ($q) return $L;\n$D}\nreturn -1;\n}\n"},
    {'H', 1, Machine,
     "void update(int &count, bool skips) {\nif (skips && step()) return;\ncount = limit(count + $K, "
     "$J);\n$D}\n"
     "$Y[2] both($Y input) {\nassert(input $o $n);\nreturn [lag($T, input), $w*lag($S, $T)];\n}\n"},
    {'s', 10, Calls, "$S = $w*$T + lag($T, $x + $u);\n"},
    {'s', 4, Calls, "lag($T, lag($S, $u));\n"},
    {'s', 4, Calls, "$S = $q ? lag($T, $u) : $n;\n"},
    {'s', 5, Calls, "p = limit(p + $Z, $J);\n"},
    {'s', 3, Calls, "step();\n"},
    {'s', 3, Calls, "m = search($j);\n"},
    {'s', 2, Calls, "m = $k - search($J);\n"},
    {'s', 8, OuterCalls, "update(k, $q);\n"},
    {'s', 4, OuterCalls, "$T = both($u)[1];\n"},
    {'q', 3, Calls, "step()"},
    {'q', 2, Calls, "limit($k, $J) $o $j"},
    {'l', 2, Calls, "for (int $I = 0; $L < $J && !step(); $L = limit($L + 1, 99)) {\n$B}\n"},
});

}  // namespace

std::span<const Rule> machine_rules() {
  return rules_of_machines;
}

}  // namespace ellcone::soundness
