/*
 * The mean of some salaries, without showing any of them. The total may pass 16 bits.
 *
 *     vsp try payroll.c 31000 28500 19900 30250      gives x8 = 27412
 */
#include <stdlib.h>

unsigned long total;

int main(int argc, char **argv)
{
    unsigned count = argc - 1;
    for (unsigned i = 1; i <= count; i++)
        total += atoi(argv[i]);
    return count ? total / count : 0;
}
