// What a program under test is linked with. It draws the inputs, takes the place of UBSan's library and of libm's
// inexact functions, and writes the run to standard output:
//
//   input LOW HIGH VALUE
//   head                  The main loop starts an iteration.
//   state NAME VALUE      A variable at that point.
//   fail KIND LINE        Only an assertion lets the run go on. A trap gives an address, as "pc:HEX".
//   exit
//
// The environment has SEED and ITERATIONS.
#define _GNU_SOURCE
#include <fenv.h>
#include <math.h>
#include <mpfr.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <ucontext.h>
#include <unistd.h>

static uint64_t seed;
static unsigned long iterations, heads;

static void stop(void) {
  fflush(stdout);
  _exit(0);
}

// Steele, Lea and Flood's SplitMix64.
static uint64_t draw(void) {
  uint64_t z = seed += 0x9e3779b97f4a7c15u;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
  z = (z ^ z >> 27) * 0x94d049bb133111ebu;
  return z ^ z >> 31;
}

long long ellcone_int(long long low, long long high) {
  uint64_t count = (uint64_t)high - (uint64_t)low + 1, kind = draw() % 8;
  uint64_t edge = (1ull << draw() % 64) + draw() % 3 - 1;
  long long value = (long long)(kind == 0 ? edge : kind == 1 ? -edge : kind == 2 ? draw() % 7 - 3 : draw());
  if (kind == 3 || kind == 4) value = kind == 3 ? low : high;
  if (value < low || value > high) value = (long long)((uint64_t)low + draw() % count);
  printf("input %lld %lld %lld\n", low, high, value);
  return value;
}

static double draw_between(double low, double high) {
  uint64_t kind = draw() % 10;
  double part = (double)(draw() >> 11) * 0x1p-53, value = low * (1 - part) + high * part;
  if (kind == 0 || low == high) value = low;
  if (kind == 1) value = high;
  if (kind == 2 && fabs(value) < 1e15) value = (double)(long long)(2 * value) / 2;
  if (kind == 3) value = ldexp(value, -(int)(draw() % 40));
  return value < low ? low : value > high ? high : value;
}

// Adding zero removes the sign of a zero, which the interpreter does not have.
static double logged(double low, double high, double value) {
  printf("input %a %a %a\n", low + 0.0, high + 0.0, value + 0.0);
  return value + 0.0;
}

double ellcone_double(double low, double high) { return logged(low, high, draw_between(low, high)); }
float ellcone_float(float low, float high) { return (float)logged(low, high, (float)draw_between(low, high)); }

// The result says whether to write the state, by the rule that driver.cpp has too.
int log_head(void) {
  puts("head");
  heads++;
  return heads <= 16 || heads % 32 == 1 || heads > iterations;
}
void log_real(const char *name, double value) { printf("state %s %a\n", name, value + 0.0); }
void log_integer(const char *name, int negative, unsigned long long value) {
  printf("state %s %s%llu\n", name, negative ? "-" : "", negative ? -value : value);
}
void end_head(void) {
  if (heads > iterations) stop();
}

void __assert_fail(const char *condition, const char *file, unsigned line, const char *function) {
  printf("fail assertion %u\n", line);
}

// UBSan's handlers. Its own would object to each left shift of a negative number, and only once on a line.
struct type { uint16_t kind, info; };
struct site { const char *file; uint32_t line, column; const struct type *left, *right; };

static void fail(const char *kind, const struct site *site) {
  printf("fail %s %u\n", kind, site->line);
  stop();
}

static int width(const struct type *type) { return 1 << (type->info >> 1); }
static int64_t extended(const struct type *type, uint64_t bits) {
  return type->info & 1 ? (int64_t)(bits << (64 - width(type))) >> (64 - width(type)) : (int64_t)bits;
}

#define HANDLER(name, kind) void __ubsan_handle_##name(const struct site *site) { fail(kind, site); }
HANDLER(add_overflow, "overflow")
HANDLER(sub_overflow, "overflow")
HANDLER(mul_overflow, "overflow")
HANDLER(negate_overflow, "overflow")
HANDLER(out_of_bounds, "index")
HANDLER(type_mismatch_v1, "null")
HANDLER(float_cast_overflow, "conversion")

void __ubsan_handle_divrem_overflow(const struct site *site, uint64_t left, uint64_t right) {
  fail(site->left->kind == 0 && right != 0 ? "overflow" : "division", site);
}

void __ubsan_handle_shift_out_of_bounds(const struct site *site, uint64_t left, uint64_t right) {
  int64_t number = extended(site->left, left), count = extended(site->right, right);
  if (count < 0 || count >= width(site->left)) fail("shift", site);
  if (number >> (width(site->left) - 1 - count) != (number < 0 ? -1 : 0)) fail("overflow", site);
}

static void fail_at(const char *kind, uintptr_t address) {
  printf("fail %s pc:%lx\n", kind, (unsigned long)address);
  stop();
}

static void on_trap(int signal, siginfo_t *information, void *context) {
  fail_at("overflow", (uintptr_t)information->si_addr);
}

// libm need not round correctly, and the interpreter does. These go through MPFR.
static mpfr_t first, second, result;

static double rounded(int is_float, void *caller) {
  if (mpfr_nanflag_p() || mpfr_divby0_p()) fail_at("domain", (uintptr_t)caller - 1);
  double value = is_float ? mpfr_get_flt(result, MPFR_RNDN) : mpfr_get_d(result, MPFR_RNDN);
  if (isinf(value)) fail_at("overflow", (uintptr_t)caller - 1);
  feclearexcept(FE_ALL_EXCEPT);
  feenableexcept(FE_OVERFLOW);
  return value;
}

static void load(double x, double y) {
  fedisableexcept(FE_OVERFLOW);
  mpfr_clear_flags();
  mpfr_set_d(first, x, MPFR_RNDN);
  mpfr_set_d(second, y, MPFR_RNDN);
}

#define WRAPPER(type, name, call, y, ...) \
  type __wrap_##name(__VA_ARGS__) { \
    load(x, y); \
    call; \
    return (type)rounded(sizeof(type) == sizeof(float), __builtin_return_address(0)); \
  }
#define UNARY(name) \
  WRAPPER(double, name, mpfr_##name(result, first, MPFR_RNDN), 0, double x) \
  WRAPPER(float, name##f, mpfr_##name(result, first, MPFR_RNDN), 0, float x)
#define BINARY(name) \
  WRAPPER(double, name, mpfr_##name(result, first, second, MPFR_RNDN), y, double x, double y) \
  WRAPPER(float, name##f, mpfr_##name(result, first, second, MPFR_RNDN), y, float x, float y)
UNARY(sqrt) UNARY(sin) UNARY(cos) UNARY(tan) UNARY(atan) UNARY(exp) UNARY(log) UNARY(tanh)
UNARY(asin) UNARY(acos) UNARY(sinh) UNARY(cosh) UNARY(log2) UNARY(log10) UNARY(exp2)
UNARY(expm1) UNARY(log1p)
BINARY(pow) BINARY(atan2) BINARY(hypot) BINARY(fmod)

__attribute__((constructor)) static void start(void) {
  seed = strtoull(getenv("SEED"), NULL, 10);
  iterations = strtoul(getenv("ITERATIONS"), NULL, 10);
  mpfr_inits2(256, first, second, result, (mpfr_ptr)NULL);
  sigaction(SIGFPE, &(struct sigaction){.sa_sigaction = on_trap, .sa_flags = SA_SIGINFO}, NULL);
  feenableexcept(FE_OVERFLOW);
}

__attribute__((destructor)) static void finish(void) { puts("exit"); }
