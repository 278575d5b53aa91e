/* Uses the C library widely, and prints what the host's build prints too. */
#include <assert.h>
#include <errno.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int early;
static jmp_buf back;
_Thread_local int mine = 5;

__attribute__((constructor)) static void start(void) { early = getenv("VSP_ABSENT") ? 0 : 7; }

static void finish(void) { puts("bye"); }

static int compare(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

/* This needs a stack that is aligned as the ABI says. */
__attribute__((noinline)) static double sum(int count, ...) {
    va_list rest;
    va_start(rest, count);
    double total = 0;
    while (count--) total += va_arg(rest, double);
    va_end(rest);
    return total;
}

int main(int argc, char **argv) {
    atexit(finish);
    int *numbers = malloc(40 * sizeof *numbers);
    assert(numbers);
    for (int i = 0; i < 40; i++) numbers[i] = i * 7919 % 101;
    qsort(numbers, 40, sizeof *numbers, compare);
    errno = 0;
    strtoll("99999999999999999999", NULL, 10);
    int overflowed = errno == ERANGE;
    long long x = atoll(argv[1]);
    if (!setjmp(back)) longjmp(back, 1);
    printf("%d %d %lld %.3f %.2f\n", numbers[1], numbers[39], x * x / 3, sqrt(x), sum(3, 1.5, (double)x, (float)argc / 8));
    printf("%d %d %d %s\n", overflowed, early, mine + argc, strrchr(argv[1], '5'));
    free(numbers);
    return 3;
}
