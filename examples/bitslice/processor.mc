// The microprogram of a small 16-bit processor. An instruction is a byte of opcode, and the numbers
// of two registers, RD and RS. Some take a second word.
//
// With `-D NO_MULTIPLY`, the opcode of `multiply` is illegal.

#include "macros.mc"

// A stray jump stops the machine.
.unused halt, goto illegal;

reset:      PC <- 0;
            SP <- -1;
fetch:      if INTERRUPT call interrupt;
            NEXT_WORD(IR);
            decode;

interrupt:  acknowledge, PUSH(PC);
            PC <- 0x10, return;

.opcode *;
illegal:    DISPLAY <- not PC, halt, goto illegal;

.origin 0x20;

.opcode 0, *;
stop:       halt, goto stop;

.opcode 0, 1;
show:       DISPLAY <- RS, DONE;

// Moves

.opcode 1, 0;
move:       RD <- RS, DONE;

.opcode 1, 1;
immediate:  NEXT_WORD(RD), DONE;

.opcode 1, 2;
load:       READ(RS);
            RD <- MEMORY, DONE;

.opcode 1, 3;
store:      WRITE(RD, RS);
            DONE;

// Arithmetic

BINARY(add, 0, +);
BINARY(subtract, 1, -);
BINARY(mask, 2, and);
BINARY(merge, 3, or);
BINARY(toggle, 4, xor);

.opcode 2, 5;
double:     RD <- (RS) << 1, flags, DONE;

#ifndef NO_MULTIPLY
// Shift and add. The low half of the product gathers in Q, as the multiplier leaves it.
.opcode 3, 0;
multiply:   Q <- RD;
            TEMP <- 0, count 16;
next_bit:   if not Q0 goto shift;
            TEMP <- TEMP + RS;
shift:      TEMP.Q <- (TEMP) >> 1, repeat next_bit;
            RD <- Q, flags, DONE;
#endif

// Jumps

.opcode 4, 0;
jump:       READ(PC);
            PC <- MEMORY, DONE;

BRANCH(if_zero, 1, ZERO);
BRANCH(if_not_zero, 2, not ZERO);
BRANCH(if_negative, 3, NEGATIVE);

.opcode 5, 0;
enter:      TEMP <- PC + 1;
            PUSH(TEMP);
            goto jump;

.opcode 5, 1;
leave:      POP(PC), DONE;
