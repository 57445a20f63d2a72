# Runs one program after another inside qemu-riscv32, for qemu-riscv32.js. It lives at 0xf8760000,
# and the programs have all the memory below 0xf0000000, which is mapped as they touch it.
#
# A program ends in a signal. The handler writes the signal, pc and x1 to x31; reads a count, and that
# many addresses with a word for each; and returns from the signal into the new program.
        .equ    DATA, 0xf8761000        # +0: a buffer; +252: the number of pages; +256: their list
        .equ    STACK, 0xf8790000
        .equ    STACK_SIZE, 0x10000
        .equ    MEMORY_END, 0xf0000000
        .equ    REGISTERS, 160          # where pc and x1 to x31 are in a signal's context

        li      s0, DATA
        li      t0, STACK
        li      t1, STACK_SIZE
        sw      t0, 0(s0)
        sw      zero, 4(s0)
        sw      t1, 8(s0)
        mv      a0, s0
        li      a1, 0
        li      a7, 132                 # sigaltstack
        ecall
here:   auipc   t0, 0
        addi    t0, t0, handler - here
        li      t1, 0x48000004          # SA_NODEFER | SA_ONSTACK | SA_SIGINFO
        sw      t0, 0(s0)
        sw      t1, 4(s0)
        sw      zero, 8(s0)
        li      s1, 11                  # every signal from SIGSEGV down to SIGILL
catch:  mv      a0, s1
        mv      a1, s0
        li      a2, 0
        li      a3, 8
        li      a7, 134                 # rt_sigaction
        ecall
        addi    s1, s1, -1
        li      t0, 4
        bge     s1, t0, catch
        li      a0, 0                   # QEMU's own stack for us is in the programs' memory
        li      a1, MEMORY_END
        li      a7, 215                 # munmap
        ecall
        ebreak

handler:
        li      s0, DATA
        addi    s1, a2, REGISTERS
        li      t0, 11
        bne     a0, t0, ended
        lw      t1, 12(a1)              # the address at fault
        li      t0, MEMORY_END
        bgeu    t1, t0, ended
        srli    a0, t1, 12
        slli    a0, a0, 12
        lw      t0, 252(s0)
        addi    t1, t0, 1
        sw      t1, 252(s0)
        slli    t0, t0, 2
        add     t0, t0, s0
        sw      a0, 256(t0)
        li      a1, 4096
        li      a2, 7                   # read, write and run
        li      a3, 0x32                # MAP_PRIVATE | MAP_FIXED | MAP_ANONYMOUS
        li      a4, -1
        li      a5, 0
        li      a7, 222                 # mmap
        ecall
resume: li      a7, 139                 # rt_sigreturn
        ecall

ended:  sw      a0, -4(s1)
        li      a0, 1
        addi    a1, s1, -4
        li      a2, 132
        li      a7, 64                  # write
        ecall
unmap:  lw      t0, 252(s0)
        beqz    t0, load
        addi    t0, t0, -1
        sw      t0, 252(s0)
        slli    t0, t0, 2
        add     t0, t0, s0
        lw      a0, 256(t0)
        li      a1, 4096
        li      a7, 215                 # munmap
        ecall
        j       unmap

load:   call    word
        mv      s2, a0
store:  call    word
        mv      s3, a0
        call    word
        sw      a0, 0(s3)
        addi    s2, s2, -1
        bnez    s2, store
        addi    t0, s1, 124
clear:  sw      zero, 0(t0)
        addi    t0, t0, -4
        bne     t0, s1, clear
        li      t0, 0x10000
        sw      t0, 0(s1)               # pc
        li      t0, MEMORY_END - 48
        sw      t0, 8(s1)               # sp
        j       resume

# Reads one word into a0, or exits at the end of the input.
word:   li      a0, 0
        mv      a1, s0
        li      a2, 4
        li      a7, 63                  # read
        ecall
        bne     a0, a2, exit
        lw      a0, 0(s0)
        ret
exit:   li      a0, 0
        li      a7, 93
        ecall
