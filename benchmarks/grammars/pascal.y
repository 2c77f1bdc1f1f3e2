/* The twin of pascal.mltg. */

%token T_PROGRAM T_NAME T_SEMICOLON T_DOT T_OPEN_PAREN T_CLOSE_PAREN T_COMMA T_LABEL T_INTEGER
%token T_CONST T_EQUAL T_STRING T_REAL T_PLUS T_MINUS T_TYPE T_PACKED T_CARET T_DOT_DOT T_ARRAY
%token T_OPEN_BRACKET T_CLOSE_BRACKET T_OF T_RECORD T_END T_SET T_FILE T_COLON T_CASE T_VAR
%token T_PROCEDURE T_FUNCTION T_BEGIN T_COLON_EQUAL T_GOTO T_REPEAT T_UNTIL T_IF T_THEN T_ELSE
%token T_WHILE T_DO T_FOR T_WITH T_TO T_DOWNTO T_LESS_GREATER T_LESS T_GREATER T_LESS_EQUAL
%token T_GREATER_EQUAL T_IN T_OR T_STAR T_SLASH T_DIV T_MOD T_AND T_NIL T_NOT

%start Input

%%

Input: Program { *count = $1; };
Program
    : T_PROGRAM T_NAME T_SEMICOLON Block T_DOT { $$ = $4; }
    | T_PROGRAM T_NAME T_OPEN_PAREN Names T_CLOSE_PAREN T_SEMICOLON Block T_DOT { $$ = $7; };
Names: T_NAME | Names T_COMMA T_NAME;
Block: Declarations Routines Compound { $$ = $1 + $2 + $3; };
Declarations: LabelPart ConstantPart TypePart VariablePart { $$ = $2 + $3 + $4; };
LabelPart: /* empty */ | T_LABEL Labels T_SEMICOLON;
Labels: T_INTEGER | Labels T_COMMA T_INTEGER;
ConstantPart: /* empty */ { $$ = 0; } | T_CONST ConstantDefinitions { $$ = $2; };
ConstantDefinitions
    : T_NAME T_EQUAL Constant T_SEMICOLON { $$ = 1; }
    | ConstantDefinitions T_NAME T_EQUAL Constant T_SEMICOLON { $$ = $1 + 1; };
Constant: Unsigned | Sign Unsigned | T_STRING;
Constants: Constant | Constants T_COMMA Constant;
Unsigned: T_INTEGER | T_REAL | T_NAME;
Sign: T_PLUS | T_MINUS;
TypePart: /* empty */ { $$ = 0; } | T_TYPE TypeDefinitions { $$ = $2; };
TypeDefinitions
    : T_NAME T_EQUAL Type T_SEMICOLON { $$ = 1; }
    | TypeDefinitions T_NAME T_EQUAL Type T_SEMICOLON { $$ = $1 + 1; };
Type: Ordinal | Structured | T_PACKED Structured | T_CARET T_NAME;
Ordinal: T_NAME | T_OPEN_PAREN Names T_CLOSE_PAREN | Constant T_DOT_DOT Constant;
Ordinals: Ordinal | Ordinals T_COMMA Ordinal;
Structured
    : T_ARRAY T_OPEN_BRACKET Ordinals T_CLOSE_BRACKET T_OF Type
    | T_RECORD FieldList T_END
    | T_SET T_OF Ordinal
    | T_FILE T_OF Type;
FieldList
    : /* empty */
    | Sections
    | Sections T_SEMICOLON
    | Sections T_SEMICOLON VariantPart
    | VariantPart;
Sections: Names T_COLON Type | Sections T_SEMICOLON Names T_COLON Type;
VariantPart: T_CASE Selector T_OF Variants | T_CASE Selector T_OF Variants T_SEMICOLON;
Selector: T_NAME | T_NAME T_COLON T_NAME;
Variants: Variant | Variants T_SEMICOLON Variant;
Variant: Constants T_COLON T_OPEN_PAREN FieldList T_CLOSE_PAREN;
VariablePart: /* empty */ { $$ = 0; } | T_VAR VariableDeclarations { $$ = $2; };
VariableDeclarations
    : Names T_COLON Type T_SEMICOLON { $$ = 1; }
    | VariableDeclarations Names T_COLON Type T_SEMICOLON { $$ = $1 + 1; };
Routines
    : /* empty */ { $$ = 0; }
    | Routines Heading T_SEMICOLON Block T_SEMICOLON { $$ = $1 + $4 + 1; }
    | Routines Heading T_SEMICOLON T_NAME T_SEMICOLON { $$ = $1 + 1; };
Heading: T_PROCEDURE T_NAME Formals | T_FUNCTION T_NAME Formals T_COLON T_NAME | T_FUNCTION T_NAME;
Formals: /* empty */ | T_OPEN_PAREN FormalList T_CLOSE_PAREN;
FormalList: Formal | FormalList T_SEMICOLON Formal;
Formal: Names T_COLON T_NAME | T_VAR Names T_COLON T_NAME | Heading;
Compound: T_BEGIN Statements T_END { $$ = $2; };
Statements: Statement | Statements T_SEMICOLON Statement { $$ = $1 + $3; };
Statement: Closed | Open;
Closed
    : /* empty */ { $$ = 0; }
    | T_INTEGER T_COLON Closed { $$ = $3; }
    | Variable T_COLON_EQUAL Expression { $$ = $1 + $3 + 1; }
    | T_NAME { $$ = 1; }
    | T_NAME T_OPEN_PAREN Actuals T_CLOSE_PAREN { $$ = $3 + 1; }
    | T_GOTO T_INTEGER { $$ = 1; }
    | Compound
    | T_REPEAT Statements T_UNTIL Expression { $$ = $2 + $4 + 1; }
    | T_CASE Expression T_OF Cases T_END { $$ = $2 + $4 + 1; }
    | T_CASE Expression T_OF Cases T_SEMICOLON T_END { $$ = $2 + $4 + 1; }
    | T_IF Expression T_THEN Closed T_ELSE Closed { $$ = $2 + $4 + $6 + 1; }
    | Head Closed { $$ = $1 + $2 + 1; };
Open
    : T_INTEGER T_COLON Open { $$ = $3; }
    | T_IF Expression T_THEN Statement { $$ = $2 + $4 + 1; }
    | T_IF Expression T_THEN Closed T_ELSE Open { $$ = $2 + $4 + $6 + 1; }
    | Head Open { $$ = $1 + $2 + 1; };
Head
    : T_WHILE Expression T_DO { $$ = $2; }
    | T_FOR T_NAME T_COLON_EQUAL Expression Direction Expression T_DO { $$ = $4 + $6; }
    | T_WITH Variables T_DO { $$ = $2; };
Direction: T_TO | T_DOWNTO;
Cases
    : Constants T_COLON Statement { $$ = $3; }
    | Cases T_SEMICOLON Constants T_COLON Statement { $$ = $1 + $5; };
Variables: Variable | Variables T_COMMA Variable { $$ = $1 + $3; };
Variable
    : T_NAME { $$ = 1; }
    | Variable T_OPEN_BRACKET Expressions T_CLOSE_BRACKET { $$ = $1 + $3 + 1; }
    | Variable T_DOT T_NAME { $$ = $1 + 1; }
    | Variable T_CARET { $$ = $1 + 1; };
Actuals: Actual | Actuals T_COMMA Actual { $$ = $1 + $3; };
Actual
    : Expression
    | Expression T_COLON Expression { $$ = $1 + $3; }
    | Expression T_COLON Expression T_COLON Expression { $$ = $1 + $3 + $5; };
Expressions: Expression | Expressions T_COMMA Expression { $$ = $1 + $3; };
Expression: Simple | Simple Relation Simple { $$ = $1 + $3 + 1; };
Relation: T_EQUAL | T_LESS_GREATER | T_LESS | T_GREATER | T_LESS_EQUAL | T_GREATER_EQUAL | T_IN;
Simple: Term | Sign Term { $$ = $2 + 1; } | Simple Adding Term { $$ = $1 + $3 + 1; };
Adding: T_PLUS | T_MINUS | T_OR;
Term: Factor | Term Multiplying Factor { $$ = $1 + $3 + 1; };
Multiplying: T_STAR | T_SLASH | T_DIV | T_MOD | T_AND;
Factor
    : Variable
    | T_INTEGER { $$ = 1; }
    | T_REAL { $$ = 1; }
    | T_STRING { $$ = 1; }
    | T_NIL { $$ = 1; }
    | T_NAME T_OPEN_PAREN Actuals T_CLOSE_PAREN { $$ = $3 + 1; }
    | T_OPEN_BRACKET T_CLOSE_BRACKET { $$ = 1; }
    | T_OPEN_BRACKET Members T_CLOSE_BRACKET { $$ = $2 + 1; }
    | T_OPEN_PAREN Expression T_CLOSE_PAREN { $$ = $2; }
    | T_NOT Factor { $$ = $2 + 1; };
Members: Member | Members T_COMMA Member { $$ = $1 + $3; };
Member: Expression | Expression T_DOT_DOT Expression { $$ = $1 + $3; };
