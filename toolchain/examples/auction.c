/*
 * A sealed-bid auction in which the highest bidder pays the second price.
 * The result is that price, and `winner` counts the bidders from 1.
 *
 *     vsp try auction.c 120 340 275 90      gives x8 = 275
 */
#include <stdlib.h>

int winner;

int main(int argc, char **argv)
{
    int highest = 0, price = 0;
    for (int bidder = 1; bidder < argc; bidder++) {
        int bid = atoi(argv[bidder]);
        if (bid > highest) {
            price = highest;
            highest = bid;
            winner = bidder;
        } else if (bid > price) {
            price = bid;
        }
    }
    return price;
}
