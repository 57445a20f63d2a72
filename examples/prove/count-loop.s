# Counts the ones in a0, with a branch for each of its 32 bits.
        li      t0, 32
        li      t1, 0
next:   andi    t2, a0, 1
        beqz    t2, skip
        addi    t1, t1, 1
skip:   srli    a0, a0, 1
        addi    t0, t0, -1
        bnez    t0, next
        mv      a0, t1
