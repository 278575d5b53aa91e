/*
 * Looks up an account by binary search, so that the server learns neither the table nor the key.
 * An unknown account gives 0.
 *
 *     vsp try search.c 4711      gives x8 = 950
 *     vsp try search.c 4712      gives x8 = 0
 */
#include <stdlib.h>

struct account {
    int number;
    int balance;
};

static const struct account accounts[] = {
    {1002, 120}, {1337, 15},  {2048, 7300}, {2718, 28},  {3141, 5926}, {3900, 64},
    {4711, 950}, {5040, 720}, {6174, 495},  {7919, 1000}, {8128, 496},  {9001, 1},
};

static const struct account *find(int number)
{
    unsigned low = 0, high = sizeof accounts / sizeof accounts[0];
    while (low < high) {
        unsigned middle = (low + high) / 2;
        if (accounts[middle].number == number)
            return &accounts[middle];
        if (accounts[middle].number < number)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

int main(int argc, char **argv)
{
    const struct account *account = argc > 1 ? find(atoi(argv[1])) : NULL;
    return account ? account->balance : 0;
}
