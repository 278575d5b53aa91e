// The CRC-32 of a string whose length is secret too.
#include <stdint.h>
#include <vsp.h>

VSP_INPUT char text[12] = "123456789";
VSP_OUTPUT uint32_t crc;

int main(void) {
    uint32_t sum = 0xffffffff;
    int length = 0;
    for (; length < 12 && text[length]; length++) {
        sum ^= (uint8_t)text[length];
        for (int bit = 0; bit < 8; bit++) sum = sum & 1 ? sum >> 1 ^ 0xedb88320 : sum >> 1;
    }
    crc = ~sum;
    return length;
}
