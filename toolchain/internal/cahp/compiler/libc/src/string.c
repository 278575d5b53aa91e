#include <string.h>

typedef unsigned char byte;

static void copy_forward(char *to, const char *from, size_t n)
{
    const char *end = from + n;
    while (from != end)
        *to++ = *from++;
}

static char *end_of(const char *s)
{
    while (*s)
        s++;
    return (char *)s;
}

static int contains(const char *set, char c)
{
    for (; *set; set++)
        if (*set == c)
            return 1;
    return 0;
}

/* Skips the characters that are in the set or, if member is 0, those that are not. */
static char *skip(const char *s, const char *set, int member)
{
    while (*s && contains(set, *s) == member)
        s++;
    return (char *)s;
}

void *memchr(const void *s, int c, size_t n)
{
    for (const byte *p = s, *end = p + n; p != end; p++)
        if (*p == (byte)c)
            return (void *)p;
    return NULL;
}

int memcmp(const void *a, const void *b, size_t n)
{
    for (const byte *p = a, *q = b, *end = p + n; p != end; p++, q++)
        if (*p != *q)
            return *p - *q;
    return 0;
}

void *memcpy(void *to, const void *from, size_t n)
{
    copy_forward(to, from, n);
    return to;
}

void *memmove(void *to, const void *from, size_t n)
{
    if (to <= from) {
        copy_forward(to, from, n);
    } else {
        const char *p = (const char *)from + n;
        for (char *q = (char *)to + n; q != to;)
            *--q = *--p;
    }
    return to;
}

void *memset(void *s, int c, size_t n)
{
    for (char *p = s, *end = p + n; p != end; p++)
        *p = c;
    return s;
}

char *strcpy(char *to, const char *from)
{
    for (char *p = to; (*p = *from); p++)
        from++;
    return to;
}

char *strncpy(char *to, const char *from, size_t n)
{
    for (char *p = to, *end = to + n; p != end; p++)
        if ((*p = *from))
            from++;
    return to;
}

char *strcat(char *to, const char *from)
{
    for (char *p = end_of(to); (*p = *from); p++)
        from++;
    return to;
}

char *strncat(char *to, const char *from, size_t n)
{
    char *p = end_of(to);
    for (; n && *from; n--)
        *p++ = *from++;
    *p = 0;
    return to;
}

char *strchr(const char *s, int c)
{
    for (; *s != (char)c; s++)
        if (!*s)
            return NULL;
    return (char *)s;
}

char *strrchr(const char *s, int c)
{
    const char *last = NULL;
    do {
        if (*s == (char)c)
            last = s;
    } while (*s++);
    return (char *)last;
}

int strcmp(const char *a, const char *b)
{
    const byte *p = (const byte *)a, *q = (const byte *)b;
    int x, y;
    while ((x = *p) == (y = *q) && x) {
        p++;
        q++;
    }
    return x - y;
}

int strncmp(const char *a, const char *b, size_t n)
{
    for (const byte *p = (const byte *)a, *q = (const byte *)b, *end = p + n; p != end; p++, q++) {
        if (*p != *q)
            return *p - *q;
        if (!*p)
            break;
    }
    return 0;
}

size_t strlen(const char *s) { return end_of(s) - s; }

size_t strnlen(const char *s, size_t n)
{
    const char *p = s;
    while (p != s + n && *p)
        p++;
    return p - s;
}

size_t strspn(const char *s, const char *accept) { return skip(s, accept, 1) - s; }

size_t strcspn(const char *s, const char *reject) { return skip(s, reject, 0) - s; }

char *strpbrk(const char *s, const char *accept)
{
    char *found = skip(s, accept, 0);
    return *found ? found : NULL;
}

char *strstr(const char *text, const char *word)
{
    do {
        const char *p = text, *q = word;
        for (; *q && *p == *q; p++)
            q++;
        if (!*q)
            return (char *)text;
    } while (*text++);
    return NULL;
}

char *strtok(char *s, const char *separators)
{
    static char *rest;
    if (!s && !(s = rest))
        return NULL;
    s = skip(s, separators, 1);
    rest = skip(s, separators, 0);
    if (*rest)
        *rest++ = 0;
    else if (s == rest)
        return NULL;
    return s;
}
