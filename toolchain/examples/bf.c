/*
 * A Brainf*ck interpreter, whose result is the current cell. There is no input or output:
 * ',' reads a zero and '.' does nothing.
 *
 *     vsp try bf.c '++++[>++++++++++<-]>++'      gives x8 = 42
 */

#define CELLS 100

static int cells[CELLS];

/* Moves *index from a '[' to its ']'. */
static void skip_forward(const char *program, int *index)
{
    int depth = 1;
    while (depth > 0) {
        ++*index;
        if (program[*index] == '[')
            depth++;
        else if (program[*index] == ']')
            depth--;
    }
}

/* Moves *index from a ']' to its '['. */
static void skip_backward(const char *program, int *index)
{
    int depth = 1;
    while (depth > 0) {
        --*index;
        if (program[*index] == ']')
            depth++;
        else if (program[*index] == '[')
            depth--;
    }
}

int main(int argc, char **argv)
{
    const char *program = argv[1];
    int head = CELLS / 2;

    for (int i = 0; program[i] != '\0'; i++) {
        switch (program[i]) {
        case '>':
            head++;
            break;
        case '<':
            head--;
            break;
        case '+':
            cells[head]++;
            break;
        case '-':
            cells[head]--;
            break;
        case '.':
            break;
        case ',':
            cells[head] = 0;
            break;
        case '[':
            if (cells[head] == 0)
                skip_forward(program, &i);
            break;
        case ']':
            if (cells[head] != 0)
                skip_backward(program, &i);
            break;
        }
    }
    return cells[head];
}
