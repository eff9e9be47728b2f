/* Declarations only: a call of a function that the translator does not know is an error. */
#pragma once
#include <stddef.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX __INT_MAX__

typedef struct { int quot, rem; } div_t;
typedef struct { long quot, rem; } ldiv_t;

void abort(void) __attribute__((__noreturn__));
void exit(int) __attribute__((__noreturn__));
int abs(int);
long labs(long);
long long llabs(long long);
div_t div(int, int);
ldiv_t ldiv(long, long);
int rand(void);
void srand(unsigned);
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t);
void free(void *);
int atoi(const char *);
long atol(const char *), strtol(const char *, char **, int);
unsigned long strtoul(const char *, char **, int);
double atof(const char *), strtod(const char *, char **);
void qsort(void *, size_t, size_t, int (*)(const void *, const void *));
