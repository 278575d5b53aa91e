// expected: x8 = 3
static int last(int n, const int v[n]) { return v[n - 1]; }
int main(void) { int v[] = {1, 2, 3}; return last(3, v); }
