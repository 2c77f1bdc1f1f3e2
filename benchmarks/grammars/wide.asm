; The twin of wide.mltg, for customasm.

#bankdef control { #bits 40, #outp 0 }

#subruledef register {
    r0 => 0x0
    r1 => 0x1
    r2 => 0x2
    r3 => 0x3
    r4 => 0x4
    r5 => 0x5
    r6 => 0x6
    r7 => 0x7
}

#ruledef {
    add {t: register}, {s: register}, {n: u8} => 0`21 @ 1`3 @ t @ s @ n
    add {t: register}, {s: register}, {n: u8}, goto {to: u20} => to @ 1`1 @ 1`3 @ t @ s @ n
    sub {t: register}, {s: register}, {n: u8} => 0`21 @ 2`3 @ t @ s @ n
    sub {t: register}, {s: register}, {n: u8}, goto {to: u20} => to @ 1`1 @ 2`3 @ t @ s @ n
    and {t: register}, {s: register}, {n: u8} => 0`21 @ 3`3 @ t @ s @ n
    and {t: register}, {s: register}, {n: u8}, goto {to: u20} => to @ 1`1 @ 3`3 @ t @ s @ n
    or {t: register}, {s: register}, {n: u8} => 0`21 @ 4`3 @ t @ s @ n
    or {t: register}, {s: register}, {n: u8}, goto {to: u20} => to @ 1`1 @ 4`3 @ t @ s @ n
    xor {t: register}, {s: register}, {n: u8} => 0`21 @ 5`3 @ t @ s @ n
    xor {t: register}, {s: register}, {n: u8}, goto {to: u20} => to @ 1`1 @ 5`3 @ t @ s @ n
    load {t: register}, {s: register}, {n: u8} => 0`21 @ 6`3 @ t @ s @ n
    load {t: register}, {s: register}, {n: u8}, goto {to: u20} => to @ 1`1 @ 6`3 @ t @ s @ n
    store {t: register}, {s: register}, {n: u8} => 0`21 @ 7`3 @ t @ s @ n
    store {t: register}, {s: register}, {n: u8}, goto {to: u20} => to @ 1`1 @ 7`3 @ t @ s @ n
}
