/*
 * A desk calculator with blocks.
 */
%{
#include <stdio.h>
static const char *braces = "%} {";  /* %% */
%}

%define api.token.prefix {TOK_}
%code requires { struct node { int kind; }; }
%union { double number; char *name; }

%token <number> NUMBER "number"
%token <name> NAME TEXT
%token PRINT IF ELSE
%token ASSIGN ":=" UNEQUAL
%type <number> sum

%nonassoc UNEQUAL
%left '+' '-'   /* the usual */
%left '*'
%precedence NEGATE
%expect 1

%%

// One statement after another.
program: %empty | program statement ;

statement
    : NAME[target] ":=" sum ';'         { set($target, $sum); }
    | PRINT TEXT ';'                    { puts("}"); putchar('}'); /* } */ }
    | IF '(' sum ')' statement          // the dangling else
    | IF '(' sum ')' statement ELSE statement
    | '{' { enter(); } program '}'      { leave(); }
    | error ';'

sum : sum '+' sum | sum '-' sum | sum '*' sum | sum UNEQUAL sum
    | '-' sum %prec NEGATE
    | NUMBER
    | NAME
    ;

%%
int main(void) { return yyparse(); }
