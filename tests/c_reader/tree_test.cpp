// What each construct of C becomes in the tree.
#include "c_reader/reading.hpp"

namespace ellcone::c {

TEST_F(Reader, WritesOutConversionsAndFoldsOnlyWhatIsNotArithmetic) {
  expect_trees(
      "#include <math.h>\n#include <stddef.h>\n#include <assert.h>\n"
      "enum { K = -3 }; struct P { char c; int r[2]; } s, *q, make(void);\n"
      "int old(a, b) char a; float b; { return 0; }\n"
      "unsigned char c; int i, *p; float f; _Bool b; volatile int v;",
      {{"f = 0.5 + 1;", "(f = f32((1/2:f64 + f64(1:i32))));"},
       {"f = 0.1f;", "(f = 13421773/134217728:f32);"},
       {"f = 0.25L;", "(f = 1/4:f32);"},
       {"i = K + 'a';", "(i = (-3:i32 + 97:i32));"},
       {"sizeof s + offsetof(struct P, r[1]);", "(12:u64 + 8:u64);"},
       {"(size_t)&((struct P*)0)->r;", "4:u64;"},
       {"_Generic(f, float: i, default: c);", "[i];"},
       {"__extension__ __builtin_choose_expr(0, i, c);", "[c];"},
       {"__builtin_expect(i, 0);", "i64([i]);"},
       {"__builtin_constant_p(i) + __builtin_constant_p(2);", "(0:i32 + 1:i32);"},
       {"c++;", "(c old+=i32 1:i32);"},
       {"--f;", "(f -=f32 1:f32);"},
       {"b++;", "(b old+=i32 1:i32);"},
       {"c *= 0.5;", "(c *=f64 1/2:f64);"},
       {"c <<= 2L;", "(c <<=i32 2:i64);"},
       {"p = 1 + p;", "(p = ([p] + 1:i32));"},
       {"p = NULL;", "(p = 0:ptr);"},
       {"i[p] = q->r[1];", "(at([p], [i]) = [at(&(*[q]).1, 1:i32)]);"},
       {"old(c, f);", "old(i8(i32([c])), f32(f64([f])));"},
       {"make().c;", "[make().0];"},
       {"i = i ?: 2;", "(i = ([i] ? [i] : 2:i32));"},
       {"s = (struct P){.r[1] = i};", "(s = [literal{zero, {zero, [i]}}]);"},
       {"\"a\\xff\"[i];", "[at(&static{97:i8, -1:i8}, [i])];"},
       {"({ i = 1; i; ; });", "({(i = 1:i32); [i];});"},
       {"(void)i;", "void(0:i32);"},
       {"(void)v;", "void([v']);"},
       {"f = -INFINITY + NAN;", "(f = (-inf + nan));"},
       {"isnan(f), isinf(f), isfinite(f), signbit(f);",
        "(((isnan([f]) , isinf([f])) , isfinite([f])) , signbit([f]));"},
       {"isless(f, f);", "([f] < [f]);"},
       {"assert(f);", "__ellcone_assert([f]);"},
       {"assert(b);", "__ellcone_assert([b]);"}});
}

TEST_F(Reader, GivesABitFieldItsOwnWidth) {
  expect_trees("struct B { int a : 3; int : 0; unsigned u : 5; long long w : 40; } s; int i;",
               {{"struct B t = {7, i};", "struct t = {-1:i3, zero, u5(u32([i])), zero};"},
                {"i = s.a;", "(i = i32([s.0]));"},
                {"s.a = i;", "i32((s.0 = [i]));"},
                {"s.u++;", "u32((s.2 old+=i32 1:i32));"},
                {"s.w;", "[<compilers differ on arithmetic with a bit-field that is wider than an int>];"}});
}

TEST_F(Reader, LaysLabelsFlat) {
  expect_trees("unsigned u; void f(void);",
               {{"switch (u) case -1: case 2 ... 4: l: default: f();",
                 "switch [u] {case 4294967295..4294967295: case 2..4: l: default: f();}"},
                {"for (int i = 0, j;; i++) continue;",
                 "{i32 i = 0:i32; i32 j; while  {continue;} {(i old+=i32 1:i32);}}"},
                {"if (u) m: goto l;", "if [u] {m: goto l;} {}"},
                {"do { static int n; } while (0);", "do 0:i32 {} {}"},
                {"{ __label__ l; l: goto l; }", "{l#0: goto l#0;}"},
                {"return u;", "return i32([u]);"}});
}

TEST_F(Reader, FoldsTheInitialisersOfStatics) {
  ASSERT_EQ(read_text("int t[4] = {[1] = 6 / 2, 4}, *p = &t[1 + 1], *q = (int[]){5}, unused = 1;\n"
                      "union { int i; float f; } u = {.f = 1.0 / 4}; char s[2] = {\"ab\"};\n"
                      "int far = 1 << 40; long address = (long)t;\n"
                      "int main(void) { static double d = -1.0 / 0; &p, &q, &u, &s, &d, &far, &address; }"),
            "");
  std::string all;
  for (const Variable& each : reading_.program.variables) {
    if (!each.name.empty()) all += each.function + ":" + each.name + " = " + print(*each.initialiser) + "\n";
  }
  EXPECT_EQ(
      all,
      ":p = &at(&t, 2:i32)\n:q = &static{5:i32}\n:u = {.1 1/4:f32}\n:s = {97:i8, 98:i8}\nmain:d = -inf\n"
      ":far = <this constant overflows or shifts too far, so C gives it no value>\n"
      ":address = <the value of this is not known when the program is compiled>\n"
      ":t = {zero, 3:i32, 4:i32}\n");
}

TEST_F(Reader, DropsNothingThatItCannotSay) {
  expect_trees(
      "int i, f(void), old(); void end(int*); long double l; _Complex float z; __int128 w; _Atomic int n;\n"
      "int __attribute__((vector_size(16))) v; __builtin_va_list list; extern int weak "
      "__attribute__((weak));\n"
      "int kept __attribute__((section(\".noinit\"))); int old(a) long a; { return 0; }",
      {{"__asm__(\"nop\");", "<assembly cannot be analysed>"},
       {"{ int a[i]; }", "{<an array of variable length cannot be analysed>}"},
       {"{ typedef int A[f()]; }", "{<an array of variable length cannot be analysed>}"},
       {"{ int c __attribute__((cleanup(end))); }", "{<the attribute 'cleanup' cannot be analysed>}"},
       {"{ here: goto *&&here; }", "{here: <a computed goto cannot be analysed>}"},
       {"i += l;", "<the type 'long double' cannot be analysed>;"},
       {"z;", "<the type '_Complex float' cannot be analysed>;"},
       {"w++;", "<the type '__int128' cannot be analysed>;"},
       {"n;", "i32(<the type '_Atomic(int)' cannot be analysed>);"},
       {"__builtin_va_arg(list, int);", "<va_arg cannot be analysed>;"},
       {"f() ?: 1;", "<'a ?: b' cannot be analysed where 'a' has a side effect>;"},
       {"int r[2] = {[0 ... 1] = f()};",
        "i32[2] r = <an initialiser for a range of elements has a side effect>;"},
       {"&weak;", "&<'weak' is weak, and none of the files defines it>;"},
       {"kept;", "[<'kept' is in a section that the start-up code does not initialise>];"},
       {"old(1);", "<the arguments of this call do not match the definition of 'old' at a.c:3>;"}});
  EXPECT_EQ(main_of("__attribute__((constructor)) static void early(void) {}\nint main(void) {}"),
            "<'early' is run before or after main, by an attribute>\n{}");
}

TEST_F(Reader, PlacesMacrosAndCountsCharacters) {
  ASSERT_EQ(
      read_text("\xEF\xBB\xBF#include <assert.h>\r\n#define TWICE(x) 2 * x\r#define SAME(x) x\n#line 90\n"
                "int a; int main(void) {\r\n"
                "/* \xC3\xA9 \xB5 */ a + 1;\r\n"
                "TWICE(a / 3);\n"
                "assert(SAME(a) <\n TWICE(a));\n"
                "while (a) {} }"),
      "");
  const auto where = [](const Origin& origin) {
    std::string text;
    for (const Position& at : {origin.position, origin.begin, origin.end})
      text += std::to_string(at.line) + ":" + std::to_string(at.column) + " ";
    return text;
  };
  EXPECT_HAS(reading_.program.files[0].text, "{\n/* \xC3\xA9 \xC2\xB5 */ a + 1;\nTWICE");
  EXPECT_EQ(where(body()[0].origin), "6:13 6:11 6:16 ");
  EXPECT_EQ(body()[1].origin.position.column, 9);
  EXPECT_EQ(where(body()[1].expr->operands[0].origin), "7:1 7:1 7:13 ");
  EXPECT_EQ(where(body()[2].origin), "8:1 8:1 9:11 ");
  EXPECT_EQ(where(body()[2].expr->operands[1].origin), "8:16 8:8 9:10 ");
  EXPECT_EQ(where(body()[3].origin), "10:1 10:1 10:10 ");
}

TEST_F(Reader, ShowsErrorsWithTheirNotesButNoWarnings) {
  write("a.h", "\nfloat x;");
  EXPECT_EQ(read_text("#warning quiet\n#include \"a.h\"\nint x;"),
            ":3:5: redefinition of 'x' with a different type: 'int' vs 'float'\n"
            "a.h:2:7: previous definition is here\n");
  EXPECT_EQ(reading_.diagnostics.back().severity, Severity::Note);
  EXPECT_EQ(read_text("int main(void);"), ":0:0: there is no function 'main' to analyse\n");
  EXPECT_HAS(read_text(std::string("\xFF\xFEi\0n\0t\0", 8)), "UTF-16");
  project_.with = {"absent.c"};
  EXPECT_HAS(read_text(""), "absent.c:0:0: cannot read this file");
}

TEST_F(Reader, LetsNoAssertionVanish) {
  project_.definitions = {"NDEBUG"};
  EXPECT_EQ(main_of("#include <assert.h>\nint main(void) { assert(1); }"),
            "__ellcone_removed((__ellcone_assert(1:i32) , 0:i32));");
  EXPECT_HAS(read_text("#define assert(c)\nint main(void) { assert(1); }"),
             ":2:18: here 'assert' is a macro of");
}

TEST_F(Reader, RefusesFastMathInTheSource) {
  EXPECT_HAS(read_text("#pragma GCC optimize(\"O2,fast-math\")\n"), ":1:22: this turns on '-ffast-math'");
  EXPECT_HAS(read_text("__attribute__((optimize(\"Ofast\"))) void f(void);"),
             ":1:25: this turns on '-Ofast'");
  EXPECT_EQ(read_text("#pragma GCC optimize \"O3\"\nint optimize(); int main() { optimize(\"Ofast\"); }"),
            "");
  EXPECT_HAS(main_of("float f; int main(void) {\n#pragma clang fp reassociate(on)\nf + f; }"),
             "<a pragma lets");
}

}  // namespace ellcone::c
