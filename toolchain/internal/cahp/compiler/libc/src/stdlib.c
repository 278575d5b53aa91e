#include <limits.h>
#include <stdlib.h>

int abs(int n) { return n < 0 ? -n : n; }
long labs(long n) { return n < 0 ? -n : n; }
long long llabs(long long n) { return n < 0 ? -n : n; }
div_t div(int dividend, int divisor) { return (div_t){dividend / divisor, dividend % divisor}; }
ldiv_t ldiv(long dividend, long divisor) { return (ldiv_t){dividend / divisor, dividend % divisor}; }
lldiv_t lldiv(long long dividend, long long divisor) { return (lldiv_t){dividend / divisor, dividend % divisor}; }

/* Skips spaces and a sign. */
static const char *skip_sign(const char *s, int *negative)
{
    int c;
    while (is_space(c = *s))
        s++;
    *negative = c == '-';
    return c == '-' || c == '+' ? s + 1 : s;
}

int atoi(const char *s)
{
    int negative = 0;
    unsigned n = *s - '0', digit;
    if (__builtin_expect(n > 9, 0)) {
        s = skip_sign(s, &negative) - 1;
        n = 0;
    }
    while ((digit = *++s - '0') <= 9)
        n = n * 10 + digit;
    if (__builtin_expect(negative, 0))
        n = -n;
    return n;
}

long atol(const char *s)
{
    int negative;
    long n = 0;
    unsigned digit;
    for (s = skip_sign(s, &negative); (digit = *s - '0') <= 9; s++)
        n = (((n << 2) + n) << 1) + digit;
    return negative ? -n : n;
}

static unsigned digit_value(int c)
{
    if (is_digit(c))
        return c - '0';
    return is_letter(c) ? (c | 32) - 'a' + 10 : UINT_MAX;
}

#define NAME parse_long
#define TYPE long
#include "parse.c"

#define NAME parse_long_long
#define TYPE long long
#include "parse.c"

long strtol(const char *s, char **end, int base) { return parse_long(s, end, base, 1); }
unsigned long strtoul(const char *s, char **end, int base) { return parse_long(s, end, base, 0); }
long long strtoll(const char *s, char **end, int base) { return parse_long_long(s, end, base, 1); }
unsigned long long strtoull(const char *s, char **end, int base) { return parse_long_long(s, end, base, 0); }
long long atoll(const char *s) { return parse_long_long(s, NULL, 10, 1); }

/* An insertion sort: on the arrays that fit in RAM it is the shortest in code, and needs no stack. */
void qsort(void *base, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    for (char *next = base; count--; next += size) {
        for (char *item = next; item != base && compare(item - size, item) > 0; item -= size) {
            for (char *a = item - size, *b = item; a != item; a++, b++) {
                char byte = *a;
                *a = *b;
                *b = byte;
            }
        }
    }
}

void *bsearch(const void *key, const void *base, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    while (count) {
        char *middle = (char *)base + (count >> 1) * size;
        int order = compare(key, middle);
        if (!order)
            return middle;
        if (order > 0) {
            base = middle + size;
            count--;
        }
        count >>= 1;
    }
    return NULL;
}

static unsigned random_state = 3;

/* A 16-bit xorshift, whose state is never zero. */
int rand(void)
{
    unsigned x = random_state;
    x ^= x << 7;
    x ^= x >> 9;
    x ^= x << 8;
    random_state = x;
    return x >> 1;
}

void srand(unsigned seed) { random_state = seed << 1 | 1; }

void exit(int status) { __builtin_halt(status); }
void abort(void) { __builtin_halt(-1); }
