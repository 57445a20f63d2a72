# Counts the ones in a0 by adding pairs, then nibbles, then bytes.
        li      t1, 0x55555555
        srli    t0, a0, 1
        and     t0, t0, t1
        sub     a0, a0, t0
        li      t1, 0x33333333
        srli    t0, a0, 2
        and     t0, t0, t1
        and     a0, a0, t1
        add     a0, a0, t0
        li      t1, 0x0f0f0f0f
        srli    t0, a0, 4
        add     a0, a0, t0
        and     a0, a0, t1
        srli    t0, a0, 8
        add     a0, a0, t0
        srli    t0, a0, 16
        add     a0, a0, t0
        andi    a0, a0, 63
