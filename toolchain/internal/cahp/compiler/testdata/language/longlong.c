#include <limits.h>
#include <stdarg.h>
#include <stdint.h>

#include "check.h"

#define LL(value) OPAQUE(long long, value)
#define ULL(value) OPAQUE(unsigned long long, value)

static long long table[] = {LLONG_MIN, -1, 1LL << 40, 4000000000};

struct packet {
    unsigned char tag;
    unsigned long long serial : 40;
    long long offset : 50;
    long long small : 7;
};

static long long sum(int count, ...)
{
    va_list list;
    long long total = 0;
    va_start(list, count);
    while (count--)
        total += va_arg(list, long long);
    va_end(list);
    return total;
}

/* The second argument lies partly in registers and partly on the stack. */
__attribute__((noinline)) static long long difference(long long a, long long b, int c) { return a - b - c; }

static int classify(unsigned long long n)
{
    switch (n) {
    case 0: return 1;
    case 5: return 2;
    case 1ULL << 32: return 3;
    case 0x7fffffffffffffff ... 0x8000000000000001: return 4;
    case 0xfffffffffffffff0: return 5;
    case ULLONG_MAX: return 6;
    }
    return 0;
}

int main(void)
{
    CHECK(HAS_TYPE(2147483648, long long) && HAS_TYPE(0x80000000, unsigned long) && HAS_TYPE(0x8000000000000000, unsigned long long));
    CHECK(HAS_TYPE(1LL + 1UL, long long) && HAS_TYPE(1ULL + 1LL, unsigned long long) && sizeof(intmax_t) == 8);
    CHECK(table[OPAQUE(int, 2)] == 0x10000000000 && table[3] > 0 && table[0] < table[1]);
    CHECK(LL(0xffffffffffff) + 1 == 0x1000000000000 && LL(0x1000000000000) - 1 == 0xffffffffffff);
    CHECK(LL(-7) / 2 == -3 && LL(-7) % 2 == -1 && LL(LLONG_MIN) / LLONG_MIN == 1 && LL(5) / LLONG_MIN == 0);
    CHECK(ULL(ULLONG_MAX) / (1ULL << 63) == 1 && ULLONG_MAX / 10 == 1844674407370955161);
    CHECK(LL(-1) >> 63 == -1 && ULL(-1) >> 63 == 1 && LL(3) << 47 == 0x1800000000000);
    CHECK((long long)OPAQUE(long, -2) == -2 && (long long)OPAQUE(unsigned, -2) == 65534 && (signed char)LL(0x180) == -128);
    CHECK((_Bool)LL(1LL << 48) && !LL(0) && (LL(1LL << 32) ? 1 : 0));
    CHECK(sum(3, 1LL << 50, -1LL, LL(2)) == (1LL << 50) + 1);
    CHECK(difference(LL(1LL << 60), LL(1LL << 59), OPAQUE(int, 1)) == (1LL << 59) - 1);
    CHECK(classify(ULL(0)) == 1 && classify(ULL(1ULL << 32)) == 3 && classify(ULL(1ULL << 63)) == 4);
    CHECK(classify(ULL(-16)) == 5 && classify(ULL(-1)) == 6 && classify(ULL(0x100000005)) == 0);

    static struct packet fixed = {1, 0xfedcba9876, -2, -3};
    struct packet p = fixed;
    p.serial = ULL(-1);
    p.offset -= LL(1LL << 45);
    CHECK(p.tag == 1 && p.serial == 0xffffffffff && p.offset == -2 - (1LL << 45) && p.small == -3 && fixed.serial == 0xfedcba9876);

    CHECK(__builtin_popcountll(ULL(0xf0000000ff000001)) == 13 && __builtin_parityl(OPAQUE(long, 0x10003)) == 1);
    CHECK(__builtin_clzll(ULL(0x100000)) == 43 && __builtin_ctzll(ULL(3LL << 50)) == 50 && __builtin_ffs(OPAQUE(int, 8)) == 4);
    CHECK(__builtin_bswap64(ULL(0x0102030405060708)) == 0x0807060504030201);
}
