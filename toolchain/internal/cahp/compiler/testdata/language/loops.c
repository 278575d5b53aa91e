/* Loops at the edges of what the optimizer may assume. */
#include "check.h"
#include <limits.h>

static int numbers[6] = {5, 4, 3, 0, 1, 2};
static int total, other;

/* Twice the limit wraps round, so the end cannot be an address. */
static int until_zero(const int *p, unsigned limit)
{
    int sum = 0;
    for (unsigned i = 0; i < limit; i++) {
        if (!p[i])
            break;
        sum += p[i];
    }
    return sum;
}

static unsigned strides(unsigned count)
{
    unsigned position = 0, rounds = 0;
    for (unsigned i = 0; i < count; i++) {
        position += 0x4000;
        rounds = rounds * 3 + (position >> 14);
    }
    return rounds;
}

static void accumulate(int *into, const int *from, int n)
{
    for (int i = 0; i < n; i++)
        *into += from[i] + total;
}

int main(void)
{
    int one = OPAQUE(int, 1), rounds = 0;
    CHECK(until_zero(numbers, 0x8001 * one) == 12 && until_zero(numbers, one - 1) == 0);
    CHECK(strides(6 * one) == 491);

    for (unsigned char c = 250 * one; c != 4; c++)
        rounds++;
    for (int i = INT_MAX - 2 * one; i < INT_MAX; i++)
        rounds++;
    for (unsigned i = 3 * one; i <= 3; i--)
        rounds++;
    for (int i = 5 * one; i < 5; i++)
        rounds += 100;
    CHECK(rounds == 16);

    accumulate(one ? &total : &other, numbers, 3 * one);
    CHECK(total == 31);
    accumulate(&numbers[one], numbers, 3);
    CHECK(numbers[1] == 145);

    /* A pointer that is made from one array's offset and another's start. */
    char from[4] = "abc", to[4] = "xyz", *p = from + one;
    to[p - from] = 'Y';
    CHECK(to[1] == 'Y' && from[1] == 'b');

    int a = one, b = 2, c = 3;
    for (int i = 0; i < 4 * one; i++) {
        int first = a;
        a = b, b = c, c = first;
    }
    CHECK(a == 2 && b == 3 && c == 1);
    return 0;
}
