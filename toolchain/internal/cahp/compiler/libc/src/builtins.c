/*
 * GCC's built-in functions. A program calls them without a declaration, and the compiler takes their types from
 * the definitions here, which must therefore be spelled without typedefs.
 */

_Noreturn void __builtin_trap(void) { __builtin_halt(-1); }
_Noreturn void __builtin_unreachable(void) { __builtin_halt(-1); }
_Noreturn void __builtin_abort(void) { __builtin_halt(-1); }

int __builtin_popcount(unsigned n)
{
    n -= n >> 1 & 0x5555;
    n = (n & 0x3333) + (n >> 2 & 0x3333);
    n = (n + (n >> 4)) & 0x0f0f;
    return (n + (n >> 8)) & 31;
}

int __builtin_popcountl(unsigned long n) { return __builtin_popcount(n) + __builtin_popcount(n >> 16); }
int __builtin_popcountll(unsigned long long n) { return __builtin_popcountl(n) + __builtin_popcountl(n >> 32); }

int __builtin_parity(unsigned n) { return __builtin_popcount(n) & 1; }
int __builtin_parityl(unsigned long n) { return __builtin_parity(n ^ n >> 16); }
int __builtin_parityll(unsigned long long n) { return __builtin_parityl(n ^ n >> 32); }

int __builtin_clz(unsigned n)
{
    int zeros = 16;
    for (; n; n >>= 1)
        zeros--;
    return zeros;
}

int __builtin_clzl(unsigned long n) { return n >> 16 ? __builtin_clz(n >> 16) : 16 + __builtin_clz(n); }
int __builtin_clzll(unsigned long long n) { return n >> 32 ? __builtin_clzl(n >> 32) : 32 + __builtin_clzl(n); }

int __builtin_ctz(unsigned n) { return __builtin_popcount(~n & (n - 1)); }
int __builtin_ctzl(unsigned long n) { return n & 0xffff ? __builtin_ctz(n) : 16 + __builtin_ctz(n >> 16); }
int __builtin_ctzll(unsigned long long n) { return n & 0xffffffff ? __builtin_ctzl(n) : 32 + __builtin_ctzl(n >> 32); }

int __builtin_ffs(int n) { return n ? 1 + __builtin_ctz(n) : 0; }
int __builtin_ffsl(long n) { return n ? 1 + __builtin_ctzl(n) : 0; }
int __builtin_ffsll(long long n) { return n ? 1 + __builtin_ctzll(n) : 0; }

unsigned __builtin_bswap16(unsigned n) { return n << 8 | n >> 8; }
unsigned long __builtin_bswap32(unsigned long n) { return (unsigned long)__builtin_bswap16(n) << 16 | __builtin_bswap16(n >> 16); }
unsigned long long __builtin_bswap64(unsigned long long n) { return (u64)__builtin_bswap32(n) << 32 | __builtin_bswap32(n >> 32); }

int __builtin_abs(int n) { return abs(n); }
long __builtin_labs(long n) { return labs(n); }
long long __builtin_llabs(long long n) { return llabs(n); }
void *__builtin_memcpy(void *to, const void *from, unsigned n) { return memcpy(to, from, n); }
void *__builtin_memmove(void *to, const void *from, unsigned n) { return memmove(to, from, n); }
void *__builtin_memset(void *s, int c, unsigned n) { return memset(s, c, n); }
int __builtin_memcmp(const void *a, const void *b, unsigned n) { return memcmp(a, b, n); }
unsigned __builtin_strlen(const char *s) { return strlen(s); }
int __builtin_strcmp(const char *a, const char *b) { return strcmp(a, b); }
char *__builtin_strcpy(char *to, const char *from) { return strcpy(to, from); }
