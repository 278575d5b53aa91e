/* What generated code calls. Every loop runs for as many bits as the numbers have, not as their types have. */

unsigned __mul16(unsigned a, unsigned b)
{
    unsigned product = 0;
    if (a < b) {
        unsigned smaller = a;
        a = b;
        b = smaller;
    }
    do {
        if (b & 1)
            product += a;
        a <<= 1;
    } while (b >>= 1);
    return product;
}

/* The same in fewer cycles and more bytes. */
unsigned __mul16_fast(unsigned a, unsigned b)
{
    unsigned product = 0;
    /* A small negative factor would take all 16 steps. */
    if ((int)b < 0) {
        a = -a;
        b = -b;
    }
    if (a < b) {
        unsigned smaller = a;
        a = b;
        b = smaller;
    }
    for (;;) {
        if (b & 1)
            product += a;
        if (b & 2)
            product += a << 1;
        if (b < 4)
            return product;
        if (b & 4)
            product += a << 2;
        if (b & 8)
            product += a << 3;
        if (!(b >>= 4))
            return product;
        a <<= 4;
    }
}

struct division {
    unsigned quotient, remainder;
};

/* Dividing by zero gives the quotient 0, and leaves the dividend as the remainder. */
struct division __udiv16(unsigned n, unsigned d)
{
    unsigned quotient = 0;
    if (d - 1 < n) {
        unsigned step = d, half = n >> 1;
        while (step <= half)
            step <<= 1;
        do {
            quotient <<= 1;
            if (step <= n) {
                n -= step;
                quotient++;
            }
            step >>= 1;
        } while (d <= step);
    }
    return (struct division){quotient, n};
}

struct division __div16(int n, int d)
{
    struct division result = __udiv16(n < 0 ? -n : n, d < 0 ? -d : d);
    if ((n ^ d) < 0)
        result.quotient = -result.quotient;
    if (n < 0)
        result.remainder = -result.remainder;
    return result;
}

unsigned long __mul32(unsigned long a, unsigned long b)
{
    if ((long)b < 0) {
        a = -a;
        b = -b;
    }
    unsigned long product = 0;
    unsigned high = 0, factor = a;
    for (unsigned bits = b >> 16; bits; bits >>= 1, factor <<= 1)
        if (bits & 1)
            high += factor;
    product = (unsigned long)high << 16;
    for (unsigned bits = b; bits; bits >>= 1, a <<= 1)
        if (bits & 1)
            product += a;
    return product;
}

static unsigned long divide32(unsigned long n, unsigned long d, int want_remainder)
{
    unsigned long quotient = 0;
    if (d) {
        unsigned long half = n >> 1;
        int steps = 1;
        for (; d <= half; d <<= 1)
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

static unsigned long magnitude(long n) { return n < 0 ? -n : n; }

unsigned long __udiv32(unsigned long n, unsigned long d) { return divide32(n, d, 0); }

unsigned long __urem32(unsigned long n, unsigned long d) { return divide32(n, d, 1); }

long __div32(long n, long d)
{
    long quotient = divide32(magnitude(n), magnitude(d), 0);
    return (n ^ d) < 0 ? -quotient : quotient;
}

long __rem32(long n, long d)
{
    long remainder = divide32(magnitude(n), magnitude(d), 1);
    return n < 0 ? -remainder : remainder;
}

/* The sizes of these three are in bytes, and never zero. */

void __copy_bytes(char *to, const char *from, unsigned size)
{
    const char *end = from + size;
    do
        *to++ = *from++;
    while (from != end);
}

void __copy_words(int *to, const int *from, unsigned size)
{
    const int *end = (const int *)((const char *)from + size);
    do
        *to++ = *from++;
    while (from != end);
}

void __zero_words(int *to, unsigned size)
{
    int *end = (int *)((char *)to + size);
    do
        *to++ = 0;
    while (to != end);
}
