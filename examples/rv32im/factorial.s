# 10! by recursion, printed in decimal. Watch `sp` and the call stack.
        .globl _start
_start: li a0, 10
        call factorial
        call print
        li a0, 0
        li a7, 93
        ecall

factorial:
        li t0, 1
        ble a0, t0, 1f
        addi sp, sp, -16
        sw ra, 12(sp)
        sw a0, 8(sp)
        addi a0, a0, -1
        call factorial
        lw t0, 8(sp)
        mul a0, a0, t0
        lw ra, 12(sp)
        addi sp, sp, 16
1:      ret

# Writes a0's digits from the last to the first, then prints them.
print:  la a1, newline
        li t0, 10
1:      remu t1, a0, t0
        divu a0, a0, t0
        addi t1, t1, '0'
        addi a1, a1, -1
        sb t1, (a1)
        bnez a0, 1b
        la a2, newline + 1
        sub a2, a2, a1
        li a0, 1
        li a7, 64
        ecall
        ret

        .data
digits: .space 10
newline:
        .byte '\n'
