/* The start of each grammar for bison. Precedence has to settle every conflict. */
%expect 0
%define api.value.type {char *}
%code top {
#define _GNU_SOURCE
#include <stdio.h>
static char line[4096], *next;
int yyparse(void);
static int yylex(void) { return *next ? *next++ : 0; }
static void yyerror(const char *message) {}
int main(void) {
    while ((next = fgets(line, sizeof line, stdin))) {
        yyparse();
        putchar('\n');
    }
}
}
