# A multiplicative hash of a0.
        li      t0, 0x9e3779b1
        mul     a0, a0, t0
