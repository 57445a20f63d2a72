# The same without a branch: t0 is all ones if a0 is negative.
        srai    t0, a0, 31
        xor     a0, a0, t0
        sub     a0, a0, t0
