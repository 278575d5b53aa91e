/* Folds what the library returns into a checksum, which must be that of avr-libc. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

unsigned long checksum;

static void note(long value) { checksum = (checksum << 3 | checksum >> 29) + value + 1; }
static void note_sign(int value) { note((value > 0) - (value < 0)); }
static void note_place(const void *found, const char *start) { note(found ? (const char *)found - start : -1); }

static char buffer[64];

static void note_buffer(const void *returned)
{
    note_place(returned, buffer);
    for (unsigned i = 0; i < sizeof buffer; i++)
        note(buffer[i]);
    memset(buffer, '#', sizeof buffer);
}

static const char *const texts[] = {
    "", "a", "ab", "abc", "abd", "cab, abc;;b", "\xff", ",;", "aab", "0", "-0", "42", " \t\n-17x", "+8", "+-8", "- 1", "32767",
    "-32768", "0x1F", "0Xfg", "077", "08", "zz", "2147483647", "2147483648", "-2147483648", "-2147483649", "4294967295",
    "4294967296", "99999999999", "-1",
};
#define TEXTS (sizeof texts / sizeof *texts)

static void characters(void)
{
    static int (*const tests[])(int) = {isalnum, isalpha, isblank, iscntrl, isdigit, isgraph, islower, isprint, ispunct, isspace, isupper, isxdigit};
    for (int c = -1; c < 256; c++) {
        for (int i = 0; i < 12; i++)
            note(!tests[i](c));
        note(tolower(c));
        note(toupper(c));
    }
}

static void strings(const char *a, const char *b)
{
    note_sign(strcmp(a, b));
    note(strspn(a, b));
    note(strcspn(a, b));
    note_place(strstr(a, b), a);
    note_place(strpbrk(a, b), a);
    note_place(strchr(a, *b), a);
    note_place(strrchr(a, *b), a);
    note_place(memchr(a, *b, strlen(a)), a);
    note_sign(memcmp(a, b, strnlen(a, strlen(b))));
    note_buffer(strcat(strcpy(buffer, a), b));
    for (size_t n = 0; n < 5; n += 2) {
        note_sign(strncmp(a, b, n));
        note_buffer(strncat(strcpy(buffer, a), b, n));
        note_buffer(strncpy(buffer, a, n));
    }
    note_buffer(memmove((char *)memcpy(buffer, a, strlen(a)) + 1, buffer + strlen(b) % 3, 6));
    for (char *token = strtok(strcpy(buffer, a), b); token; token = strtok(NULL, b))
        note_place(token, buffer);
    note_buffer(buffer);
}

static void numbers(const char *text)
{
    static const int bases[] = {0, 2, 8, 10, 16, 36};
    char *end;
    if (strlen(text) < 8) {
        note(atoi(text));
        note(abs(atoi(text) / 2));
        note(labs(atol(text)));
        note(div(atoi(text), -5).quot * 8 + div(atoi(text), 5).rem);
        note(ldiv(atol(text) * 9, -7).quot * 8 + ldiv(atol(text) * 9, 7).rem);
    }
    for (int i = 0; i < 6; i++) {
        note(strtol(text, &end, bases[i]));
        note_place(end, text);
        note(strtoul(text, NULL, bases[i]));
    }
}

static int by_value(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

int main(void)
{
    characters();
    for (unsigned i = 0; i < TEXTS; i++)
        numbers(texts[i]);
    for (unsigned i = 0; i < 9; i++)
        for (unsigned j = 0; j < 9; j++)
            strings(texts[i], texts[j]);

    int values[] = {300, -4, 17, 0, 256, 9, -300};
    qsort(values, 7, sizeof *values, by_value);
    for (int key = -301; key < 302; key++)
        note_place(bsearch(&key, values, 7, sizeof key, by_value), (char *)values);
    return 0;
}
