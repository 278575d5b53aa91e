/*
 * The library is compiled with every program, and only what the program uses is kept.
 * A program may define any standard name itself, so the code here calls only static functions and those that start with __,
 * except where a built-in function stands for the standard one.
 * Signed arithmetic wraps in this compiler, and the code relies on that.
 */
#include "arithmetic.c"
#include "arithmetic64.c"
#include "ctype.c"
#include "limit.c"
#include "stdlib.c"
#include "string.c"
#include "builtins.c"
