// expected: "50000 does not fit in the 16 bits of 'int', and becomes -15536"
int threshold = 50000;
int main(int argc, char **argv) { int income = 20000 + argc; return income > threshold; }
