/* Declarations only: a call of a function that the translator does not know is an error. */
#pragma once
#include <stdarg.h>
#include <stddef.h>

#define EOF (-1)

typedef struct __file FILE;
extern FILE *stdin, *stdout, *stderr;

int printf(const char *, ...), fprintf(FILE *, const char *, ...);
int sprintf(char *, const char *, ...), snprintf(char *, size_t, const char *, ...);
int vprintf(const char *, va_list), vsnprintf(char *, size_t, const char *, va_list);
int puts(const char *), fputs(const char *, FILE *);
int putchar(int), fputc(int, FILE *), getchar(void), fflush(FILE *);
