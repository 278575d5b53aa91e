#include "check.h"
#include <stddef.h>
#include <string.h>

struct point { int x, y; };
struct bytes { char a, b, c; };
struct large { long id; char name[9]; struct point corners[3]; };
struct node { struct node *next; int value; };
struct tagged { char kind; union { int number; struct { char low, high; }; }; };
struct flags { unsigned a : 3; signed int b : 5; unsigned : 0; unsigned c : 16; _Bool d : 1; long e : 20; unsigned char f : 2; };
struct packet { int length; char data[]; };

static struct node last = {NULL, 3}, middle = {&last, 2}, first = {.value = 1, .next = &middle};
static int grid[][3] = {{1, 2}, 3, 4, 5, [3][1] = 6, 7};
static const char *const words[] = {"zero", "one" "-and-a-half", [3] = &"three"[1]};
static int ranged[8] = {[1 ... 4] = 9, [3] = 2, 8};
static int *inside = &grid[1][2], *literal = (int[]){10, 20, 30};
static char exact[3] = "abc", padded[6] = {"a\0b"}, rows[2][4] = {"ab", "cde"};
static struct flags preset = {5, -3, 65535, 2, -70000, 3};
static struct large pair[2] = {[1].corners[1].y = 4, 5, [0] = {7, "seven"}};
extern int tentative[];
int tentative[2];
int tentative[2];

static struct point swapped(struct point p) { return (struct point){p.y, p.x}; }
static struct bytes rotated(struct bytes v) { return (struct bytes){v.b, v.c, v.a}; }

__attribute__((noinline)) static struct large renamed(struct large copy, const struct large *original)
{
    copy.name[0] = 'S';
    copy.id += original->name[0];
    return copy;
}

int main(void)
{
    int sum = 0;
    for (struct node *n = &first; n; n = n->next)
        sum = 10 * sum + n->value;
    CHECK(sum == 123 && sizeof grid == 24 && grid[0][2] == 0 && *inside == 5 && grid[3][2] == 7 && literal[2] == 30);
    CHECK(!strcmp(words[1], "one-and-a-half") && !words[2] && *words[3] == 'h' && tentative[1] == 0);
    CHECK(ranged[0] == 0 && ranged[2] == 9 && ranged[3] == 2 && ranged[4] == 8 && ranged[5] == 0);
    CHECK(exact[2] == 'c' && !memcmp(padded, "a\0b\0\0", 6) && rows[1][2] == 'e' && sizeof "\x1" "2" == 3);
    CHECK(pair[1].corners[1].y == 4 && pair[1].corners[2].x == 5 && pair[0].name[4] == 'n' && !strcmp(__func__ + sizeof __func__ - 5, "main"));

    struct point p = swapped((struct point){OPAQUE(int, 1), 2});
    CHECK(p.x == 2 && p.y == 1 && swapped(p).x == 1);

    /* Some of these lie at odd addresses. */
    struct bytes triples[3] = {{1, 2, 3}};
    for (int i = OPAQUE(int, 1); i < 3; i++)
        triples[i] = rotated(triples[i - 1]);
    CHECK(triples[1].a == 2 && triples[2].a == 3 && triples[2].c == 2);

    pair[0] = renamed(pair[0], &pair[0]);
    CHECK(pair[0].id == 7 + 's' && pair[0].name[0] == 'S' && renamed(pair[0], pair).name[1] == 'e');
    CHECK(&pair[OPAQUE(int, 2)] - pair == 2 && triples - &triples[OPAQUE(int, 2)] == -2 && 1[triples].b == 3);

    struct tagged t = {.kind = 1, .low = 0x34, .high = 0x12};
    CHECK(t.number == 0x1234 && offsetof(struct point, y) == 2 && sizeof(struct packet) == 2);

    struct flags f = preset;
    CHECK(f.a == 5 && f.b == -3 && f.c == 65535 && f.d == 1 && f.e == -70000 && f.f == 3);
    CHECK((f.a = 9) == 1 && (f.b += 20) == -15 && f.a - 2 < 0 && f.c - 2 > 0 && f.f++ == 3 && f.f == 0);
    f.e *= -2;
    CHECK(f.e == 140000 && f.d == 1 && f.c == 65535);

    for (int round = 0; round < 2; round++) {
        int zeros[40] = {[20] = round + 1}, dense[16] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, round};
        char text[] = "odd!";
        int i = OPAQUE(int, 1);
        CHECK(zeros[i] == 0 && zeros[20] == round + 1 && dense[i] == 2 && dense[13 + i] == round && text[i] == 'd');
        zeros[i] = dense[i] = text[i] = 99;
    }
    return 0;
}
