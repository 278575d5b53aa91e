/*
 * The n-th Fibonacci number, for a one-digit n.
 *
 *     vsp try fib.c 5      gives x8 = 5
 */

static int fib(int n)
{
    int a = 0, b = 1;
    for (int i = 0; i < n; i++) {
        int sum = a + b;
        a = b;
        b = sum;
    }
    return a;
}

int main(int argc, char **argv)
{
    return fib(argv[1][0] - '0');
}
