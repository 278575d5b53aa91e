// expected: "'uint8_t' is not a type; add #include <stdint.h>"
int main(int argc, char **argv)
{
    uint8_t *bytes = 0;
    return bytes != 0;
}
