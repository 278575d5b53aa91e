/*
 * The Hamming distance between two 32-bit values, each given as four bytes in hex.
 *
 *     vsp try hamming.c 10 10 10 10 de ad be ef      gives x8 = 24
 */

#define BYTES 4
#define BITS (8 * BYTES)

static int hex_digit(char c)
{
    switch (c) {
    case '0' ... '9':
        return c - '0';
    case 'a' ... 'f':
        return c - 'a' + 10;
    case 'A' ... 'F':
        return c - 'A' + 10;
    default:
        return 0;
    }
}

static unsigned char hex_byte(const char *text)
{
    return hex_digit(text[0]) * 16 + hex_digit(text[1]);
}

static int log2_of(int n)
{
    int height = 0;
    while (n > 1) {
        n >>= 1;
        height++;
    }
    return height;
}

static int hamming(const unsigned char *a, const unsigned char *b)
{
    static unsigned char bits[BITS];

    for (int i = 0; i < BYTES; i++) {
        unsigned char difference = a[i] ^ b[i];
        for (int j = 0; j < 8; j++)
            bits[8 * i + j] = (difference >> j) & 1;
    }

    /* Add neighbours, level by level, until the root of the tree holds the sum. */
    int height = log2_of(BITS);
    for (int level = 0; level < height; level++) {
        int nodes = BITS >> (level + 1);
        for (int i = 0; i < nodes; i++)
            bits[i] = bits[2 * i] + bits[2 * i + 1];
    }
    return bits[0];
}

int main(int argc, char **argv)
{
    unsigned char a[BYTES], b[BYTES];
    for (int i = 0; i < BYTES; i++) {
        a[i] = hex_byte(argv[1 + i]);
        b[i] = hex_byte(argv[1 + BYTES + i]);
    }
    return hamming(a, b);
}
