/* The memories of vsp's RV32 core. Code and constants lie in the ROM, from address 0. Data lie in the RAM, from
   0x1000c; the words below are the loader's. Set other sizes with --defsym, before this script is named. */

ENTRY(__vsp_start)

__rom_size = DEFINED(__rom_size) ? __rom_size : 4096;
__ram_size = DEFINED(__ram_size) ? __ram_size : 1024;
__heap_size = DEFINED(__heap_size) ? __heap_size : 0;
__global_pointer$ = 0x10000;

PHDRS
{
	rom PT_LOAD FLAGS(5);
	ram PT_LOAD FLAGS(6);
	tls PT_TLS;
}

SECTIONS
{
	.start 0 : { KEEP(*(.text.vsp_start)) } :rom

	/* Constants come early, because one instruction reaches the first 2 KiB. */
	.rodata : ALIGN(4) {
		*(.srodata .srodata.* .sdata2 .sdata2.* .rodata .rodata.* .data.rel.ro .data.rel.ro.* .got .got.*)
		. = ALIGN(4);
	}
	.init_array : ALIGN(4) {
		PROVIDE(__preinit_array_start = .);
		KEEP(*(.preinit_array))
		PROVIDE(__preinit_array_end = .);
		PROVIDE(__init_array_start = .);
		KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*)))
		KEEP(*(.init_array))
		PROVIDE(__init_array_end = .);
	}
	.fini_array : ALIGN(4) {
		PROVIDE(__fini_array_start = .);
		KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*)))
		KEEP(*(.fini_array))
		PROVIDE(__fini_array_end = .);
	}
	.text : ALIGN(4) { *(.text .text.*) }
	ASSERT(. <= 0x10000, "the code and the constants take more than the 65536 bytes of the largest ROM")

	/* One instruction reaches the first 2 KiB of RAM too, through gp. */
	. = 0x1000c;
	.sdata : { *(.sdata .sdata.*) } :ram
	.sbss : { *(.sbss .sbss.* .scommon) }
	.vsp.input : { KEEP(*(.vsp.input)) }
	.vsp.output : { KEEP(*(.vsp.output)) *(.vsp.limit .vsp.console) }
	.data : { *(.data .data.*) }
	.tdata : { *(.tdata .tdata.*) } :ram :tls
	.tbss : { *(.tbss .tbss.* .tcommon) } :ram :tls
	PROVIDE(__tls_base = SIZEOF(.tdata) > 0 ? ADDR(.tdata) : ADDR(.tbss));
	/* A linker gives .tbss no room, as it expects each thread to make a copy. Our only thread uses the original. */
	. = SIZEOF(.tbss) > 0 ? ADDR(.tbss) + SIZEOF(.tbss) : .;
	.bss : {
		*(.bss .bss.* COMMON)
		. = __heap_size > 0 ? ALIGN(8) : .;
		PROVIDE(__heap_start = .);
		. += __heap_size;
		PROVIDE(__heap_end = .);
	} :ram
	ASSERT(. <= 0x20000, "the data take more than the 65536 bytes of the largest RAM")

	/* The note from which vsp learns the sizes: the lengths of its name and its contents, its type, "vsp", its version. */
	.note.vsp 0 (INFO) : { LONG(4) LONG(12) LONG(1) LONG(0x707376) LONG(1) LONG(__rom_size) LONG(__ram_size) } :NONE

	/DISCARD/ : { *(.eh_frame .eh_frame_hdr .note.gnu.*) }
}
