// expected: x8 = 2
int main(void) { return sizeof(int ((*)[3])); }
