/*
 * Sorts up to 16 numbers into the array `sorted`, and gives their median.
 *
 *     vsp try sort.c 52 -7 310 48 9      gives x8 = 48
 *     vsp try sort.c 3 1 2               gives x8 = 2
 */
#include <stdlib.h>

#define CAPACITY 16

int sorted[CAPACITY];

static void insert(int count, int value)
{
    int i = count;
    while (i > 0 && sorted[i - 1] > value) {
        sorted[i] = sorted[i - 1];
        i--;
    }
    sorted[i] = value;
}

int main(int argc, char **argv)
{
    int count = 0;
    for (int i = 1; i < argc && count < CAPACITY; i++)
        insert(count++, atoi(argv[i]));
    return sorted[count / 2];
}
