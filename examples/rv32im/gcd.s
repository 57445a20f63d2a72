# Euclid's algorithm. Running off the end halts, with 21 in a0.
        li a0, 1071
        li a1, 462
again:  remu t0, a0, a1
        mv a0, a1
        mv a1, t0
        bnez a1, again
