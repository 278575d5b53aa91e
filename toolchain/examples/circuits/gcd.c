// Reduces a fraction. Nothing states how long Euclid's loop runs: vsp proves that no two bytes need more than 12 trips.
#include <stdint.h>
#include <vsp.h>

VSP_INPUT uint8_t numerator = 84, denominator = 126;
VSP_OUTPUT uint8_t reduced[2];

static uint8_t gcd(uint8_t a, uint8_t b) {
    while (b) {
        uint8_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

int main(void) {
    uint8_t common = gcd(numerator, denominator);
    if (common) {
        reduced[0] = numerator / common;
        reduced[1] = denominator / common;
    }
    return common;
}
