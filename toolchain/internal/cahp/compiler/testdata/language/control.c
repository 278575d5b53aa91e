#include "check.h"
#include <stdarg.h>

struct triple { int a, b, c; };
typedef int (*operation)(int, int);

static int add(int a, int b) { return a + b; }
static int subtract(int a, int b) { return a - b; }
static operation choose(int which) { return which ? subtract : &add; }
static int (*const table[])(int, int) = {add, subtract};

static int ackermann(int m, int n) { return !m ? n + 1 : ackermann(m - 1, n ? ackermann(m, n - 1) : 1); }
static unsigned gcd(unsigned a, unsigned b) { return b ? gcd(b, a % b) : a; }
static int is_odd(unsigned n);
static int is_even(unsigned n) { return n ? is_odd(n - 1) : 1; }
static int is_odd(unsigned n) { return n ? is_even(n - 1) : 0; }

/* The callee reads the caller's frame, so this is no tail call. */
static int through(int *p, int n) { int local = *p + 1; return n ? through(&local, n - 1) : *p; }

static int next_id(void) { static int id = 10; return id++; }

__attribute__((noinline)) static long many(char a, long b, int c, int d, long e, unsigned char f, int g)
{
    return a + b * 2 + c * 3 + d * 4 + e * 5 + f * 6 + g * 7;
}

static long sum_list(const char *format, va_list list)
{
    long sum = 0;
    for (; *format; format++) {
        switch (*format) {
        case 'i': sum += va_arg(list, int); break;
        case 'l': sum += va_arg(list, long); break;
        case 's': sum += *va_arg(list, char *); break;
        case 't': sum += va_arg(list, struct triple).c; break;
        }
    }
    return sum;
}

static long sum_twice(long a, long b, long c, const char *format, ...)
{
    va_list list, copy;
    va_start(list, format);
    va_copy(copy, list);
    long sum = sum_list(format, list) + sum_list(format, copy);
    va_end(copy);
    va_end(list);
    return sum + a + b + c;
}

static int classify(long n)
{
    switch (n) {
    case -100000 ... -2: return 1;
    default: n = 0; /* falls through */
    case 0: return n + 2;
    case 1: case 2: case 3: return 3;
    case 65536: return 4;
    case 65537: return 5;
    case 7 ... 9: break;
    }
    return 6;
}

static int duff(int count)
{
    int steps = 0, rounds = (count + 3) / 4;
    switch (count % 4) {
    case 0: do { steps++;
    case 3:      steps++;
    case 2:      steps++;
    case 1:      steps++;
            } while (--rounds > 0);
    }
    return steps;
}

int main(void)
{
    int one = OPAQUE(int, 1);
    CHECK(choose(one)(5, 3) == 2 && (*table[one - 1])(5, 3) == 8 && (**add)(1, 1) == 2 && choose(0) == add);
    CHECK(ackermann(one + 1, 3) == 9 && gcd(one * 1071, 462) == 21 && is_even(one * 10) && through(&one, 4) == 5);
    next_id();
    CHECK(next_id() == 11 && many(-one, 100000, 2, 3, -70000, 255, one) == -148446);
    CHECK(sum_twice(1, 2, 3, "ilsti", (char)-1, 70000L, "A", (struct triple){1, 2, 3}, one) == 140142);

    static const long inputs[] = {-100001, -100000, -2, -1, 0, 2, 4, 8, 65536, 65537, 65538};
    for (int i = 0; i < 11; i++)
        CHECK(classify(inputs[i]) == "21122326452"[i] - '0');
    for (int n = one; n < 10; n++)
        CHECK(duff(n) == n);

    int found = 0;
    for (int i = one;; i++)
        for (int j = 0; j < i; j++) {
            if (j == 1)
                continue;
            if (i * j == 12) {
                found = i;
                goto done;
            }
        }
done:
    CHECK(found == 4);
    {
        typedef char found;
        found one = 'x';
        CHECK(sizeof one == 1);
    }
    return 0;
}
