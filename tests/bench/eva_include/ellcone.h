/* What Eva reads in place of ellcone's own header. The inputs become Frama-C's. */
#pragma once

#include <__fc_builtin.h>

#define ellcone_double Frama_C_double_interval
#define ellcone_float Frama_C_float_interval
#define ellcone_int Frama_C_long_long_interval

/*@ assigns \nothing;
    ensures condition != 0; */
void ellcone_assume(int condition);

/* Eva has only loose contracts for these functions, so it gets definitions that it can follow. */
#ifdef __FC_MATH
static inline double eva_fabs(double x) { return x < 0 ? -x : x; }
static inline float eva_fabsf(float x) { return x < 0 ? -x : x; }
static inline float eva_tanf(float x) { return sinf(x) / cosf(x); }
#define fabs eva_fabs
#define fabsf eva_fabsf
#define tanf eva_tanf
#endif

#ifdef __FC_STDLIB
static inline int eva_abs(int x) { return x < 0 ? -x : x; }
#define abs eva_abs
#endif
