/* Every kind of type as an input. The compiler's own reading of each goes to seen, which checks our layout. */
#include <stdbool.h>
#include <stdint.h>
#include <vsp.h>

enum color { RED, GREEN = 5, DARK = -2 };
typedef struct { uint8_t tag; int32_t amount; char code[4]; } entry;
struct flags { unsigned low : 3; int mid : 5; unsigned : 2; unsigned high : 6; bool on; };

extern uint16_t wide;
VSP_INPUT uint16_t wide = 7;
VSP_INPUT int16_t grid[2][3];
VSP_INPUT entry entries[2] = {{1, 2, "ab"}, {3, 4, "cd"}};
VSP_INPUT struct flags flags;
VSP_INPUT enum color color;
VSP_INPUT char letter, name[6], words[2][4];
VSP_INPUT uint8_t bytes[4];
VSP_INPUT struct { union { uint16_t both; uint8_t half[2]; }; int8_t rest; } mixed;
static VSP_INPUT int8_t hidden = 1;
VSP_OUTPUT int32_t seen[13];
int plain = 3;

int main(void) {
    static VSP_INPUT uint8_t inner;
    int32_t *next = seen;
    *next++ = wide;
    *next++ = grid[1][0];
    *next++ = entries[1].amount;
    *next++ = entries[1].code[2];
    *next++ = flags.low;
    *next++ = flags.mid;
    *next++ = flags.high;
    *next++ = flags.on;
    *next++ = color;
    *next++ = words[1][0] + letter;
    *next++ = mixed.half[1];
    *next++ = hidden;
    *next++ = inner;
    return -plain++;
}
