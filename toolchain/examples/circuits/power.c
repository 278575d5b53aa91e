// A power modulo a prime, by a recursion whose depth the exponent decides.
#include <stdint.h>
#include <vsp.h>

#define PRIME 251

VSP_INPUT uint8_t base = 6, exponent = 77;

static uint8_t times(uint8_t a, uint8_t b) { return (unsigned)a * b % PRIME; }

static uint8_t power(uint8_t x, uint8_t n) {
    if (n == 0) return 1;
    uint8_t half = power(x, n / 2), square = times(half, half);
    return n & 1 ? times(square, x) : square;
}

int main(void) { return power(base, exponent); }
