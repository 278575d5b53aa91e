// Counts up to 16 votes for four candidates. The number of votes is secret too, within a stated limit.
#include <stdint.h>
#include <vsp.h>

VSP_INPUT uint8_t cast = 9, votes[16] = {2, 0, 2, 3, 1, 2, 7, 0, 2};
VSP_OUTPUT uint8_t tally[4], spoilt;

int main(void) {
    VSP_REQUIRE(cast <= 16);
    for (int i = 0; i < cast; i++) {
        if (votes[i] < 4)
            tally[votes[i]]++;
        else
            spoilt++;
    }
    int winner = 0;
    for (int i = 1; i < 4; i++)
        if (tally[i] > tally[winner]) winner = i;
    return winner;
}
