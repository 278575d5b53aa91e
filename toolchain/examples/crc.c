/*
 * The CRC-32 of a text, as zip and Ethernet compute it. The result is its low half; `crc` holds all of it.
 *
 *     vsp try crc.c 123456789      gives x8 = 14630
 */
#include <stdint.h>

uint32_t crc;

static uint32_t crc32(const char *text)
{
    uint32_t state = 0xffffffff;
    while (*text) {
        state ^= (uint8_t)*text++;
        for (int bit = 0; bit < 8; bit++) {
            if (state & 1)
                state = state >> 1 ^ 0xedb88320;
            else
                state >>= 1;
        }
    }
    return ~state;
}

int main(int argc, char **argv)
{
    crc = crc32(argc > 1 ? argv[1] : "");
    return (uint16_t)crc;
}
