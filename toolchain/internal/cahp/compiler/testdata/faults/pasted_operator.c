// expected: x8 = 15
#define UPDATE(variable, op, amount) variable op##= amount
int main(void)
{
    int total = 12;
    UPDATE(total, +, 3);
    return total;
}
