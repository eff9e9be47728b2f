// Refuses to compile where arithmetic on doubles is not that of IEEE 754, on which every error bound rests.
#pragma once

// GCC sets __GCC_IEC_559 to 0 under each option that breaks the standard. Clang reveals only these two.
#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || (defined(__GCC_IEC_559) && __GCC_IEC_559 == 0)
#error "ellcone needs IEEE 754 arithmetic: compile it without -ffast-math, -Ofast and the options they imply"
#endif

// 16 differs from 0 only for _Float16.
#if __FLT_EVAL_METHOD__ != 0 && __FLT_EVAL_METHOD__ != 16
#error "ellcone needs IEEE 754 arithmetic: compile it without excess precision, as with -mfpmath=sse"
#endif
