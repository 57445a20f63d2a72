# Every way that GNU as has to write RV32IM, with its directives and operators.
	.option nopic
	.attribute arch, "rv32i2p1_m2p0_zifencei"
	.equ SIZE, 4 * (3 + 1)
	MASK = ~0xff
	.text
	.globl _start
	.type _start, @function
_start:	lui a0, 0xfffff; auipc t6, 1	/* two on a line */
	addi x1, x2, -2048
	ADDI fp, s0, 0xfffff800
	slti a0, a1, 'a'
	sltiu a0, a1, 0b101
	xori a0, a1, MASK
	ori a0, a1, 017
	andi a0, a1, SIZE - 1
	slli a0, a1, 31
	srli a0, a1, 1 << 2
	srai a0, a1, 0
	.irp op, add, sub, sll, slt, sltu, xor, srl, sra, or, and, mul, mulh, mulhsu, mulhu, div, divu, rem, remu, sgt, sgtu
	\op s2, t3, a7
	.endr
	.irp op, add, sll, slt, sltu, xor, srl, sra, or, and
	\op s2, t3, 5
	.endr
	.irp op, lb, lh, lw, lbu, lhu
	\op a0, -4(sp)
	\op a0, (sp)
	\op a0, (SIZE + 4)(sp)
	\op a0, %lo(table + 4)(a1)
	\op a0, table
	.endr
	.irp op, sb, sh, sw
	\op a0, 2047(sp)
	\op a0, (gp)
	\op a0, %lo(buffer)(a1)
	\op a0, buffer + 8, t0
	.endr
1:	.irp op, beq, bne, blt, bge, bltu, bgeu, bgt, ble, bgtu, bleu
	\op a0, a1, 1b
	\op a0, a1, 1f
	\op a0, a1, distant
	.endr
1:	.irp op, beqz, bnez, bltz, bgez, bgtz, blez
	\op t0, 1b
	\op t0, distant
	.endr
	.irp op, mv, move, not, neg, seqz, snez, sltz, sgtz, zext.b, zext.h, sext.b, sext.h
	\op a2, a3
	.endr
	.irp value, 0, 1, -1, 2047, 2048, -2048, -2049, 4096, 0x12345678, 0x7ffff800, 0x80000000, 0xffffffff, 0xdeadbeef
	li a0, \value
	.endr
	li zero, 4096
	li a0, (0xffffffffffff8000 & ((1 << 31 << 1) - 1))
	li a0, -1 >> 60
	li a0, 1 + 2 | 4 * 3 % 5 ^ 9
	li a0, (3 < 2 + 2) + (1 == 1 && 2) + !0 + -7 / 2
	la a0, text
	lla a1, buffer + 3
	lui a0, %hi(table + 0x7fc)
	addi a0, a0, %lo(table) + 4
.Lhere:	auipc a0, %pcrel_hi(text)
	addi a0, a0, %pcrel_lo(.Lhere)
	sw a1, %pcrel_lo(2f)(a0)
2:	auipc a0, %pcrel_hi(buffer)
	jal distant
	jal t0, _start
	j . + 8
	jalr a0
	jalr a0, 4
	jalr 8(a0)
	jalr t0, a0
	jalr t0, a0, -4
	jalr t0, 12(a0)
	jalr t0, (a0)
	jr a0
	jr a0, 4
	jr 8(a0)
	ret
	call distant
	call distant@plt
	call t0, distant
	call a1		# a label may have a register's name
	tail _start
	jump distant, t2
a1:	fence
	fence rw, w
	fence iorw, o
	fence.tso
	fence.i
	ecall
	scall
	ebreak
	sbreak
	unimp
	.insn r OP, 0, 32, a0, a1, a2
	.insn r CUSTOM_0, 7, 127, t0, t1, t2
	.insn i 0x13, 4, a0, a1, -5
	.insn i LOAD, 2, a0, -8(sp)
	.insn s STORE, 2, a0, -100(sp)
	.insn b BRANCH, 1, a0, a1, . - 100
	.insn u LUI, a0, 0xabcde
	.insn j JAL, ra, distant
	.insn 0x00000013
	.insn 4, 0xfff00513
	nop
	.size _start, . - _start
	.align 4
	nop
	.p2align 4,,8
	.balign 8
	.macro twice what, by=1
	.rept 2
	addi \what, \what, \by
	.endr
	.endm
	twice a0
	twice a1, SIZE
	.if SIZE > 16
	ebreak
	.else
	ecall
	.endif
	.org 0x800
	.zero 4096
distant:
	ret
	.align 4

	.section .rodata
text:	.string "tab\t\"quoted\" \\ \101\x42 # ; é"
	.ascii "a", "bc"
	.asciz ""
	.align 2
table:	.word _start, distant - _start, ., -1
	.half 1, -1
	.2byte 2
	.short 3
	.byte 255, -128, 'x'
	.4byte 4
	.long 5
	.dword -2
	.quad 0x123456789abcdef0
	.float 1.5, -2e-3
	.double 0.1
	.uleb128 624485
	.sleb128 -123456
	.fill 3, 2, 0x1234
	.space 3, 7

	.data
	.word buffer, shared
	.pushsection .rodata
	.byte 9
	.popsection
	.set here, . + 4
	.word here

	.bss
	.align 3
buffer:	.zero 100
	.comm shared, 8, 8
