/*
 * The edit distance between two words, of which the second has up to 40 letters.
 *
 *     vsp try distance.c kitten sitting      gives x8 = 3
 *     vsp try distance.c GATTACA GCATGCU     gives x8 = 4
 */
#include <string.h>

#define MAX_LENGTH 40

static int min(int a, int b)
{
    return a < b ? a : b;
}

static int distance(const char *from, const char *to)
{
    static int row[MAX_LENGTH + 1];
    int length = strnlen(to, MAX_LENGTH);

    for (int j = 0; j <= length; j++)
        row[j] = j;
    for (; *from; from++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            int replaced = diagonal + (*from != to[j - 1]);
            diagonal = row[j];
            row[j] = min(replaced, min(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

int main(int argc, char **argv)
{
    return argc == 3 ? distance(argv[1], argv[2]) : -1;
}
