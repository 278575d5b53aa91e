// expected: x8 = 9
__attribute__((used)) int main(void) { return 9; }
