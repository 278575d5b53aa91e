/* The body of strtol and its kin. Whoever includes it defines NAME, and TYPE as long or long long. */
static unsigned TYPE NAME(const char *start, char **end, unsigned base, int is_signed)
{
    int negative;
    const char *s = skip_sign(start, &negative);
    if (*s == '0' && !(base & ~16) && (s[1] | 32) == 'x' && digit_value(s[2]) < 16) {
        s += 2;
        base = 16;
    } else if (!base) {
        base = *s == '0' ? 8 : 10;
    }
    unsigned TYPE n = 0;
    unsigned overflow = 0, digit;
    while ((digit = digit_value(*s)) < base) {
        /* n = n * base + digit, by shifts and additions that each show a carry. */
        unsigned TYPE term = n;
        n = digit;
        for (unsigned bits = base;; term <<= 1) {
            if ((bits & 1) && (n += term) < term)
                overflow = 1;
            if (!(bits >>= 1))
                break;
            overflow |= term >> (8 * sizeof term - 1);
        }
        start = ++s;
    }
    const unsigned TYPE largest = (unsigned TYPE)-1 >> 1;
    if (end)
        *end = (char *)start;
    if (is_signed && (overflow || (TYPE)n < 0))
        return negative ? ~largest : largest;
    if (overflow)
        return -1;
    return negative ? -n : n;
}

#undef NAME
#undef TYPE
