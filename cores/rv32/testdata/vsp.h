// The compiler must not take an input's initial value for granted.
#define VSP_INPUT __attribute__((used))
#define VSP_OUTPUT __attribute__((used))
