// expected: x8 = 4
volatile int stock = 4, used;
volatile long in[3] = {1, 2, 2}, out[8];
#define STEP if (stock > 2 && used + 2 < 7 && in[1] == in[2] && in[2] == in[1]) { long x = in[0], y = in[1]; if (y > x) { stock--; out[used] = x; out[used + 1] = y - x; used += 2; } }
#define TEN STEP STEP STEP STEP STEP STEP STEP STEP STEP STEP
int main(int argc, char **argv) { for (int i = 0; i < argc; i++) { TEN TEN TEN TEN TEN TEN TEN TEN } return used; }
