/* The tokens of lua.mltg. */

%{
static int level;
%}
%x LONG_STRING LONG_COMMENT

%%

[ \t\r\n\v\f]+ ;
"--["=*"["   { level = yyleng - 2; BEGIN(LONG_COMMENT); }
"--"("["=*)?|"--"([^[\r\n]|"["=*[^[=\r\n])[^\r\n]* ;
"["=*"["     { level = yyleng; BEGIN(LONG_STRING); }
<LONG_STRING,LONG_COMMENT>{
[^\]]+|"]"=* ;
"]"=*"]"     {
    int is_string = YY_START == LONG_STRING;
    if (yyleng != level) {
        yyless(yyleng - 1);
    } else {
        BEGIN(INITIAL);
        if (is_string) return T_STRING;
    }
}
}
";"          return T_SEMICOLON;
"="          return T_EQUAL;
"::"         return T_COLON_COLON;
"break"      return T_BREAK;
"goto"       return T_GOTO;
"do"         return T_DO;
"end"        return T_END;
"while"      return T_WHILE;
"repeat"     return T_REPEAT;
"until"      return T_UNTIL;
"if"         return T_IF;
"else"       return T_ELSE;
"for"        return T_FOR;
"in"         return T_IN;
"function"   return T_FUNCTION;
"local"      return T_LOCAL;
"return"     return T_RETURN;
"then"       return T_THEN;
"elseif"     return T_ELSEIF;
","          return T_COMMA;
":"          return T_COLON;
"."          return T_DOT;
"nil"        return T_NIL;
"false"      return T_FALSE;
"true"       return T_TRUE;
"..."        return T_DOT_DOT_DOT;
"or"         return T_OR;
"and"        return T_AND;
"<"          return T_LESS;
">"          return T_GREATER;
"<="         return T_LESS_EQUAL;
">="         return T_GREATER_EQUAL;
"~="         return T_TILDE_EQUAL;
"=="         return T_EQUAL_EQUAL;
"|"          return T_BAR;
"~"          return T_TILDE;
"&"          return T_AMPERSAND;
"<<"         return T_LESS_LESS;
">>"         return T_GREATER_GREATER;
".."         return T_DOT_DOT;
"+"          return T_PLUS;
"-"          return T_MINUS;
"*"          return T_STAR;
"/"          return T_SLASH;
"//"         return T_SLASH_SLASH;
"%"          return T_PERCENT;
"^"          return T_CARET;
"not"        return T_NOT;
"#"          return T_HASH;
"("          return T_OPEN_PAREN;
")"          return T_CLOSE_PAREN;
"["          return T_OPEN_BRACKET;
"]"          return T_CLOSE_BRACKET;
"{"          return T_OPEN_BRACE;
"}"          return T_CLOSE_BRACE;
[A-Za-z_][0-9A-Za-z_]* return T_NAME;
\"([^"\\\r\n]|\\z[ \t\r\n\v\f]*|\\\r\n|\\(.|\n))*\" return T_STRING;
'([^'\\\r\n]|\\z[ \t\r\n\v\f]*|\\\r\n|\\(.|\n))*' return T_STRING;
([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)? return T_NUMBER;
0[xX]([0-9a-fA-F]+\.?[0-9a-fA-F]*|\.[0-9a-fA-F]+)([pP][+-]?[0-9]+)? return T_NUMBER;
.            return YYUNDEF;
