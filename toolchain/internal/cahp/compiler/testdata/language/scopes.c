/* Whether a name is a type decides how the text around it parses, and depends on its scope. */
#include "check.h"

typedef long T, U;

static int declared_in_parameters(enum { NO, YES, T } answer, struct pair { int a, b; } *unused)
{
    struct pair own = {YES, T};
    return answer + own.a * own.b + (T) - 1;
}

static int (*hidden_in_one_list(int U))(T) { return U ? 0 : (int (*)(T))0; }

static int takes_function(int(T), int((x))) __attribute__((unused));
static int takes_function(int (*f)(T), int x) { return f(x); }

struct members { T T; const U : 3; unsigned U : 3; };

int main(void)
{
    CHECK(declared_in_parameters(1, 0) == 4 && !hidden_in_one_list(1));
    for (int T = 0; T < 1; T++)
        CHECK((T) - 1);
    T outer = sizeof(T);
    CHECK(outer == 4);
    if (sizeof(enum { T = 7 }))
        CHECK(T * 2 == 14);
    else
        CHECK(T);
    {
        T inner = sizeof(T), T = sizeof(T) + 1, *p = &T;
        CHECK(inner == 4 && T * *p == 25);
    }
    {
        unsigned U = 2;
        const T(T) = 3;
        CHECK(sizeof U == 2 && sizeof T == 4 && (T) + U == 5);
    }
    goto T;
T:
    CHECK(((struct members){.T = 9, .U = 5}.U == 5));
    int typedef *const pointer, array[2];
    array a = {1, 2};
    pointer p = a;
    CHECK(1[p] == 2 && (OPAQUE(int, 0) ? (T)1 : (U){2}) == 2);
}
