# Adds up n, n-1, ... 1 for the first digit of argv[1], and keeps each partial sum in RAM.
	.rom_size 256
	.ram_size 256
	.globl main
main:	lw a1, 2(a1)
	lb a1, 0(a1)
	andi2 a1, 15
	lsi a0, 0
1:	add2 a0, a1
	sb a0, partial(a1)
	addi2 a1, -1
	bne a1, s0, 1b
	ret

	.data
partial: .zero 4
	.size partial, 4
hidden:	.short 0xbeef
