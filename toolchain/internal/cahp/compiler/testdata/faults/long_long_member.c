// expected: x8 = 4
struct span { long long from, to; };
int main(void) { struct span s = {3, 7}; return s.to - s.from; }
