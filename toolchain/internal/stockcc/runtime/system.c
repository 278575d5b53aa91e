/* What a C library expects of the system below it. All of it is weak, and the linker drops what is not used. */
#include <stddef.h>

#define WEAK __attribute__((__weak__))

_Noreturn void _exit(int result);

/* As on CAHPv3, abort and a failed assertion halt with -1. */
WEAK _Noreturn void abort(void) { _exit(-1); }

WEAK _Noreturn void __assert_func(const char *file, int line, const char *function, const char *condition) { abort(); }

/* What VSP_REQUIRE calls. Only a program that states a limit gets this output. */
__attribute__((__section__(".vsp.limit"))) WEAK _Bool vsp_limit_exceeded;

WEAK _Noreturn void _vsp_exceed_limit(void) {
    vsp_limit_exceeded = 1;
    _exit(-1);
}

#if __has_include(<picolibc.h>)
#include <stdio.h>

#ifndef VSP_CONSOLE_SIZE
#define VSP_CONSOLE_SIZE 256
#endif

/* There is no terminal, so what a program prints goes to an output variable. It ends in "..." if there was more. */
__attribute__((__section__(".vsp.console"), __used__)) static char console[VSP_CONSOLE_SIZE];
static size_t printed;

static int put(char c, FILE *file) {
    if (printed < sizeof console - 1)
        console[printed++] = c;
    else
        console[printed - 1] = console[printed - 2] = console[printed - 3] = '.';
    return (unsigned char)c;
}

static int get(FILE *file) { return _FDEV_EOF; }

static FILE stream = FDEV_SETUP_STREAM(put, get, NULL, _FDEV_SETUP_RW);
WEAK FILE *const stdin = &stream;
WEAK FILE *const stdout = &stream;
WEAK FILE *const stderr = &stream;
#endif

#if !__STDC_HOSTED__
/* A compiler may call these four even where there is no C library. */
WEAK void *memmove(void *to, const void *from, size_t size) {
    volatile char *t = to; /* so that the loops do not become calls of these very functions */
    const char *f = from;
    if (t < f)
        for (size_t i = 0; i < size; i++) t[i] = f[i];
    else
        while (size--) t[size] = f[size];
    return to;
}

WEAK void *memcpy(void *to, const void *from, size_t size) { return memmove(to, from, size); }

WEAK void *memset(void *to, int value, size_t size) {
    for (volatile char *t = to; size--; t++) *t = value;
    return to;
}

WEAK int memcmp(const void *left, const void *right, size_t size) {
    for (const unsigned char *l = left, *r = right; size--; l++, r++)
        if (*l != *r) return *l - *r;
    return 0;
}
#endif
