// The instructions of the breadboard computer, one line a clock step.
// An instruction is a byte: four bits of opcode, and four of an address or a number.

fetch:
    CO MI
    RO II CE

NOP = 0:

LDA = 1:            // A = memory[n]
    IO MI
    RO AI

ADD = 2:            // A = A + memory[n]
    IO MI
    RO BI
    EO AI FI

SUB = 3:            // A = A - memory[n]
    IO MI
    RO BI
    EO AI FI SU

STA = 4:            // memory[n] = A
    IO MI
    AO RI

LDI = 5:            // A = n
    IO AI

JMP = 6:
    IO J

JC = 7:
    if carry: IO J

JZ = 8:
    if zero: IO J

CMP = 9:            // the flags of A - memory[n]
    IO MI
    RO BI
    SU FI

JGT = 10:           // after CMP: jump if A was greater
    if carry and no zero: IO J

SKZ = 11:           // skip an instruction if zero, and else jump
    if zero: CE else: IO J

OUT = 14:           // show A
    AO OI

HALT = 15:
    HLT
