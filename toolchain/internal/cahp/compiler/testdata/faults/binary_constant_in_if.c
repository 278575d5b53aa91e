// expected: x8 = 1
#if 0b11 == 3
int main(){return 1;}
#else
int main(){return 0;}
#endif
