/* Stands in for Csmith's run-time header, with no output. Both compilers wrap on overflow. */
#include <stdint.h>

unsigned long checksum;

#define platform_main_begin()
#define platform_main_end(sum, print) note(0)
#define crc32_gentab()
#define printf(...) 0
#define transparent_crc(value, name, print) note(value)

static void note(uint64_t value) { checksum = (checksum << 5 | checksum >> 27) + (value ^ value >> 32) + 1; }

#define SHIFTS(name, T, sign, op) \
    static T safe_##name##_func_##T##_##sign##_s(T a, int n) { return n < 0 || n >= 8 * (int)sizeof a ? a : a op n; } \
    static T safe_##name##_func_##T##_##sign##_u(T a, unsigned n) { return n >= 8 * sizeof a ? a : a op n; }

#define OPERATIONS(T, sign) \
    static T safe_unary_minus_func_##T##_##sign(T a) { return -a; } \
    static T safe_add_func_##T##_##sign##_##sign(T a, T b) { return a + b; } \
    static T safe_sub_func_##T##_##sign##_##sign(T a, T b) { return a - b; } \
    static T safe_mul_func_##T##_##sign##_##sign(T a, T b) { return a * b; } \
    static T safe_div_func_##T##_##sign##_##sign(T a, T b) { return b == 0 || b == -1 ? a : a / b; } \
    static T safe_mod_func_##T##_##sign##_##sign(T a, T b) { return b == 0 || b == -1 ? a : a % b; } \
    SHIFTS(lshift, T, sign, <<) \
    SHIFTS(rshift, T, sign, >>)

OPERATIONS(int8_t, s)
OPERATIONS(int16_t, s)
OPERATIONS(int32_t, s)
OPERATIONS(int64_t, s)
OPERATIONS(uint8_t, u)
OPERATIONS(uint16_t, u)
OPERATIONS(uint32_t, u)
OPERATIONS(uint64_t, u)
