%option noyywrap
%x COMMENT QUOTE
DIGIT   [0-9]
%%
"print"                 return TOK_PRINT;
if                      { return (TOK_IF); }
else                    {
                            return TOK_ELSE;
                        }
"!="                    |
"<>"                    return TOK_UNEQUAL;
":="                    return TOK_ASSIGN;
{DIGIT}+("."{DIGIT}+)?  { yylval.number = atof(yytext); return TOK_NUMBER; }
[[:alpha:]]+            { yylval.name = strdup(yytext); return TOK_NAME; }

"/*"                    BEGIN(COMMENT);
<COMMENT>{
    "*/"                BEGIN(INITIAL);
    .|\n                ;
}
\"                      { clear(); BEGIN QUOTE; }
<QUOTE>\\.              add(yytext[1]);
<QUOTE>\"               { BEGIN INITIAL; return TOK_TEXT; }
<QUOTE>.                add(yytext[0]);

"//".*                  /* a comment */
^"#line".*              ;
[ \t\n]+                ;
.                       return yytext[0];
%%
