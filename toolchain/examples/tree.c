/*
 * A decision tree, with made-up thresholds, that rates a loan from age, income, debt and years in work.
 * It gives 0 to refuse, 1 to review and 2 to approve. The server sees neither the applicant nor the tree.
 *
 *     vsp try tree.c 34 52 8 6      gives x8 = 2
 *     vsp try tree.c 22 18 12 1     gives x8 = 0
 */
#include <stdint.h>
#include <stdlib.h>

enum feature { AGE, INCOME, DEBT, YEARS, FEATURES, LEAF = FEATURES };
enum verdict { REFUSE, REVIEW, APPROVE };

struct node {
    uint8_t feature;
    uint8_t value; /* the threshold or, in a leaf, the verdict */
    uint8_t below, above;
};

static const struct node nodes[] = {
    [0] = {INCOME, 30, .below = 1, .above = 2},
    [1] = {DEBT, 5, .below = 3, .above = 6},
    [2] = {DEBT, 20, .below = 4, .above = 5},
    [3] = {YEARS, 3, .below = 6, .above = 7},
    [4] = {AGE, 25, .below = 7, .above = 8},
    [5] = {YEARS, 10, .below = 6, .above = 7},
    [6] = {LEAF, REFUSE},
    [7] = {LEAF, REVIEW},
    [8] = {LEAF, APPROVE},
};

static enum verdict classify(const int *features)
{
    const struct node *node = &nodes[0];
    while (node->feature != LEAF)
        node = &nodes[features[node->feature] < node->value ? node->below : node->above];
    return node->value;
}

int main(int argc, char **argv)
{
    int features[FEATURES] = {0};
    for (int i = 0; i < FEATURES && i + 1 < argc; i++)
        features[i] = atoi(argv[i + 1]);
    return classify(features);
}
