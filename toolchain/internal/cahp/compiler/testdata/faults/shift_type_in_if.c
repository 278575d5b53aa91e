// expected: x8 = 1, since a shift has the type of its left operand
#if (-8 >> 1u) < 0
int main(){return 1;}
#else
int main(){return 0;}
#endif
