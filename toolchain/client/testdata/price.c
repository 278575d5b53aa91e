#include <vsp.h>

VSP_INPUT unsigned count;
VSP_OUTPUT unsigned price;

int main(void) {
    price = 4 * count + 100;
    return price > 1000;
}
