// expected: x8 = 25 with no argument
#define T0(n) ((n) * (n) >> 4),
#define T1(n) T0(2 * (n)) T0(2 * (n) + 1)
#define T2(n) T1(2 * (n)) T1(2 * (n) + 1)
#define T3(n) T2(2 * (n)) T2(2 * (n) + 1)
#define T4(n) T3(2 * (n)) T3(2 * (n) + 1)
#define T5(n) T4(2 * (n)) T4(2 * (n) + 1)
#define T6(n) T5(2 * (n)) T5(2 * (n) + 1)
#define T7(n) T6(2 * (n)) T6(2 * (n) + 1)
static const unsigned table[] = { T7(0u) };
int main(int argc, char **argv) { return table[argc + 19]; }
