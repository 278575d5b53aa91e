// A progressive tax in 32 bits: a search through a table of structs, and a division by a constant.
#include <stdint.h>
#include <vsp.h>

struct bracket { uint32_t from, due; uint8_t percent; };

static const struct bracket brackets[] = {{0, 0, 0}, {12000, 0, 15}, {40000, 4200, 28}, {95000, 19600, 39}, {250000, 80050, 47}};

VSP_INPUT uint32_t income = 61500;
VSP_OUTPUT uint32_t tax;

int main(void) {
    const struct bracket *b = brackets + 4;
    while (income < b->from) b--;
    uint32_t above = income - b->from;
    tax = b->due + above / 100 * b->percent + above % 100 * b->percent / 100;
    return b - brackets;
}
