#include "check.h"
#include "check.h"
#include <iso646.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* An unsigned short is promoted to unsigned, in constants too. */
_Static_assert((unsigned short)1 - 2 > 0, "");
_Static_assert(HAS_TYPE(+(unsigned short)1, unsigned) && HAS_TYPE(+(unsigned char)1, int), "");
_Static_assert((unsigned short)65535 / 2 == 32767 && (unsigned short)65535 + 1 == 0, "");
_Static_assert(-1L < 1U && !(-1 < 1U) && (-1 >> 1) == -1 && -7 / 2 == -3 && -7 % 2 == -1, "");
_Static_assert(HAS_TYPE(32768, long) && HAS_TYPE(0x8000, unsigned) && HAS_TYPE(0x10000, long), "");
_Static_assert(HAS_TYPE(0x80000000, unsigned long) && HAS_TYPE(sizeof 1, size_t) && HAS_TYPE('a', int), "");
_Static_assert(sizeof(short) == 2 && sizeof(long) == 4 && sizeof(void *) == 2 && sizeof(1 ? 'a' : 1L) == 4, "");
_Static_assert(100000L * 3 / 7 % 1000 == 857 && (1UL << 31 >> 30) == 2 && 0b101 + 017 == 20, "");
_Static_assert(INT_MIN < 0 && UINT_MAX + 1 == 0 && LONG_MIN < INT32_C(0) && UINT16_MAX == SIZE_MAX, "");
_Static_assert((0 && 1 / 0) == 0 && (1 ? 2 : 1 / 0) == 2 && '\xff' == -1 && '\101' == 'A', "");

static char by_promotion[(unsigned short)0 - 1 > 0 ? 3 : 5];
enum { NEGATIVE = -2, NEXT, FROM_SHORT = (unsigned short)40000 > 1, LAST };
enum wide { LARGE = 70000 };

static int calls;
static int counted(int value) { return calls++, value; }

int main(void)
{
    CHECK(sizeof by_promotion == 3 && NEXT == -1 && LAST == 2 && sizeof(enum wide) == 4 && LARGE / 7 == 10000);

    unsigned short big = OPAQUE(unsigned short, 65535);
    CHECK(big > 0 && big / 2 == 32767 && big >> 15 == 1 && (long)big == 65535 && big == -1);

    signed char c = OPAQUE(signed char, 127);
    CHECK(++c == -128 && c-- == -128 && c == 127 && (c += 130) == 1);
    uint8_t byte = OPAQUE(uint8_t, 200);
    CHECK(byte + byte == 400 && (byte += 100) == 44 && ~byte == -45 && (byte /= -4) == 245);

    bool flag = OPAQUE(long, 0x10000);
    CHECK(flag == true and (flag += 1) == 1 and not(flag -= 1) and (bool)&flag);

    long n = OPAQUE(long, -100000);
    CHECK(n / 8 == -12500 && (n - 1) / 8 == -12500 && (n - 1) % 8 == -1 && n * 10 == -1000000 && n >> 17 == -1);
    CHECK(n < 0 && n < -99999 && n >= -100000 && (unsigned long)n > 1 && (int)n == 31072 && -n == 100000);
    for (int shift = 0; shift < 32; shift++) {
        int s = OPAQUE(int, shift);
        CHECK((1UL << s >> s) == 1 && (LONG_MIN >> s) + (1UL << (31 - s)) == 0);
    }

    CHECK(sizeof(counted(1)) == 2 && !(0 && counted(1)) && (1 || counted(1)) && calls == 0);
    CHECK((counted(0) ?: 7) == 7 && (counted(5) ?: 7) == 5 && calls == 2);
    CHECK(({ int twice = counted(4); twice + twice; }) == 8);
    return 0;
}
