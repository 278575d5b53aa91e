/* Comparisons rather than a table, which would take half of the RAM. */
#include <ctype.h>

static int between(int c, int first, int last) { return (unsigned)(c - first) <= (unsigned)(last - first); }
static int is_digit(int c) { return between(c, '0', '9'); }
static int is_letter(int c) { return between(c | 32, 'a', 'z'); }
static int is_space(int c) { return c == ' ' || between(c, '\t', '\r'); }

int isalnum(int c) { return is_letter(c) || is_digit(c); }
int isalpha(int c) { return is_letter(c); }
int isblank(int c) { return c == ' ' || c == '\t'; }
int iscntrl(int c) { return between(c, 0, 31) || c == 127; }
int isdigit(int c) { return is_digit(c); }
int isgraph(int c) { return between(c, '!', '~'); }
int islower(int c) { return between(c, 'a', 'z'); }
int isprint(int c) { return between(c, ' ', '~'); }
int ispunct(int c) { return between(c, '!', '~') && !is_letter(c) && !is_digit(c); }
int isspace(int c) { return is_space(c); }
int isupper(int c) { return between(c, 'A', 'Z'); }
int isxdigit(int c) { return is_digit(c) || between(c | 32, 'a', 'f'); }
int tolower(int c) { return between(c, 'A', 'Z') ? c + 32 : c; }
int toupper(int c) { return between(c, 'a', 'z') ? c - 32 : c; }
