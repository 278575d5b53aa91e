#include <stdarg.h>
#include <stddef.h>

#include "check.h"

typedef int T;
enum colour;
enum colour { RED, GREEN };
enum __attribute__((packed)) small { LOW = -1, HIGH = 127 };

int total(int, const int[static 1], int[*], int (*const)(T), int((*))[2]);

int total(int n, const int first[static 1], int rest[const n], int (*const scale)(T), int pairs[n + 1][2])
{
    return scale(*first) + rest[n - 1] + pairs[1][0];
}

static T twice(T T) { return T * 2; }

static int pick(int n, ...)
{
    va_list list;
    va_start(list, n);
    const volatile int *p = va_arg(list, const volatile int *);
    int (*f)(int) = va_arg(list, int (*)(int));
    va_end(list);
    return f(*p);
}

static const char *name(void) { return __func__; }

struct nested { char c; struct { char bytes[4]; } inner[2]; };

__attribute__((used, cold, section(".rodata.kept"), aligned(16))) static const char kept[] = "x";

#define APPLY(a, op, b) a op##= b

int main(void)
{
    int numbers[] = {1, 2, 3}, pairs[2][2] = {4, 5, 6, 7};
    CHECK(total(3, numbers, numbers, twice, pairs) == 2 + 3 + 6);
    CHECK(pick(1, numbers + 2, twice) == 6);
    CHECK(sizeof(int((*)[3])) == 2 && sizeof(char(([5]))) == 5 && sizeof(int){1} == 2);
    CHECK(offsetof(struct nested, inner[1].bytes[2]) == 7 && OPAQUE(size_t, (size_t)kept) % 16 == 0);
    CHECK(name()[1] == 'a');
    CHECK(sizeof L"a" "\u20ac" == 6 && u"\U0001f600"[1] == 0xde00 && U'\U0001f600' == 0x1f600 && 'ab' == 0x6162);
    CHECK(__builtin_types_compatible_p(const T, int) && !__builtin_types_compatible_p(char, signed char));
    CHECK(__builtin_constant_p(3 * 4) && !__builtin_constant_p(OPAQUE(int, 1)));
    CHECK(sizeof(enum small) == 1 && OPAQUE(enum small, LOW) < 0 && sizeof HIGH == 2);
    __auto_type wide = 1L + GREEN;
    CHECK(HAS_TYPE(wide, long));
    APPLY(wide, <<, 3);
    APPLY(wide, -, 1);
    CHECK(APPLY(wide, =, 15) && APPLY(wide, !, 0));
    {
        T T = 1;
        CHECK((T)-1 == 0);
    }
}
