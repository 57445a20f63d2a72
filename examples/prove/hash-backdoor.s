# The same, but for the one input whose hash is 0x1badcafe.
        li      t0, 0x9e3779b1
        mul     a0, a0, t0
        li      t1, 0x1badcafe
        bne     a0, t1, done
        li      a0, 0
done:
