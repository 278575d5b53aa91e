/*
 * Checks a card number by Luhn's rule, and gives 1 if it is valid. Spaces and dashes are skipped.
 *
 *     vsp try luhn.c 7992-7398-713      gives x8 = 1
 *     vsp try luhn.c 7992-7398-731      gives x8 = 0
 */
#include <ctype.h>
#include <stdbool.h>
#include <string.h>

static bool is_valid(const char *number)
{
    unsigned sum = 0;
    bool doubled = false;
    for (size_t i = strlen(number); i-- > 0;) {
        if (!isdigit(number[i]))
            continue;
        int digit = number[i] - '0';
        if (doubled)
            digit = digit < 5 ? 2 * digit : 2 * digit - 9;
        sum += digit;
        doubled = !doubled;
    }
    return sum % 10 == 0;
}

int main(int argc, char **argv)
{
    return argc == 2 && is_valid(argv[1]);
}
