#include "c_replay/runtime.hpp"

namespace ellcone::c::runtime {

const std::string_view declarations = R"c(#define _GNU_SOURCE
#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// A definition in the program itself takes the place of one that is marked so.
#define WEAK __attribute__((weak))

typedef union { long long i; unsigned long long u; double d; float f; } value;
struct repeat { unsigned long times, length; const value *values; };
#define REPEAT(times, ...) {times, sizeof (const value[]){__VA_ARGS__} / sizeof (value), (const value[]){__VA_ARGS__}}
#define IN_ORDER(...) (const struct repeat[]){__VA_ARGS__ {0, 0, NULL}}, 0

// The values that one function gives for one range, which is NAN if it does not matter.
struct stream { const char *function; double low, high; const struct repeat *repeat; unsigned long used; };
)c";

const std::string_view ending = R"c(
static const char *ending = "the program has ended";

__attribute__((destructor)) static void say_how_it_ended(void) {
  fprintf(stderr, "counterexample: %s before any check stopped the run\n", ending);
}

__attribute__((unused)) static void give_up(const char *reason) {
  ending = reason;
  exit(0);
}
)c";

const std::string_view inputs = R"c(
static int is_near(double a, double b) { return fabs(a / 2 - b / 2) <= 1e-6 * fabs(a); }

// The stream for this very range is best. But the C library may have rounded a computed end another way.
__attribute__((unused)) static value next_input(const char *function, double low, double high) {
  struct stream *chosen = NULL;
  for (struct stream *stream = streams; stream->function; stream++) {
    if (strcmp(stream->function, function) != 0) continue;
    if (isnan(stream->low) || (stream->low == low && stream->high == high)) {
      chosen = stream;
      break;
    }
    if (stream->repeat->times && is_near(stream->low, low) && is_near(stream->high, high)) chosen = stream;
  }
  if (!chosen || !chosen->repeat->times) give_up("the inputs have run out");
  const struct repeat *repeat = chosen->repeat;
  value result = repeat->values[chosen->used++ % repeat->length];
  if (chosen->used == repeat->times * repeat->length) chosen->repeat++, chosen->used = 0;
  return result;
}
)c";

const std::string_view assertions = R"c(
// The run goes on past the first FALSE_ASSERTIONS. It can do so only if it is built without that attribute.
__attribute__((unused)) static void assertion_is_false(const char *message) {
#ifdef __noreturn__
  static unsigned long passed;
  if (passed++ < FALSE_ASSERTIONS) {
    if (passed == 1) fprintf(stderr, "counterexample: going on past %s\n", message);
    return;
  }
#endif
  fprintf(stderr, "%s\n", message);
  abort();
}

#ifdef __noreturn__
WEAK void __assert_fail(const char *condition, const char *file, unsigned line, const char *function) {
  char message[4096];
  snprintf(message, sizeof message, "%s:%u: %s: Assertion `%s' failed.", file, line, function, condition);
  assertion_is_false(message);
}
#endif
)c";

const std::string_view volatiles = R"c(
#include <sys/mman.h>
#include <unistd.h>

// Makes a device's address an ordinary page of this process. It is no way to the device.
static void make_writable(void *address) {
  static char *known[64];
  size_t size = (size_t)getpagesize();
  char *page = (char *)((size_t)address / size * size), **entry = &known[(size_t)page / size % 64];
  if (page && *entry == page) return;
  int access = PROT_READ | PROT_WRITE;
  if (mprotect(page, size, access) != 0 &&
      mmap(page, size, access, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0) != page)
    give_up("the address of a volatile cannot be mapped");
  *entry = page;
}

// With -fsanitize=thread, GCC calls one of these before each access to memory.
#pragma GCC diagnostic ignored "-Wbuiltin-declaration-mismatch"
#define ACCESSES(bytes) \
  void __tsan_volatile_read##bytes(void *address) { \
    value input = next_input("volatile of " #bytes, NAN, NAN); \
    make_writable(address); \
    memcpy(address, &input, bytes); \
  } \
  void __tsan_volatile_write##bytes(void *address) { make_writable(address); } \
  void __tsan_read##bytes(void *address) { (void)address; } \
  void __tsan_write##bytes(void *address) { (void)address; }
ACCESSES(1) ACCESSES(2) ACCESSES(4) ACCESSES(8)
void __tsan_volatile_read16(void *address) { make_writable(address); }
void __tsan_volatile_write16(void *address) { make_writable(address); }
void __tsan_read16(void *address) { (void)address; }
void __tsan_write16(void *address) { (void)address; }
void __tsan_read_range(void *address, size_t bytes) { (void)address, (void)bytes; }
void __tsan_write_range(void *address, size_t bytes) { (void)address, (void)bytes; }
void __tsan_func_entry(void *caller) { (void)caller; }
void __tsan_func_exit(void) {}
void __tsan_init(void) {}
)c";

const std::string_view shifts = R"c(
// UBSan objects to every left shift of a negative number. Only one whose product does not fit is a failure.
struct shift { const char *file; unsigned line, column; const struct { unsigned short kind, size; } *type; };
void __wrap___ubsan_handle_shift_out_of_bounds(const struct shift *shift, size_t operand, size_t count) {
  int bits = 1 << (shift->type->size >> 1);
  long long number = bits == 32 ? (int)operand : (long long)operand;
  if (number < 0 && number >> (bits - 1 - (int)count) == -1) return;
  fprintf(stderr, "%s:%u:%u: runtime error: left shift of %lld by %d places overflows\n", shift->file,
          shift->line, shift->column, number, (int)count);
  _Exit(1);
}
)c";

const std::string_view null_calls = R"c(
#include <signal.h>
#include <ucontext.h>

// UBSan does not check a call through a pointer. One to null leaves only its return address to go by.
__attribute__((weak)) void __sanitizer_symbolize_pc(void *address, const char *format, char *text, size_t size);
static void on_fault(int number, siginfo_t *fault, void *context) {
  char place[4096] = "counterexample";
#ifdef __x86_64__
  const greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
  if (registers[REG_RIP] == 0 && __sanitizer_symbolize_pc)
    __sanitizer_symbolize_pc(*(void **)registers[REG_RSP], "%s:%l", place, sizeof place);
#endif
  if (!fault->si_addr) fprintf(stderr, "%s: runtime error: use of a null pointer\n", place);
  signal(number, SIG_DFL);
}

__attribute__((constructor)) static void watch_faults(void) {
  sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO}, NULL);
}
)c";

const std::string_view stack = R"c(
const char *__asan_default_options(void) { return "handle_abort=1:detect_leaks=0"; }
)c";

}  // namespace ellcone::c::runtime
