// expected: x8 = 104
#include <stdarg.h>
static int initial(int count, ...)
{
    va_list rest;
    va_start(rest, count);
    const char *word = va_arg(rest, const char *);
    va_end(rest);
    return word[0];
}
int main(void) { return initial(1, "hi"); }
