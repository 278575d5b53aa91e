/* The start of a program on vsp's RV32 core. The loader has filled the RAM, so nothing is copied or cleared.
   Every cycle counts: vsp cc defines the macros that leave out what a program does not need. */

	.section .text.vsp_start, "ax"
	.globl __vsp_start
	.type __vsp_start, @function
__vsp_start:
	lui gp, 0x10			/* the first byte of RAM */
	lw sp, 8(gp)
#ifndef VSP_NO_THREAD_LOCALS
	lui tp, %hi(__tls_base)		/* errno is one */
	addi tp, tp, %lo(__tls_base)
#endif

#ifdef VSP_OWN_START
	j _start
#else

#ifndef VSP_NO_CONSTRUCTORS
	lui s0, %hi(__preinit_array_start)
	addi s0, s0, %lo(__preinit_array_start)
	lui s1, %hi(__init_array_end)
	addi s1, s1, %lo(__init_array_end)
	j 2f
1:	lw t1, 0(s0)
	addi s0, s0, 4
	jalr t1
2:	bne s0, s1, 1b
#endif

#ifndef VSP_NO_ARGUMENTS
	lw a0, 0(sp)
	addi a1, sp, 4
#endif
	jal main
#ifdef VSP_CALL_EXIT
	jal exit
#endif

#endif

/* A jump to itself halts the core. */
	.weak _exit
_exit:
#ifdef VSP_STORE_FINISH_FLAG
	li t0, 1
	sw t0, 4(gp)			/* as kvsp's core needs */
#endif
1:	j 1b
	.size __vsp_start, . - __vsp_start
