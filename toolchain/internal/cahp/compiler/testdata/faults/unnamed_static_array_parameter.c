// expected: x8 = 6
int total(int [static 3]);
int total(int v[static 3]) { return v[0] + v[1] + v[2]; }
int main(void) { int v[] = {1, 2, 3}; return total(v); }
