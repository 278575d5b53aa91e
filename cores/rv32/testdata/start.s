	.section .start, "ax"
	.globl _start
_start:	lui sp, 0x11 # the top of 4 KiB of RAM
	jal main
	ecall
