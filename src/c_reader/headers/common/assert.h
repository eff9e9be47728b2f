/* An assertion is what ellcone is asked to prove, so NDEBUG does not turn it off. */
void __ellcone_assert(_Bool condition);

#undef assert
#ifdef NDEBUG
/* The program that ships does not evaluate the condition, so that must have no effects. */
void __ellcone_removed(int assertion);
#define assert(...) __ellcone_removed((__ellcone_assert((__VA_ARGS__)), 0))
#else
#define assert(...) __ellcone_assert((__VA_ARGS__))
#endif

#if !defined static_assert && (__STDC_VERSION__ >= 201112L || !defined __STRICT_ANSI__)
#define static_assert _Static_assert
#endif

void __assert_fail(const char *, const char *, unsigned int, const char *) __attribute__((__noreturn__));
