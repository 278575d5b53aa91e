/*
 * Encrypts one block with Speck32/64. The arguments are the four words of the key and the two of the block, in hex.
 * The result is the first word of `block`; for the designers' test vector that is a868.
 *
 *     vsp try speck.c 1918 1110 0908 0100 6574 694c      gives x8 = 43112
 */
#include <stdint.h>

#define ROUNDS 22

uint16_t block[2];

static uint16_t hex(const char *text)
{
    uint16_t value = 0;
    for (; *text; text++)
        value = value << 4 | (*text <= '9' ? *text - '0' : (*text | 0x20) - 'a' + 10);
    return value;
}

static void mix(uint16_t *x, uint16_t *y, uint16_t key)
{
    *x = ((*x >> 7 | *x << 9) + *y) ^ key;
    *y = (*y << 2 | *y >> 14) ^ *x;
}

int main(int argc, char **argv)
{
    uint16_t words[6];
    if (argc != 7)
        return 0;
    for (int i = 0; i < 6; i++)
        words[i] = hex(argv[i + 1]);

    uint16_t l2 = words[0], l1 = words[1], l0 = words[2], key = words[3];
    uint16_t x = words[4], y = words[5];
    for (int round = 0; round < ROUNDS; round++) {
        mix(&x, &y, key);
        uint16_t next = l0;
        mix(&next, &key, round);
        l0 = l1;
        l1 = l2;
        l2 = next;
    }
    block[0] = x;
    block[1] = y;
    return x;
}
