/* The twin of json.mltg. */

%token T_STRING T_NUMBER

%start Value

%%

Value
    : "{" "}" | "{" Members "}" | "[" "]" | "[" Items "]"
    | T_STRING | T_NUMBER | "true" | "false" | "null";
Members: T_STRING ":" Value | Members "," T_STRING ":" Value;
Items: Value | Items "," Value;
