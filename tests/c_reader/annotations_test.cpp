// ACSL assertions.
#include "c_reader/reading.hpp"

namespace ellcone::c {

TEST_F(Reader, GivesAnnotationsTheirOwnMeaning) {
  expect_trees(
      "#define LIMIT 0.1\nunsigned u; int t[3]; float f; volatile int v; int g(void);",
      {{"//@ assert u - 1 < 0;", "__ellcone_acsl(((Z([u]) - 1:Z) < 0:Z));"},
       {"/*@ check small: f <= LIMIT; */", "__ellcone_acsl((R([f]) <= 1/10:R));"},
       {"//@ assert 0x1.8p1 == 25e-1 + 0.1f;", "__ellcone_acsl((3:R == (5/2:R + 13421773/134217728:R)));"},
       {"/*@ assert 0 == u\n  @ < 2; @*/", "__ellcone_acsl(((0:Z == Z([u])) && (Z([u]) < 2:Z)));"},
       {"//@ assert (0 < u) < 2;", "__ellcone_acsl((Z((0:Z < Z([u]))) < 2:Z));"},
       {"//@ assert 1 || 2 ==> 3 ==> 4 || 5;", "__ellcone_acsl((!(1:Z || 2:Z) || (!3:Z || (4:Z || 5:Z))));"},
       {"//@ assert \\true ==> 2 <==> \\false;", "__ellcone_acsl((!(!1:Z || 2:Z) == !0:Z));"},
       {"//@ assert \\max(\\abs(f), 1);", "__ellcone_acsl(__ellcone_max(__ellcone_abs(R([f])), R(1:Z)));"},
       {"//@ assert t[u - 1];", "__ellcone_acsl(Z([at(&t, (Z([u]) - 1:Z))]));"},
       {"//@ assert (char)u;", "__ellcone_acsl(Z(i8(Z([u]))));"},
       {"//@ assert 0 < u > 1;",
        "__ellcone_acsl(<in ACSL, a chain of comparisons must run one way, and has no '!='>);"},
       {"//@ assert g();", "__ellcone_acsl(<an ACSL assertion cannot call a function of C>);"},
       {"//@ assert u++;", "<a call or an assignment cannot be analysed in an ACSL assertion>;"},
       {"//@ assert v;", "<a read of a volatile cannot be analysed in an ACSL assertion>;"}});
}

TEST_F(Reader, KeepsAnAnnotationWithTheStatementAfterIt) {
  expect_trees("int c; void f(void);\n#define SAME(x) x",
               {{"if (c) /*@ assert 1; assert 2; */ f(); else //@ assert 3;\n c;",
                 "if [c] {__ellcone_acsl(1:Z); __ellcone_acsl(2:Z); f();} {__ellcone_acsl(3:Z); [c];}"},
                {"while (c) /*@ assert 1; */ ;", "while [c] {__ellcone_acsl(1:Z);} {}"},
                {"{ /*@{*/ f(); /*@}*/ //@ assert 1;\n }", "{f(); __ellcone_acsl(1:Z);}"},
                {"{ SAME(if (c) /*@ assert 1; */ f();) }",
                 "{if [c] {<this assertion is in a macro's argument, where it needs braces>} {} f();}"}});
}

TEST_F(Reader, PlacesAnAnnotationAtItsKeyword) {
  ASSERT_EQ(read_text("int main(void) {\n//@ assert a: \\true ==> \\false;\n}"), "");
  const Expr& call = *body().at(0).expr;
  EXPECT_EQ(call.origin.position.column, 5);
  EXPECT_EQ(call.operands[1].origin.begin.column, 15);
  EXPECT_EQ(call.operands[1].origin.end.column, 31);
}

TEST_F(Reader, IgnoresNoAnnotationInSilence) {
  EXPECT_EQ(
      read_text("/*@ requires \\true; */ /*@ check ensures 1; */\n"
                "//@ assert 1;\n"
                "int main(void) {\n"
                "//@ assert \\valid(p);\n"
                "//@ assert 1\n"
                "//@ for b: assert 1;\n"
                "#define M \\\n/*@ assert 1; */\n"
                "//@ assert absent;\n"
                "}"),
      ":1:5: this annotation is neither checked nor assumed, and nor is any other but 'assert' and 'check'\n"
      ":2:5: an ACSL assertion must stand among the statements of a function\n"
      ":4:12: ACSL's \\valid cannot be analysed\n"
      ":5:5: this assertion does not end with ';' inside its comment\n"
      ":6:12: an assertion inside another annotation cannot be checked\n"
      ":8:5: an ACSL assertion must stand among the statements of a function\n"
      ":9:12: use of undeclared identifier 'absent'\n");
}

}  // namespace ellcone::c
