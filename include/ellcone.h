/* The inputs of a harness that ellcone analyses. Each call may give another value. */
#ifndef ELLCONE_H
#define ELLCONE_H

#ifdef __cplusplus
extern "C" {
#endif

/* Any value from low to high, both included. */
double ellcone_double(double low, double high);
float ellcone_float(float low, float high);
long long ellcone_int(long long low, long long high);

/* Drops the runs in which the condition is false here. */
void ellcone_assume(int condition);

#ifdef __cplusplus
}
#endif

#endif
