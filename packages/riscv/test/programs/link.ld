/* Places the sections where vmloom's assembler does. */
SECTIONS {
  . = 0x10000;
  .text : { *(.text .text.*) }
  . = ALIGN(. + 4, 4096);
  .rodata : { *(.rodata .rodata.* .srodata .srodata.*) }
  . = ALIGN(4096);
  .data : { *(.data .data.* .sdata .sdata.*) }
  . = ALIGN(4096);
  .bss : { *(.bss .bss.* .sbss .sbss.*) *(COMMON) }
}
