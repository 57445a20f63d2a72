#!/bin/sh
# Remakes the recorded ELF files. It needs Debian's gcc-riscv64-unknown-elf and its picolibc.
set -eu
cd "$(dirname "$0")"
cc="riscv64-unknown-elf-gcc -march=rv32im -mabi=ilp32 -O2 -Wall -static"
for source in workloads/*.c; do
  $cc -ffreestanding -nostdlib "$source" -lgcc -o "${source%.c}.elf"
done
chmod -x workloads/*.elf
