/* Prints the value of the expression RESULT on the serial port, and stops the simulator. */
#undef main

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdlib.h>

extern unsigned long checksum;
int program_main();

static void print(const char *text)
{
    while (*text) {
        loop_until_bit_is_set(UCSR0A, UDRE0);
        UDR0 = *text++;
    }
}

int main(void)
{
    char digits[9];
    ultoa(RESULT, digits, 16);
    UCSR0B = _BV(TXEN0);
    print("result=");
    print(digits);
    print(";\n");
    cli();
    sleep_mode();
}
