/*
 * Raises a base to a secret power, modulo a number below 32768: the heart of RSA and Diffie-Hellman, in miniature.
 *
 *     vsp try power.c 4 13 497      gives x8 = 445
 */
#include <stdlib.h>

static unsigned add_mod(unsigned a, unsigned b, unsigned modulus)
{
    a += b;
    return a >= modulus ? a - modulus : a;
}

/* Reducing at every step keeps the product within 16 bits. */
static unsigned multiply_mod(unsigned a, unsigned b, unsigned modulus)
{
    unsigned product = 0;
    for (; b; b >>= 1) {
        if (b & 1)
            product = add_mod(product, a, modulus);
        a = add_mod(a, a, modulus);
    }
    return product;
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return 0;
    unsigned base = atoi(argv[1]), exponent = atoi(argv[2]), modulus = atoi(argv[3]);
    unsigned result = modulus > 1;
    for (base %= modulus; exponent; exponent >>= 1) {
        if (exponent & 1)
            result = multiply_mod(result, base, modulus);
        base = multiply_mod(base, base, modulus);
    }
    return result;
}
