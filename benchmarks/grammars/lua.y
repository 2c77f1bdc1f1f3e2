/* The twin of lua.mltg. */

%token T_SEMICOLON T_EQUAL T_COLON_COLON T_NAME T_BREAK T_GOTO T_DO T_END T_WHILE T_REPEAT T_UNTIL
%token T_IF T_ELSE T_FOR T_IN T_FUNCTION T_LOCAL T_RETURN T_THEN T_ELSEIF T_COMMA T_COLON T_DOT
%token T_NIL T_FALSE T_TRUE T_DOT_DOT_DOT T_NUMBER T_STRING T_OR T_AND T_LESS T_GREATER
%token T_LESS_EQUAL T_GREATER_EQUAL T_TILDE_EQUAL T_EQUAL_EQUAL T_BAR T_TILDE T_AMPERSAND
%token T_LESS_LESS T_GREATER_GREATER T_DOT_DOT T_PLUS T_MINUS T_STAR T_SLASH T_SLASH_SLASH
%token T_PERCENT T_CARET T_NOT T_HASH T_OPEN_PAREN T_CLOSE_PAREN T_OPEN_BRACKET T_CLOSE_BRACKET
%token T_OPEN_BRACE T_CLOSE_BRACE

%left T_OR
%left T_AND
%left T_LESS T_GREATER T_LESS_EQUAL T_GREATER_EQUAL T_TILDE_EQUAL T_EQUAL_EQUAL
%left T_BAR
%left T_TILDE
%left T_AMPERSAND
%left T_LESS_LESS T_GREATER_GREATER
%right T_DOT_DOT
%left T_PLUS T_MINUS
%left T_STAR T_SLASH T_SLASH_SLASH T_PERCENT
%right UNARY
%right T_CARET

/* Two conflicts remain, and are settled by default.
   A `(` after an expression or a call goes on with it. */

%start Input

%%

Input: Block { *count = $1; };
Block: Statements | Statements Return { $$ = $1 + $2; };
Statements: /* empty */ { $$ = 0; } | Statements Statement { $$ = $1 + $2; };
Prefix: Variable | Call | T_OPEN_PAREN Expression T_CLOSE_PAREN { $$ = $2; };
Statement
    : T_SEMICOLON { $$ = 0; }
    | Variables T_EQUAL Expressions { $$ = $1 + $3 + 1; }
    | Call
    | T_COLON_COLON T_NAME T_COLON_COLON { $$ = 1; }
    | T_BREAK { $$ = 1; }
    | T_GOTO T_NAME { $$ = 1; }
    | T_DO Block T_END { $$ = $2 + 1; }
    | T_WHILE Expression T_DO Block T_END { $$ = $2 + $4 + 1; }
    | T_REPEAT Block T_UNTIL Expression { $$ = $2 + $4 + 1; }
    | T_IF Branches T_END { $$ = $2 + 1; }
    | T_IF Branches T_ELSE Block T_END { $$ = $2 + $4 + 1; }
    | T_FOR T_NAME T_EQUAL Range T_DO Block T_END { $$ = $4 + $6 + 1; }
    | T_FOR Names T_IN Expressions T_DO Block T_END { $$ = $4 + $6 + 1; }
    | T_FUNCTION FunctionName Body { $$ = $3 + 1; }
    | T_LOCAL T_FUNCTION T_NAME Body { $$ = $4 + 1; }
    | T_LOCAL Names { $$ = 1; }
    | T_LOCAL Names T_EQUAL Expressions { $$ = $4 + 1; };
Return
    : T_RETURN { $$ = 1; }
    | T_RETURN T_SEMICOLON { $$ = 1; }
    | T_RETURN Expressions { $$ = $2 + 1; }
    | T_RETURN Expressions T_SEMICOLON { $$ = $2 + 1; };
Branches
    : Expression T_THEN Block { $$ = $1 + $3; }
    | Branches T_ELSEIF Expression T_THEN Block { $$ = $1 + $3 + $5; };
Range
    : Expression T_COMMA Expression { $$ = $1 + $3; }
    | Expression T_COMMA Expression T_COMMA Expression { $$ = $1 + $3 + $5; };
FunctionName: Path | Path T_COLON T_NAME;
Path: T_NAME | Path T_DOT T_NAME;
Names: T_NAME | Names T_COMMA T_NAME;
Variables: Variable | Variables T_COMMA Variable { $$ = $1 + $3; };
Expressions: Expression | Expressions T_COMMA Expression { $$ = $1 + $3; };
Expression
    : T_NIL { $$ = 1; }
    | T_FALSE { $$ = 1; }
    | T_TRUE { $$ = 1; }
    | T_DOT_DOT_DOT { $$ = 1; }
    | T_NUMBER { $$ = 1; }
    | T_STRING { $$ = 1; }
    | T_FUNCTION Body { $$ = $2 + 1; }
    | Table
    | Prefix
    | Expression T_OR Expression { $$ = $1 + $3 + 1; }
    | Expression T_AND Expression { $$ = $1 + $3 + 1; }
    | Expression T_LESS Expression { $$ = $1 + $3 + 1; }
    | Expression T_GREATER Expression { $$ = $1 + $3 + 1; }
    | Expression T_LESS_EQUAL Expression { $$ = $1 + $3 + 1; }
    | Expression T_GREATER_EQUAL Expression { $$ = $1 + $3 + 1; }
    | Expression T_TILDE_EQUAL Expression { $$ = $1 + $3 + 1; }
    | Expression T_EQUAL_EQUAL Expression { $$ = $1 + $3 + 1; }
    | Expression T_BAR Expression { $$ = $1 + $3 + 1; }
    | Expression T_TILDE Expression { $$ = $1 + $3 + 1; }
    | Expression T_AMPERSAND Expression { $$ = $1 + $3 + 1; }
    | Expression T_LESS_LESS Expression { $$ = $1 + $3 + 1; }
    | Expression T_GREATER_GREATER Expression { $$ = $1 + $3 + 1; }
    | Expression T_DOT_DOT Expression { $$ = $1 + $3 + 1; }
    | Expression T_PLUS Expression { $$ = $1 + $3 + 1; }
    | Expression T_MINUS Expression { $$ = $1 + $3 + 1; }
    | Expression T_STAR Expression { $$ = $1 + $3 + 1; }
    | Expression T_SLASH Expression { $$ = $1 + $3 + 1; }
    | Expression T_SLASH_SLASH Expression { $$ = $1 + $3 + 1; }
    | Expression T_PERCENT Expression { $$ = $1 + $3 + 1; }
    | Expression T_CARET Expression { $$ = $1 + $3 + 1; }
    | T_NOT Expression %prec UNARY { $$ = $2 + 1; }
    | T_HASH Expression %prec UNARY { $$ = $2 + 1; }
    | T_MINUS Expression %prec UNARY { $$ = $2 + 1; }
    | T_TILDE Expression %prec UNARY { $$ = $2 + 1; };
Variable
    : T_NAME { $$ = 1; }
    | Prefix T_OPEN_BRACKET Expression T_CLOSE_BRACKET { $$ = $1 + $3 + 1; }
    | Prefix T_DOT T_NAME { $$ = $1 + 1; };
Call
    : Prefix Arguments { $$ = $1 + $2 + 1; }
    | Prefix T_COLON T_NAME Arguments { $$ = $1 + $4 + 1; };
Arguments
    : T_OPEN_PAREN T_CLOSE_PAREN { $$ = 0; }
    | T_OPEN_PAREN Expressions T_CLOSE_PAREN { $$ = $2; }
    | Table
    | T_STRING { $$ = 1; };
Body: T_OPEN_PAREN Parameters T_CLOSE_PAREN Block T_END { $$ = $4; };
Parameters: /* empty */ | Names | Names T_COMMA T_DOT_DOT_DOT | T_DOT_DOT_DOT;
Table
    : T_OPEN_BRACE T_CLOSE_BRACE { $$ = 1; }
    | T_OPEN_BRACE Fields T_CLOSE_BRACE { $$ = $2 + 1; }
    | T_OPEN_BRACE Fields Separator T_CLOSE_BRACE { $$ = $2 + 1; };
Fields: Field | Fields Separator Field { $$ = $1 + $3; };
Separator: T_COMMA | T_SEMICOLON;
Field
    : T_OPEN_BRACKET Expression T_CLOSE_BRACKET T_EQUAL Expression { $$ = $2 + $5; }
    | T_NAME T_EQUAL Expression { $$ = $3; }
    | Expression;
