//! Turns yacc and lex files into a description.
