/*
 * Multiplies a 3 by 3 matrix, given row by row, with a secret one. The result is the trace of `product`.
 *
 *     vsp try matrix.c 1 2 3 4 5 6 7 8 9      gives x8 = 109
 */
#include <stdlib.h>

#define N 3

static const int weights[N][N] = {
    {2, -1, 0},
    {5, 3, 4},
    {-2, 1, 6},
};

int product[N][N];

static void multiply(int result[N][N], const int a[N][N], const int b[N][N])
{
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++) {
            int sum = 0;
            for (int k = 0; k < N; k++)
                sum += a[i][k] * b[k][j];
            result[i][j] = sum;
        }
    }
}

int main(int argc, char **argv)
{
    int input[N][N];
    if (argc != 1 + N * N)
        return 0;
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            input[i][j] = atoi(*++argv);

    multiply(product, input, weights);

    int trace = 0;
    for (int i = 0; i < N; i++)
        trace += product[i][i];
    return trace;
}
