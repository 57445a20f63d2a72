# The absolute value of a0.
        bgez    a0, done
        neg     a0, a0
done:
