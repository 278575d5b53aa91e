SECTIONS {
  .text 0 : { *(.start) *(.text* .rodata* .srodata*) }
  .data 0x10000 : { *(.data* .sdata* .sbss* .bss*) }
}
