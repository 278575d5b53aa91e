// expected: x8 = 500
#define FIRST 500
#line FIRST
int main(void) { return __LINE__; }
