/* What generated code calls for long long. */

typedef unsigned long long u64;

u64 __mul64(u64 a, u64 b)
{
    if ((long long)b < 0) {
        a = -a;
        b = -b;
    }
    u64 product = 0;
    for (; b; b >>= 1, a <<= 1)
        if (b & 1)
            product += a;
    return product;
}

static u64 divide64(u64 n, u64 d, int want_remainder)
{
    u64 quotient = 0;
    if (d) {
        int steps = 1;
        for (u64 half = n >> 1; d <= half; d <<= 1)
            steps++;
        for (;; d >>= 1, quotient <<= 1) {
            if (d <= n) {
                n -= d;
                quotient |= 1;
            }
            if (!--steps)
                break;
        }
    }
    return want_remainder ? n : quotient;
}

static u64 magnitude64(long long n) { return n < 0 ? -n : n; }

u64 __udiv64(u64 n, u64 d) { return divide64(n, d, 0); }

u64 __urem64(u64 n, u64 d) { return divide64(n, d, 1); }

long long __div64(long long n, long long d)
{
    long long quotient = divide64(magnitude64(n), magnitude64(d), 0);
    return (n ^ d) < 0 ? -quotient : quotient;
}

long long __rem64(long long n, long long d)
{
    long long remainder = divide64(magnitude64(n), magnitude64(d), 1);
    return n < 0 ? -remainder : remainder;
}

static u64 from_words(unsigned w3, unsigned w2, unsigned w1, unsigned w0)
{
    return (u64)w3 << 48 | (u64)w2 << 32 | (u64)w1 << 16 | w0;
}

/* The shifts move whole words first. On this processor a word that is shifted by 16 becomes zero. */

u64 __shl64(u64 n, unsigned count)
{
    if (count & 32)
        n <<= 32;
    if (count & 16)
        n <<= 16;
    unsigned by = count & 15, back = 16 - by, w0 = n, w1 = n >> 16, w2 = n >> 32, w3 = n >> 48;
    return from_words(w3 << by | w2 >> back, w2 << by | w1 >> back, w1 << by | w0 >> back, w0 << by);
}

u64 __shr64(u64 n, unsigned count)
{
    if (count & 32)
        n >>= 32;
    if (count & 16)
        n >>= 16;
    unsigned by = count & 15, back = 16 - by, w0 = n, w1 = n >> 16, w2 = n >> 32, w3 = n >> 48;
    return from_words(w3 >> by, w2 >> by | w3 << back, w1 >> by | w2 << back, w0 >> by | w1 << back);
}

long long __sar64(long long n, unsigned count)
{
    long long signs = n >> 63;
    return __shr64(n ^ signs, count) ^ signs;
}
