// Names for registers, and the steps that many instructions share.
#pragma once

#define PC   R15
#define SP   R14
#define TEMP R13

// The last word of an instruction.
#define DONE goto fetch

// Memory answers on MEMORY, and raises READY when it has.
#define READ(address)         MAR <- address; read, wait READY
#define WRITE(address, value) MAR <- address; MDR <- value; write, wait READY

// The word at PC goes to `target`, and PC moves past it.
#define NEXT_WORD(target)     READ(PC); PC <- PC + 1; target <- MEMORY

#define PUSH(value)           SP <- SP - 1; WRITE(SP, value)
#define POP(target)           READ(SP); SP <- SP + 1; target <- MEMORY

// A whole instruction: RD = RD `operator` RS.
#define BINARY(name, code, operator) \
    .opcode 2, code;                 \
    name: RD <- RD operator RS, flags, DONE

// A whole instruction: jump to the word that follows it, if `condition` holds.
#define BRANCH(name, code, condition) \
    .opcode 4, code;                  \
    name: if condition goto jump;     \
          PC <- PC + 1, DONE
