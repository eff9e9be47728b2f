#include "compiled/twins.hpp"

#include <fmt/core.h>

#include <array>
#include <random>
#include <vector>

namespace ellcone::compiled {
namespace {

/// One way to expand `$symbol`. Text in `back quotes` is for C alone, and text in ~tildes~ for .imp alone.
/// The first rule for a symbol leads to no recursion. $c, $j and $J are a coefficient, a small and a larger
/// integer.
struct Production {
  char symbol;
  std::string_view text;
};

// Arithmetic on integers is exact in .imp, so C does it in 128 bits, which these rules cannot fill.
constexpr auto productions = std::to_array<Production>({
    {'P',
     "~int16 limit(int v) { if (v > 999) return 999; if (v < -999) return -999; return v; }~\n"
     "~float lag(float &s, double u) { s = 0.75f*s + 0.25*u; return s; }~\n"
     "int16 p = $J, q = 0; uint8 h = $j; int32 w = 0; uint64 g = $J; bool on = false;\n"
     "float x = $c, y = 0; double d = $c, e = 0;\n"
     "~const table = [3, -1, 0, 7];~\n"
     "while (~true~`SHOW(p), SHOW(q), SHOW(h), SHOW(w), SHOW(g), SHOW(on), SHOW(x), SHOW(y), SHOW(d), "
     "SHOW(e), "
     "goes_on()`) {\n"
     "int16 n = randint(-300, 300); uint8 b = randint(0, 255);\n"
     "float u = n/256.0f;\n$I$R"},
    {'S', "$R"},
    {'S', "$I"},
    {'S', "on = $q;\n"},
    {'S', "if ($q) {\n$S} else {\n$S}\n"},
    {'I', "p = `FIT(int16, `($J*`(wide)`p + 9*n + 64) >> 7`)`;\n"},
    {'I', "q = `FIT(int16, `q + div(n - q, 2 + $j)`)`;\n"},
    {'I', "q = `FIT(int16, `$i`)`;\n"},
    {'I', "w = `FIT(int32, `$i`)`;\n"},
    {'I', "p = int16($i*$J);\n"},
    {'I', "h = uint8($i);\n"},
    {'I', "w = int32($i*40503 << 9);\n"},
    {'I', "g = uint64(`(wide)`g*1664525 + $i);\nh = `FIT(uint8, `g >> 56`)`;\n"},
    {'I', "q = limit($i);\n"},
    {'i', "`(wide)`n"},
    {'i', "`(wide)`p"},
    {'i', "`(wide)`q"},
    {'i', "`(wide)`h"},
    {'i', "`(wide)`b"},
    {'i', "($i + $i - $J)"},
    {'i', "(-$i*$j)"},
    {'i', "($i >> $j)"},
    {'i', "($i << $j)"},
    {'i', "($i >> (b & 7))"},
    {'i', "($i << (b >> 6))"},
    {'i', "($i & 0x$J)"},
    {'i', "($i & $i)"},
    {'i', "($i | $i)"},
    {'i', "xor($i, $i)"},
    {'i', "div($i, -$J)"},
    {'i', "div($i, b + 1)"},
    {'i', "($i % $J)"},
    {'i', "`(wide)`int8($i)"},
    {'i', "`(wide)`uint16($i)"},
    {'i', "`(wide)`table[b & 3]"},
    {'i', "($q ? $i : $i)"},
    {'i', "$z($J*$v)"},
    {'i', "$z(0.5f*n + $v*0)"},
    {'i', "$z($v/0.1)"},
    {'z', "floor"},
    {'z', "ceil"},
    {'z', "trunc"},
    {'z', "round"},
    {'R', "x = $cf*x + $cf*u;\n"},
    {'R', "d = $c*d + 0.1*e + 0.3*n;\n"},
    {'R', "e = 0.5*e + 0.25*$r;\n"},
    {'R', "y = $cf*y + 0.1f*$r;\n"},
    {'R', "x = $c*x + 0.1*$r;\n"},
    {'R', "y = lag(`&`x, $r);\n"},
    {'R', "y = (x + 4096) - 4096;\n"},
    {'R', "y = 0.1f*u - x*0.3f;\nx = 0.25f*y + 0.7f*u;\n"},
    {'R', "e = 1e6*(d - float(d));\n"},
    {'R', "e = 0.5*e + $l;\n"},
    {'r', "$v"},
    {'r', "($r - $c*$r)"},
    {'r', "(u*$r)"},
    {'r', "($r/3)"},
    {'r', "($r/(2 + u))"},
    {'r', "(0.001f*`(wide)`p)"},
    {'r', "float($r)"},
    {'r', "(double($r)*$c)"},
    {'r', "(float(w)*1e-9)"},
    {'r', "(double(g)/1e19)"},
    {'r', "clamp($r, -1, 0.7)"},
    {'r', "sqrt(abs($r))"},
    {'r', "($q ? $r : $c)"},
    {'r', "(pi*u)"},
    {'v', "u"},
    {'v', "x"},
    {'v', "y"},
    {'v', "d"},
    {'l', "tanh($v)"},
    {'l', "atan($v)"},
    {'l', "exp(u)"},
    {'l', "log(2 + u)"},
    {'l', "tan(u)"},
    {'l', "sin($v)"},
    {'q', "$v < $c"},
    {'q', "on"},
    {'q', "$v*3 >= $r"},
    {'q', "$i > $J"},
    {'q', "($i & 1) == 0"},
    {'q', "($q && !($q))"},
    {'q', "($q || $q)"},
});

/// Every draw is in a statement of its own, so that a seed gives one program with any compiler.
class Drawing {
 public:
  explicit Drawing(std::uint64_t seed) : random_(seed) {}

  std::string expand(std::string_view pattern, std::size_t depth) {
    std::string text;
    for (std::size_t i = 0; i < pattern.size(); ++i)
      text += pattern[i] == '$' ? fill(pattern[++i], depth) : std::string(1, pattern[i]);
    return text;
  }

  bool calls_library() const { return calls_library_; }

 private:
  std::string fill(char symbol, std::size_t depth) {
    if (symbol == 'c') return fmt::format("{:.2f}", (static_cast<int>(random_() % 141) - 70) / 100.0);
    if (symbol == 'j') return std::to_string(random_() % 5);
    if (symbol == 'J') return std::to_string(5 + random_() % 90);
    calls_library_ = calls_library_ || symbol == 'l';
    std::vector<std::string_view> choices;
    for (const Production& production : productions) {
      if (production.symbol == symbol) choices.push_back(production.text);
    }
    constexpr std::size_t deepest = 5;
    const bool ends = depth >= deepest && symbol != 'v' && symbol != 'z';
    return expand(choices.at(ends ? 0 : random_() % choices.size()), depth + 1);
  }

  std::mt19937_64 random_;
  bool calls_library_ = false;
};

/// Without what stands between two `foreign` marks, and without any mark.
std::string in_one_language(std::string_view both, char foreign) {
  std::string text;
  bool skipping = false;
  for (const char character : both) {
    if (character == foreign) skipping = !skipping;
    if (!skipping && character != '`' && character != '~') text += character;
  }
  return text;
}

}  // namespace

Twins draw_twins(std::uint64_t seed, std::size_t more) {
  Drawing drawing(seed);
  std::string both = drawing.expand("$P", 0);
  for (; more > 0; --more) both += drawing.expand("$S", 1);
  both += "}\n";
  return {in_one_language(both, '`'), in_one_language(both, '~'), drawing.calls_library()};
}

std::string_view c_prelude() {
  return R"(
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
typedef __int128 wide;
typedef int16_t int16;
typedef int32_t int32;
typedef uint8_t uint8;
typedef uint64_t uint64;
static int next_input(void);
static bool goes_on(void);
static void fail(int line);
static const int table[] = {3, -1, 0, 7};
static int16 limit(wide v) { if (v > 999) return 999; if (v < -999) return -999; return v; }
static float lag(float *s, double u) { *s = 0.75f * *s + 0.25*u; return *s; }
#define SHOW(v) _Generic((v), uint64: printf("%llu ", (unsigned long long)(v)), default: printf("%a ", (double)(v)))
#define FIT(type, e) ({ wide whole = (e); if (whole != (type)whole) fail(__LINE__); whole; })
#define randint(low, high) next_input()
#define int8(e) ((int8_t)(e))
#define int16(e) ((int16_t)(e))
#define int32(e) ((int32_t)(e))
#define uint8(e) ((uint8_t)(e))
#define uint16(e) ((uint16_t)(e))
#define uint64(e) ((uint64_t)(e))
#define float(e) ((float)(e))
#define double(e) ((double)(e))
#define floor(e) ((wide)floor(e))
#define ceil(e) ((wide)ceil(e))
#define trunc(e) ((wide)(e))
#define round(e) ((wide)round(e))
#define div(a, b) ((a) / (b))
#define xor(a, b) ((a) ^ (b))
#define abs(e) fabs(e)
#define clamp(e, low, high) fmin(fmax(e, low), high)
#define pi M_PI
)";
}

}  // namespace ellcone::compiled
