// Multiplies 6 by 7, and leaves the product in C.
start:  A <- 6
        B <- 7
        C <- 0
again:  C <- C + A
        B <- B - 1, if zero goto done
        goto again
done:   show, stop
