#!/bin/sh
# Remakes the recorded files. It needs Debian's gcc-riscv64-unknown-elf, its picolibc, and qemu-user.
set -eu
cd "$(dirname "$0")"
cc="riscv64-unknown-elf-gcc -march=rv32im -mabi=ilp32"
elf=$(mktemp)
trap 'rm -f "$elf"' EXIT

$cc -march=rv32im_zifencei -mno-relax -nostdlib -T link.ld spellings.s -o "$elf"
riscv64-unknown-elf-objcopy -O binary "$elf" spellings.bin
$cc -O2 -g -fdebug-prefix-map="$PWD"=. -S compiled.c -o compiled.s
$cc -Os -s --specs=picolibc.specs --crt0=hosted -DPICOLIBC_INTEGER_PRINTF_SCANF \
  -Wl,--defsym=__ram_size=0x100000,--defsym=__stack_size=0x80000 library.c -o library.elf
$cc -O1 -nostdlib -Wl,--no-relax calls.c -o calls.elf
printf 'a\377\r\nbytes' | qemu-riscv32 calls.elf >calls.stdout 2>calls.stderr || test $? = 52
chmod -x ./*.elf ./*.bin
