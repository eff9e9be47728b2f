#include "soundness/rules.hpp"

#include <array>

namespace ellcone::soundness {
namespace {

// Most updates have gains that sum to less than one, so any sequence of them is stable.
constexpr auto all_rules = std::to_array<Rule>({
    // Statements
    {'s', 14, Plain, "$T = $c*$T + $u;\n"},
    {'s', 12, Plain, "$T = $c*$T + $w*$x + $u;\n"},
    {'s', 5, Plain, "($T, $S) = (0.6*$T - 0.7*$S + $u, 0.7*$T + 0.6*$S);\n"},
    {'s', 3, Plain, "($T, $S) = (1.4*$T - 0.7*$S + $u, $T);\n"},
    {'s', 2, Plain, "($T, $S) = (0.75*$T + 0.25*$S, 0.25*$T + 0.75*$S);\n"},
    {'s', 2, Plain, "($T, $S) = (0.6*$T - 0.8*$S, 0.8*$T + 0.6*$S);\n"},
    {'s', 2, Plain, "$T = $u;\n"},
    {'s', 2, Plain, "$T += 0.1*($x - $T);\n"},
    {'s', 2, Plain, "$T /= 3;\n"},
    {'s', 3, Plain, "{\n$t $R = $c*$T + $u;\n$S = $T;\n$T = $L;\n$D}\n"},
    {'s', 3, Plain, "if (*) {\n$D}\n"},
    {'s', 3, Plain, "choose {\n$D} or {\n$D}\n"},
    {'s', 2, Plain, "{\npick $R in {$n, $n, 0};\n$T = $c*$T + $L;\n$D}\n"},
    {'s', 12, Plain, "$a\n"},
    {'s', 6, Guards, "if ($q) {\n$D}\n"},
    {'s', 5, Guards, "if ($q) {\n$D} else {\n$D}\n"},
    {'s', 3, Guards, "if ($T > 2) $T = 2;\n"},
    {'s', 3, Guards, "$T = clamp($T + $u, -$p, $p);\n"},
    {'s', 2, Guards, "$T += clamp($x - $T, -$p, $p);\n"},
    {'s', 2, Guards, "assume($x <= $p || $q);\n"},
    {'s', 1, Guards, "havoc $T;\nassume(abs($T) <= $p);\n"},
    {'s', 1, Guards, "havoc $T, $S;\nassume($T^2 + 2*$S^2 <= $p);\n"},
    {'s', 10, Growth, "$T += $u;\n"},
    {'s', 3, Growth, "$T += $w*$S;\n"},
    {'s', 2, Growth, "($T, $S) = (0.6*$T - 0.8*$S + $u, 0.8*$T + 0.6*$S);\n"},
    {'s', 2, Growth, "choose {\n$T += 1;\n} or {\n$T -= 1;\n} or {\n$S += 1;\n} or {\n$S--;\n}\n"},
    {'s', 16, NonAffine, "$T = $c*$T + $f;\n"},
    {'s', 3, NonAffine, "$T = rand(0.5, 0.8)*$T + $u;\n"},
    {'s', 8, Vectors, "v = A[0]*v + $V*$u;\n"},
    {'s', 8, Vectors, "{\npick $I in 0..1;\nv = A[$L]*v + $V;\n$D}\n"},
    {'s', 2, Vectors, "v = $c*v;\nv += $u;\n"},
    {'s', 3, Vectors, "for (int $I = 0; $L <= $N; $L++) v[$L] = $c*v[$L] + $w*v[$N - $L] + $u;\n"},
    {'s', 6, Vectors | Growth, "{\npick $I in 0..$N;\nv[$L] += $u;\n}\n"},
    {'s', 5, Integers, "k = (k + $K) % ($j + 2);\n"},
    {'s', 3, Integers, "m = randint(-$j, $j);\n"},
    {'s', 3, Integers, "m = clamp(m + $K, -$j, $J);\n"},
    {'s', 3, Integers, "if (k < $J) k++; else k = 0;\n"},
    {'s', 2, Integers, "m = 1 - m;\n"},
    {'s', 2, Integers, "$T = $c*$T + $w*$k;\n"},
    {'s', 8, Integers | Growth, "k += $K;\n"},
    {'s', 4, Integers | Growth, "(k, m) = (k + 1, m - $j);\n"},
    {'s', 2, Wild, "$T = 1.05*$T + $u;\n"},
    {'s', 2, Wild, "$T = $x*$x;\n"},
    {'s', 2, Wild, "$T = $p/$x;\n"},
    {'s', 2, Wild, "$T = sqrt($x + $p);\n"},
    {'s', 1, Wild, "havoc $T;\n"},
    {'s', 1, Wild, "fresh = $x;\n"},
    {'s', 2, Wild | Integers, "m = $k % $k;\n"},
    {'s', 2, Wild | Floats, "$T = $T*1e20*1e18;\n"},
    {'s', 2, Wild | Floats, "$T = $T*1e-22*1e-22*1e30;\n"},
    {'s', 2, Floats, "$T = $c*(($T + 1e7) - 1e7);\n"},

    // Jumps
    {'b', 1, Plain, "if (*) break;\n"},
    {'b', 1, Plain, "if (*) continue;\n"},
    {'b', 2, Guards, "if ($q) break;\n"},
    {'b', 2, Guards, "if ($q) continue;\n"},

    // Loops that end, or may
    {'l', 4, Plain, "for $I from 0 to $j {\n$B}\n"},
    {'l', 3, Plain, "for $I from -$j to $J {\n$B}\n"},
    {'l', 1, Plain, "for $I from 1 to 500 {\n$B}\n"},
    {'l', 3, Plain, "while (*) {\n$B}\n"},
    {'l', 2, Plain, "for (int $I = $J; $L > 0; $L -= 1 + $j) {\n$B}\n"},
    {'l', 2, Integers, "for (int $I = 0; $L < $J; $L += randint(1, 3)) {\n$B}\n"},
    {'l', 4, Integers, "for $I from $j to $k {\n$B}\n"},
    {'l', 2, Integers, "while (k < $J) {\nk += 1 + $j;\n$B}\n"},
    {'l', 3, Guards, "while ($q) {\n$B}\n"},
    {'l', 2, Guards, "while ($T > $p) {\n$T = 0.5*$T;\n$B}\n"},

    // A program's last loop
    {'m', 3, Plain, "while (true) {\n$a\n$B}\n"},
    {'m', 4, Plain, "for $I from 0 to inf {\n$a\n$B}\n"},
    {'m', 4, Plain, "$l$a\n"},
    {'m', 1, Guards,
     "$T = 0;\n$S = 0;\nwhile (true) {\n$a\n($T, $S) = (1.1*$T + 0.2*$S + clamp(-0.6*$T - 0.2*$S, -0.16, "
     "0.19) + "
     "rand(-0.1, 0.1), $w*$T + 0.5*$S + rand(-0.1, 0.1));\n}\n"},

    // A last loop with cases: a relay, a tick, lost packets, a state machine and a switch on the state
    {'M', 2, Plain,
     "int $I = 0;\nwhile (true) {\n$a\nif ($T < -$p) $L = 1;\nif ($T > $p) $L = 0;\n"
     "$S = 0.6*$S + 6*$L - 3;\n$T += 0.2*($S + $u - $T);\n$e}\n"},
    {'M', 2, Plain,
     "int $I = 0;\nwhile (true) {\n$a\nif ($L == 0) $S = -0.3*$T;\n$L = ($L + 1) % (2 + $j);\n"
     "$T = 1.05*$T + $S + $u;\n$e}\n"},
    {'M', 2, Plain,
     "int $I = 0;\nwhile (true) {\n$a\nif ($L <= $j && *) {\n$T = 1.1*$T + $w*$S;\n$L++;\n} else {\n"
     "($T, $S) = (0.3*$T + $u, $c*$S + $w*$T);\n$L = 0;\n}\n$e}\n"},
    {'M', 1, Plain,
     "int $I = 0;\nwhile (*) {\nif ($L == 0) {\n$T = 0.5*$T + $u;\nif ($q) $L = 1;\n} else if ($L == 1) {\n"
     "$T += $n;\n$L = 2;\n} else {\n$T -= $p;\n$L = 0;\n}\n$e}\n$a\n"},
    {'M', 2, Plain,
     "while (true) {\n$a\nif ($T $o $w) ($T, $S) = (0.2*$T - 0.5*$S, 0.3*$S - 0.9*$T);\n"
     "else ($T, $S) = ($w*$T - 1.2*$S, 0.6*$T + $w*$S);\n$T += $u;\n$e}\n"},
    // ... enough unrelated branches to make a join, which the slice then bypasses
    {'M', 2, Plain,
     "int $I = 0;\nwhile (true) {\n$E$E$E$E$E$E"
     "if ($L == 0 && *) {\n$T = 1.5*$T;\n$L = 1;\n} else {\n$T = 0.4*$T + $u;\n$L = 0;\n}\n$a\n}\n"},
    {'E', 1, Plain, "if (*) m = 1 - m;\n"},
    // ... a fixed parameter, a gain that varies and a smooth term
    {'M', 2, Plain, "real $R = rand(0.1, 0.8);\nwhile (true) {\n$a\n$T += $L*($u - $T);\n$e}\n"},
    {'M', 1, Plain,
     "real $R = rand(0.3, 0.7);\nwhile (true) {\n$a\n($T, $S) = (1.4*$L*$T - 0.5*$S + $u, $T);\n$e}\n"},
    {'M', 2, Plain, "while (true) {\n$a\n$T += rand(0.1, 0.9)*($u - $T);\n$e}\n"},
    {'M', 1, Plain,
     "while (true) {\n$a\nreal $R = rand(0.2, 0.7);\n($T, $S) = ($L*$S + $u, $w*$S - $L*$T);\n$e}\n"},
    {'M', 2, Plain, "while (true) {\n$a\n$T = 0.5*$T + $n*sin($T) + $u;\n$e}\n"},
    {'M', 1, Plain, "while (true) {\n$a\n$T = 0.7*$T - $p*$T/(1 + $T^2) + $u;\n$e}\n"},
    // ... a flag that never changes, a loop that may not run, and polynomial sums
    {'M', 1, Plain,
     "int $I = randint(0, 1);\nk = 0;\nwhile (*) {\nif ($L == 0) k++;\n$e}\nif ($L == 1) assert(k $o 0);\n"},
    {'M', 1, Plain,
     "int $I = randint(-$J, $J);\nk = 0;\nwhile (k < $L) {\nk++;\n$e}\nif ($L > 0) assert(k == $L);\n"},
    {'M', 2, Plain,
     "(k, m) = (0, 0);\nwhile (*) {\nm += 2*k + 1;\nk++;\n$e}\nassert(m $o k*k);\nassert(m == k*k);\n"},
    {'M', 1, Plain,
     "($T, $S) = (0, 0);\nfor $I from 0 to inf {\n@abs($T)@$p*$L^2\n$T += $S;\n$S += $u;\n$e}\n"},
    {'e', 2, Plain, ""},
    {'e', 1, Plain, "$s"},
    {'s', 4, Cases, "if (k == 0) {\n$D}\nk = (k + 1) % (2 + $j);\n"},
    {'s', 4, Cases, "if ($T > $p) m = 0;\nif ($T < $n) m = 1;\n$T = 0.8*$T + $p*m;\n"},
    {'s', 4, Cases, "$T += rand(0.2, 0.6)*($x - $T);\n"},

    // Inputs
    {'u', 5, Plain, "rand(-$p, $p)"},
    {'u', 3, Plain, "$n*rand(-1, 1)"},
    {'u', 2, Plain, "rand(0, $p)"},
    {'u', 3, Plain, "$n"},
    {'u', 1, Integers, "randint(-1, $j)"},
    {'u', 1, Guards, "min($x, $p)*0.05"},
    {'u', 1, Guards, "max($w*$x, -$p, $n)"},
    {'u', 1, Guards, "$w*abs($x)"},
    {'u', 1, Wild, "rand(-1, $w*$x)"},

    // Non-affine terms
    {'f', 3, Plain, "$n*sin($x)"},
    {'f', 2, Plain, "cos($x + $u)"},
    {'f', 2, Plain, "0.01*$x*$x"},
    {'f', 1, Plain, "0.01*$x^2"},
    {'f', 1, Plain, "0.001*$x^3"},
    {'f', 1, Plain, "$x*$w*sin($x)"},
    {'f', 1, Plain, "rand(-1, 1)*rand(0, $p)"},
    {'f', 2, Plain, "$n/($p + $x^2)"},
    {'f', 1, Plain, "$w*$x/rand(1, 2)"},
    {'f', 2, Plain, "sqrt(abs($x) + $j)"},
    {'f', 1, Plain, "$w*norm($x, $x)"},

    // Integer steps
    {'K', 3, Plain, "$j"},
    {'K', 2, Plain, "randint(-1, 2)"},
    {'K', 1, Plain, "-$j"},
    {'K', 1, Plain, "$k % 3"},
    {'K', 1, NonAffine, "m*m"},

    // Conditions
    {'q', 8, Plain, "$x $o $n"},
    {'q', 3, Plain, "$x $o $x"},
    {'q', 2, Plain, "$x + $c*$x $o $u"},
    {'q', 3, Plain, "abs($x) $o $p"},
    {'q', 1, Plain, "norm($x, $x) $o $p"},
    {'q', 2, Plain, "($q && $q)"},
    {'q', 2, Plain, "($q or $q)"},
    {'q', 1, Plain, "!($q)"},
    {'q', 4, Integers, "$k $o $j"},
    {'q', 2, Integers, "2*$k $o $k + $n"},
    {'q', 2, Integers, "$k % 2 == 0"},
    {'q', 2, NonAffine, "$x*$x $o $n"},
    {'o', 3, Plain, "<"},
    {'o', 3, Plain, "<="},
    {'o', 3, Plain, ">"},
    {'o', 3, Plain, ">="},
    {'o', 1, Plain, "=="},
    {'o', 1, Plain, "!="},

    // Assertions
    {'a', 4, Plain, "@$x@"},
    {'a', 3, Plain, "@-$x@"},
    {'a', 4, Plain, "@abs($x)@"},
    {'a', 3, Plain, "@$x + $n*$x@"},
    {'a', 3, Plain, "@norm($T, $S - $n)@"},
    {'a', 2, Plain, "@$T^2 + $T*$S + 2*$S^2@"},
    {'a', 1, Plain, "@max(abs($T), $S)@"},
    {'a', 2, Plain, "assert($q);"},
    {'a', 4, Vectors, "@norm(v)@"},
    {'a', 3, Integers, "@$k - $j*$k@"},
    {'a', 5, Growth, "@abs($x)@$p*$k"},
    {'a', 3, Growth, "@norm($T, $S)@$k"},
    {'a', 4, Growth | Vectors, "@norm(v)@$p*$k"},
    {'a', 2, NonAffine, "@$f@"},

    // Types and initial values
    {'t', 1, Plain, "real"},
    {'t', 2, Floats, "double"},
    {'t', 2, Floats, "float"},
    {'i', 4, Plain, "0"},
    {'i', 2, Plain, "$n"},
    {'i', 3, Plain, "rand(-$p, $p)"},
    {'i', 1, Plain, "rand(10, 12)"},
});

}  // namespace

std::span<const Rule> rules() {
  return all_rules;
}

}  // namespace ellcone::soundness
