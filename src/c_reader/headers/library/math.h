/* Declarations only: a call of a function that the translator does not know is an error. */
#pragma once

typedef float float_t;
typedef double double_t;

#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define HUGE_VAL __builtin_huge_val()
#define HUGE_VALF __builtin_huge_valf()

#define M_E 2.7182818284590452354
#define M_LOG2E 1.4426950408889634074
#define M_LOG10E 0.43429448190325182765
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.78539816339744830962
#define M_1_PI 0.31830988618379067154
#define M_2_PI 0.63661977236758134308
#define M_2_SQRTPI 1.12837916709551257390
#define M_SQRT2 1.41421356237309504880
#define M_SQRT1_2 0.70710678118654752440

#define isnan(x) __builtin_isnan(x)
#define isinf(x) __builtin_isinf_sign(x)
#define isfinite(x) __builtin_isfinite(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define isless(x, y) __builtin_isless(x, y)
#define islessequal(x, y) __builtin_islessequal(x, y)
#define isgreater(x, y) __builtin_isgreater(x, y)
#define isgreaterequal(x, y) __builtin_isgreaterequal(x, y)

#define __ELLCONE_1(name) double name(double); float name##f(float);
#define __ELLCONE_2(name) double name(double, double); float name##f(float, float);
__ELLCONE_1(fabs) __ELLCONE_1(sqrt) __ELLCONE_1(cbrt) __ELLCONE_1(floor) __ELLCONE_1(ceil)
__ELLCONE_1(trunc) __ELLCONE_1(round) __ELLCONE_1(rint) __ELLCONE_1(nearbyint)
__ELLCONE_1(sin) __ELLCONE_1(cos) __ELLCONE_1(tan) __ELLCONE_1(asin) __ELLCONE_1(acos) __ELLCONE_1(atan)
__ELLCONE_1(sinh) __ELLCONE_1(cosh) __ELLCONE_1(tanh) __ELLCONE_1(asinh) __ELLCONE_1(acosh) __ELLCONE_1(atanh)
__ELLCONE_1(exp) __ELLCONE_1(exp2) __ELLCONE_1(expm1) __ELLCONE_1(erf)
__ELLCONE_1(log) __ELLCONE_1(log2) __ELLCONE_1(log10) __ELLCONE_1(log1p)
__ELLCONE_2(fmin) __ELLCONE_2(fmax) __ELLCONE_2(fdim) __ELLCONE_2(fmod) __ELLCONE_2(remainder)
__ELLCONE_2(pow) __ELLCONE_2(atan2) __ELLCONE_2(hypot) __ELLCONE_2(copysign) __ELLCONE_2(nextafter)
#undef __ELLCONE_1
#undef __ELLCONE_2

double fma(double, double, double), ldexp(double, int), scalbn(double, int);
float fmaf(float, float, float), ldexpf(float, int), scalbnf(float, int);
double frexp(double, int *), modf(double, double *);
float frexpf(float, int *), modff(float, float *);
long lround(double), lroundf(float), lrint(double), lrintf(float);
long long llround(double), llroundf(float), llrint(double), llrintf(float);
