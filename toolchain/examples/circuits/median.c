// Sorts eight readings by insertion, which has a secret number of moves and a secret index, and gives their median.
#include <stdint.h>
#include <vsp.h>

VSP_INPUT int8_t readings[8] = {21, -4, 19, 23, 90, 20, 22, 18};
VSP_OUTPUT int8_t sorted[8];

int main(void) {
    for (int i = 0; i < 8; i++) {
        int j = i;
        for (; j > 0 && sorted[j - 1] > readings[i]; j--) sorted[j] = sorted[j - 1];
        sorted[j] = readings[i];
    }
    return (sorted[3] + sorted[4]) / 2;
}
