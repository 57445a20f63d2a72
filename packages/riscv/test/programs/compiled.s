	.file	"compiled.c"
	.option nopic
	.attribute arch, "rv32i2p1_m2p0"
	.attribute unaligned_access, 0
	.attribute stack_align, 16
	.text
.Ltext0:
	.cfi_sections	.debug_frame
	.file 0 "." "compiled.c"
	.align	2
	.type	pick, @function
pick:
.LFB0:
	.file 1 "compiled.c"
	.loc 1 7 47
	.cfi_startproc
.LVL0:
	.loc 1 8 3
	.loc 1 8 8 is_stmt 0
	lui	a4,%tprel_hi(calls)
	add	a4,a4,tp,%tprel_add(calls)
	lw	a5,%tprel_lo(calls)(a4)
	addi	a5,a5,1
	sw	a5,%tprel_lo(calls)(a4)
	.loc 1 9 3 is_stmt 1
	li	a4,4
	bgtu	a0,a4,.L9
	lui	a4,%hi(.L4)
	addi	a4,a4,%lo(.L4)
	slli	a0,a0,2
.LVL1:
	add	a0,a0,a4
	lw	a4,0(a0)
	jr	a4
	.section	.rodata
	.align	2
	.align	2
.L4:
	.word	.L8
	.word	.L7
	.word	.L6
	.word	.L5
	.word	.L3
	.text
.L5:
	.loc 1 13 13
	.loc 1 13 23 is_stmt 0
	slli	a4,a5,2
	sub	a0,a5,a4
	ret
.L3:
	.loc 1 14 13 is_stmt 1
	.loc 1 14 25 is_stmt 0
	li	a4,1000
	div	a0,a4,a5
	ret
.L8:
	.loc 1 10 13 is_stmt 1
	.loc 1 10 32 is_stmt 0
	li	a4,3
	rem	a5,a5,a4
	.loc 1 10 25
	lui	a4,%hi(.LANCHOR0)
	addi	a4,a4,%lo(.LANCHOR0)
	slli	a5,a5,2
	add	a5,a4,a5
	.loc 1 10 36
	lw	a5,0(a5)
	lbu	a0,1(a5)
	ret
.L7:
	.loc 1 11 13 is_stmt 1
	.loc 1 11 28 is_stmt 0
	lui	a4,%hi(.LANCHOR1)
	addi	a4,a4,%lo(.LANCHOR1)
	slli	a5,a5,1
	add	a5,a4,a5
	.loc 1 11 20
	lhu	a0,0(a5)
	addi	a0,a0,1
	slli	a0,a0,16
	srai	a0,a0,16
	sh	a0,0(a5)
	ret
.L6:
	.loc 1 12 13 is_stmt 1
	.loc 1 12 43 is_stmt 0
	lui	a5,%hi(half)
	addi	a5,a5,%lo(half)
	lw	a0,4(a5)
	.loc 1 12 47
	srai	a0,a0,24
	ret
.LVL2:
.L9:
	.loc 1 9 3
	li	a0,7
.LVL3:
	.loc 1 17 1
	ret
	.cfi_endproc
.LFE0:
	.size	pick, .-pick
	.section	.text.startup,"ax",@progbits
	.align	2
	.globl	main
	.type	main, @function
main:
.LFB1:
	.loc 1 19 16 is_stmt 1
	.cfi_startproc
	.loc 1 20 3
	.loc 1 19 16 is_stmt 0
	addi	sp,sp,-32
	.cfi_def_cfa_offset 32
	sw	s0,24(sp)
	sw	s1,20(sp)
	sw	ra,28(sp)
	.cfi_offset 8, -8
	.cfi_offset 9, -12
	.cfi_offset 1, -4
	.loc 1 20 16
	sw	zero,12(sp)
	.loc 1 21 3 is_stmt 1
.LBB2:
	.loc 1 21 8
.LVL4:
	.loc 1 21 21
	.loc 1 21 12 is_stmt 0
	li	s0,0
	.loc 1 21 21
	li	s1,6
.LVL5:
.L12:
	.loc 1 22 5 is_stmt 1 discriminator 3
	.loc 1 22 12 is_stmt 0 discriminator 3
	mv	a0,s0
	call	pick
.LVL6:
	.loc 1 22 9 discriminator 3
	lw	a5,12(sp)
	add	a5,a5,a0
	sw	a5,12(sp)
	.loc 1 23 5 is_stmt 1 discriminator 3
 #APP
# 23 "compiled.c" 1
	.rept 1100
	nop
	.endr
# 0 "" 2
	.loc 1 21 27 discriminator 3
 #NO_APP
	addi	s0,s0,1
.LVL7:
	.loc 1 21 21 discriminator 3
	bne	s0,s1,.L12
.LBE2:
	.loc 1 25 3
	.loc 1 26 1 is_stmt 0
	lw	ra,28(sp)
	.cfi_restore 1
	lw	s0,24(sp)
	.cfi_restore 8
.LVL8:
	.loc 1 25 10
	lw	a0,12(sp)
	.loc 1 26 1
	lw	s1,20(sp)
	.cfi_restore 9
	addi	sp,sp,32
	.cfi_def_cfa_offset 0
	jr	ra
	.cfi_endproc
.LFE1:
	.size	main, .-main
	.globl	half
	.globl	calls
	.section	.rodata.str1.4,"aMS",@progbits,1
	.align	2
.LC0:
	.string	"zero"
	.align	2
.LC1:
	.string	"one"
	.align	2
.LC2:
	.string	"two"
	.bss
	.align	2
	.set	.LANCHOR1,. + 0
	.type	counts, @object
	.size	counts, 80
counts:
	.zero	80
	.section	.rodata
	.align	2
	.set	.LANCHOR0,. + 0
	.type	names, @object
	.size	names, 12
names:
	.word	.LC0
	.word	.LC1
	.word	.LC2
	.section	.sdata,"aw"
	.align	3
	.type	half, @object
	.size	half, 8
half:
	.word	0
	.word	1071644672
	.section	.tdata,"awT",@progbits
	.align	2
	.type	calls, @object
	.size	calls, 4
calls:
	.word	2
	.text
.Letext0:
	.section	.debug_info,"",@progbits
.Ldebug_info0:
	.4byte	0x137
	.2byte	0x5
	.byte	0x1
	.byte	0x4
	.4byte	.Ldebug_abbrev0
	.byte	0x6
	.4byte	.LASF9
	.byte	0x1d
	.4byte	.LASF0
	.4byte	.LASF1
	.4byte	.LLRL2
	.4byte	0
	.4byte	.Ldebug_line0
	.byte	0x3
	.4byte	0x48
	.4byte	0x36
	.byte	0x4
	.4byte	0x3b
	.byte	0x2
	.byte	0
	.byte	0x2
	.4byte	0x26
	.byte	0x1
	.byte	0x4
	.byte	0x7
	.4byte	.LASF2
	.byte	0x7
	.byte	0x4
	.4byte	0x54
	.byte	0x2
	.4byte	0x42
	.byte	0x1
	.byte	0x1
	.byte	0x8
	.4byte	.LASF3
	.byte	0x2
	.4byte	0x4d
	.byte	0x5
	.4byte	.LASF5
	.byte	0x2
	.byte	0x1a
	.4byte	0x36
	.byte	0x5
	.byte	0x3
	.4byte	names
	.byte	0x3
	.4byte	0x7a
	.4byte	0x7a
	.byte	0x4
	.4byte	0x3b
	.byte	0x27
	.byte	0
	.byte	0x1
	.byte	0x2
	.byte	0x5
	.4byte	.LASF4
	.byte	0x5
	.4byte	.LASF6
	.byte	0x3
	.byte	0xe
	.4byte	0x6a
	.byte	0x5
	.byte	0x3
	.4byte	counts
	.byte	0x8
	.4byte	.LASF7
	.byte	0x1
	.byte	0x4
	.byte	0xe
	.4byte	0x9e
	.byte	0x9
	.byte	0x4
	.byte	0x5
	.string	"int"
	.byte	0xa
	.4byte	0x9e
	.byte	0xb
	.4byte	.LASF10
	.byte	0x1
	.byte	0x5
	.byte	0x8
	.4byte	0xbc
	.byte	0x5
	.byte	0x3
	.4byte	half
	.byte	0x1
	.byte	0x8
	.byte	0x4
	.4byte	.LASF8
	.byte	0xc
	.4byte	.LASF11
	.byte	0x1
	.byte	0x13
	.byte	0x5
	.4byte	0x9e
	.4byte	.LFB1
	.4byte	.LFE1-.LFB1
	.byte	0x1
	.byte	0x9c
	.4byte	0x115
	.byte	0xd
	.string	"sum"
	.byte	0x1
	.byte	0x14
	.byte	0x10
	.4byte	0xa5
	.byte	0x2
	.byte	0x91
	.byte	0x6c
	.byte	0xe
	.4byte	.LBB2
	.4byte	.LBE2-.LBB2
	.byte	0xf
	.string	"n"
	.byte	0x1
	.byte	0x15
	.byte	0xc
	.4byte	0x9e
	.4byte	.LLST1
	.byte	0x10
	.4byte	.LVL6
	.4byte	0x115
	.byte	0x11
	.byte	0x1
	.byte	0x5a
	.byte	0x2
	.byte	0x78
	.byte	0
	.byte	0
	.byte	0
	.byte	0
	.byte	0x12
	.4byte	.LASF12
	.byte	0x1
	.byte	0x7
	.byte	0x23
	.4byte	0x9e
	.4byte	.LFB0
	.4byte	.LFE0-.LFB0
	.byte	0x1
	.byte	0x9c
	.byte	0x13
	.string	"n"
	.byte	0x1
	.byte	0x7
	.byte	0x2c
	.4byte	0x9e
	.4byte	.LLST0
	.byte	0
	.byte	0
	.section	.debug_abbrev,"",@progbits
.Ldebug_abbrev0:
	.byte	0x1
	.byte	0x24
	.byte	0
	.byte	0xb
	.byte	0xb
	.byte	0x3e
	.byte	0xb
	.byte	0x3
	.byte	0xe
	.byte	0
	.byte	0
	.byte	0x2
	.byte	0x26
	.byte	0
	.byte	0x49
	.byte	0x13
	.byte	0
	.byte	0
	.byte	0x3
	.byte	0x1
	.byte	0x1
	.byte	0x49
	.byte	0x13
	.byte	0x1
	.byte	0x13
	.byte	0
	.byte	0
	.byte	0x4
	.byte	0x21
	.byte	0
	.byte	0x49
	.byte	0x13
	.byte	0x2f
	.byte	0xb
	.byte	0
	.byte	0
	.byte	0x5
	.byte	0x34
	.byte	0
	.byte	0x3
	.byte	0xe
	.byte	0x3a
	.byte	0x21
	.byte	0x1
	.byte	0x3b
	.byte	0xb
	.byte	0x39
	.byte	0xb
	.byte	0x49
	.byte	0x13
	.byte	0x2
	.byte	0x18
	.byte	0
	.byte	0
	.byte	0x6
	.byte	0x11
	.byte	0x1
	.byte	0x25
	.byte	0xe
	.byte	0x13
	.byte	0xb
	.byte	0x3
	.byte	0x1f
	.byte	0x1b
	.byte	0x1f
	.byte	0x55
	.byte	0x17
	.byte	0x11
	.byte	0x1
	.byte	0x10
	.byte	0x17
	.byte	0
	.byte	0
	.byte	0x7
	.byte	0xf
	.byte	0
	.byte	0xb
	.byte	0xb
	.byte	0x49
	.byte	0x13
	.byte	0
	.byte	0
	.byte	0x8
	.byte	0x34
	.byte	0
	.byte	0x3
	.byte	0xe
	.byte	0x3a
	.byte	0xb
	.byte	0x3b
	.byte	0xb
	.byte	0x39
	.byte	0xb
	.byte	0x49
	.byte	0x13
	.byte	0x3f
	.byte	0x19
	.byte	0
	.byte	0
	.byte	0x9
	.byte	0x24
	.byte	0
	.byte	0xb
	.byte	0xb
	.byte	0x3e
	.byte	0xb
	.byte	0x3
	.byte	0x8
	.byte	0
	.byte	0
	.byte	0xa
	.byte	0x35
	.byte	0
	.byte	0x49
	.byte	0x13
	.byte	0
	.byte	0
	.byte	0xb
	.byte	0x34
	.byte	0
	.byte	0x3
	.byte	0xe
	.byte	0x3a
	.byte	0xb
	.byte	0x3b
	.byte	0xb
	.byte	0x39
	.byte	0xb
	.byte	0x49
	.byte	0x13
	.byte	0x3f
	.byte	0x19
	.byte	0x2
	.byte	0x18
	.byte	0
	.byte	0
	.byte	0xc
	.byte	0x2e
	.byte	0x1
	.byte	0x3f
	.byte	0x19
	.byte	0x3
	.byte	0xe
	.byte	0x3a
	.byte	0xb
	.byte	0x3b
	.byte	0xb
	.byte	0x39
	.byte	0xb
	.byte	0x27
	.byte	0x19
	.byte	0x49
	.byte	0x13
	.byte	0x11
	.byte	0x1
	.byte	0x12
	.byte	0x6
	.byte	0x40
	.byte	0x18
	.byte	0x7a
	.byte	0x19
	.byte	0x1
	.byte	0x13
	.byte	0
	.byte	0
	.byte	0xd
	.byte	0x34
	.byte	0
	.byte	0x3
	.byte	0x8
	.byte	0x3a
	.byte	0xb
	.byte	0x3b
	.byte	0xb
	.byte	0x39
	.byte	0xb
	.byte	0x49
	.byte	0x13
	.byte	0x2
	.byte	0x18
	.byte	0
	.byte	0
	.byte	0xe
	.byte	0xb
	.byte	0x1
	.byte	0x11
	.byte	0x1
	.byte	0x12
	.byte	0x6
	.byte	0
	.byte	0
	.byte	0xf
	.byte	0x34
	.byte	0
	.byte	0x3
	.byte	0x8
	.byte	0x3a
	.byte	0xb
	.byte	0x3b
	.byte	0xb
	.byte	0x39
	.byte	0xb
	.byte	0x49
	.byte	0x13
	.byte	0x2
	.byte	0x17
	.byte	0
	.byte	0
	.byte	0x10
	.byte	0x48
	.byte	0x1
	.byte	0x7d
	.byte	0x1
	.byte	0x7f
	.byte	0x13
	.byte	0
	.byte	0
	.byte	0x11
	.byte	0x49
	.byte	0
	.byte	0x2
	.byte	0x18
	.byte	0x7e
	.byte	0x18
	.byte	0
	.byte	0
	.byte	0x12
	.byte	0x2e
	.byte	0x1
	.byte	0x3
	.byte	0xe
	.byte	0x3a
	.byte	0xb
	.byte	0x3b
	.byte	0xb
	.byte	0x39
	.byte	0xb
	.byte	0x27
	.byte	0x19
	.byte	0x49
	.byte	0x13
	.byte	0x11
	.byte	0x1
	.byte	0x12
	.byte	0x6
	.byte	0x40
	.byte	0x18
	.byte	0x7a
	.byte	0x19
	.byte	0
	.byte	0
	.byte	0x13
	.byte	0x5
	.byte	0
	.byte	0x3
	.byte	0x8
	.byte	0x3a
	.byte	0xb
	.byte	0x3b
	.byte	0xb
	.byte	0x39
	.byte	0xb
	.byte	0x49
	.byte	0x13
	.byte	0x2
	.byte	0x17
	.byte	0
	.byte	0
	.byte	0
	.section	.debug_loclists,"",@progbits
	.4byte	.Ldebug_loc3-.Ldebug_loc2
.Ldebug_loc2:
	.2byte	0x5
	.byte	0x4
	.byte	0
	.4byte	0
.Ldebug_loc0:
.LLST1:
	.byte	0x7
	.4byte	.LVL4
	.4byte	.LVL5
	.byte	0x2
	.byte	0x30
	.byte	0x9f
	.byte	0x7
	.4byte	.LVL5
	.4byte	.LVL8
	.byte	0x1
	.byte	0x58
	.byte	0
.LLST0:
	.byte	0x7
	.4byte	.LVL0
	.4byte	.LVL1
	.byte	0x1
	.byte	0x5a
	.byte	0x7
	.4byte	.LVL1
	.4byte	.LVL2
	.byte	0x4
	.byte	0xa3
	.byte	0x1
	.byte	0x5a
	.byte	0x9f
	.byte	0x7
	.4byte	.LVL2
	.4byte	.LVL3
	.byte	0x1
	.byte	0x5a
	.byte	0x7
	.4byte	.LVL3
	.4byte	.LFE0
	.byte	0x4
	.byte	0xa3
	.byte	0x1
	.byte	0x5a
	.byte	0x9f
	.byte	0
.Ldebug_loc3:
	.section	.debug_aranges,"",@progbits
	.4byte	0x24
	.2byte	0x2
	.4byte	.Ldebug_info0
	.byte	0x4
	.byte	0
	.2byte	0
	.2byte	0
	.4byte	.Ltext0
	.4byte	.Letext0-.Ltext0
	.4byte	.LFB1
	.4byte	.LFE1-.LFB1
	.4byte	0
	.4byte	0
	.section	.debug_rnglists,"",@progbits
.Ldebug_ranges0:
	.4byte	.Ldebug_ranges3-.Ldebug_ranges2
.Ldebug_ranges2:
	.2byte	0x5
	.byte	0x4
	.byte	0
	.4byte	0
.LLRL2:
	.byte	0x6
	.4byte	.Ltext0
	.4byte	.Letext0
	.byte	0x6
	.4byte	.LFB1
	.4byte	.LFE1
	.byte	0
.Ldebug_ranges3:
	.section	.debug_line,"",@progbits
.Ldebug_line0:
	.section	.debug_str,"MS",@progbits,1
.LASF2:
	.string	"unsigned int"
.LASF12:
	.string	"pick"
.LASF6:
	.string	"counts"
.LASF9:
	.string	"GNU C17 12.2.0 -mabi=ilp32 -misa-spec=20191213 -march=rv32im -g -O2"
.LASF4:
	.string	"short int"
.LASF8:
	.string	"double"
.LASF7:
	.string	"calls"
.LASF11:
	.string	"main"
.LASF10:
	.string	"half"
.LASF5:
	.string	"names"
.LASF3:
	.string	"char"
	.section	.debug_line_str,"MS",@progbits,1
.LASF0:
	.string	"compiled.c"
.LASF1:
	.string	"."
	.ident	"GCC: (12.2.0-14+deb12u1+11+b2) 12.2.0"
