/* Joins Bison's parser and flex's scanner, so that the compiler sees both. */

#include <stddef.h>

static inline int next_token(void);
#define yylex(value) next_token()
#define yyerror(count, message)
#include "parser.c"
#undef yylex

#define YY_DECL static inline int next_token(void)
#include "scanner.c"

/* `text` ends in two zero bytes, and is scanned where it lies. Gives -1 after an error. */
long COUNT(char *text, size_t size) {
    unsigned count;
    YY_BUFFER_STATE buffer = yy_scan_buffer(text, size);
    int failed = yyparse(&count);
    yy_delete_buffer(buffer);
    return failed ? -1 : (long)count;
}
