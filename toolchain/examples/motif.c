/*
 * Counts how often a motif occurs in a stretch of DNA, overlaps included. An N in the motif matches any base.
 *
 *     vsp try motif.c GATATATGCATATACTT ATAT      gives x8 = 3
 *     vsp try motif.c GATATATGCATATACTT TNC       gives x8 = 2
 */
#include <stdbool.h>

static bool matches(const char *dna, const char *motif)
{
    for (; *motif; dna++, motif++)
        if (!*dna || (*motif != 'N' && *motif != *dna))
            return false;
    return true;
}

int main(int argc, char **argv)
{
    int count = 0;
    if (argc == 3)
        for (const char *dna = argv[1]; *dna; dna++)
            count += matches(dna, argv[2]);
    return count;
}
