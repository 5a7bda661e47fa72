// R's expression syntax, as epi reads it.
//
// This grammar is the specification. The interpreter runs epi.syntax.Parser, which starts several times sooner than a
// generated parser; GrammarTest holds the two to the same language and the same grouping. Beyond the grammar, the parser
// refuses a chain of comparisons (a < b < c), a repeated formal argument, an unknown escape, a pipe into something that
// is no call, and a placeholder outside a pipe.
grammar Epi;

@lexer::members {
    private final java.util.Deque<Character> open = new java.util.ArrayDeque<>();

    private void enter(char bracket, int count) { for (int i = 0; i < count; i++) { open.push(bracket); } }

    private boolean inParentheses() { return !open.isEmpty() && open.peek() != '{'; }

    private boolean elseFollows() {
        int i = 1;
        while (Character.isWhitespace(_input.LA(i)) || _input.LA(i) == '#') {
            boolean comment = _input.LA(i++) == '#';
            while (comment && _input.LA(i) != '\n' && _input.LA(i) != EOF) { i++; }
        }
        return _input.LA(i) == 'e' && _input.LA(i + 1) == 'l' && _input.LA(i + 2) == 's' && _input.LA(i + 3) == 'e'
            && !Character.isLetterOrDigit(_input.LA(i + 4)) && _input.LA(i + 4) != '.' && _input.LA(i + 4) != '_';
    }

    private boolean closesRawString() {
        String text = getText();
        int dashes = 0;
        while (text.charAt(2 + dashes) == '-') { dashes++; }
        String closing = ")]}".charAt("([{".indexOf(text.charAt(2 + dashes))) + "-".repeat(dashes) + text.charAt(1);
        return text.indexOf(closing, 3 + dashes) == text.length() - closing.length();
    }
}

program    : NL* (command ((';' | NL) NL* command)* ';'? NL*)? EOF ;

command    : command '?' NL* assignment | assignment ;

// = assigns here, but names an argument inside a call.
assignment : expr ('=' NL* assignment)? ;

// From the tightest binding to the loosest. An operator carries an expression over a newline.
expr
    : expr ('::' | ':::' | '$' | '@') NL* (NAME | STRING)
    | expr '(' arguments ')'
    | expr '[[' arguments ']' ']'
    | expr '[' arguments ']'
    | <assoc = right> expr ('^' | '**') NL* expr
    | ('-' | '+') NL* expr
    | expr ':' NL* expr
    | expr (SPECIAL | '|>') NL* expr
    | expr ('*' | '/') NL* expr
    | expr ('+' | '-') NL* expr
    | expr ('==' | '!=' | '<' | '>' | '<=' | '>=') NL* expr
    | '!' NL* expr
    | expr ('&' | '&&') NL* expr
    | expr ('|' | '||') NL* expr
    | expr '~' NL* expr
    | '~' NL* expr
    | expr ('->' | '->>') NL* expr
    | <assoc = right> expr ('<-' | '<<-' | ':=') NL* expr
    | '?' NL* assignment
    | ('function' | '\\') NL* '(' (formal (',' formal)*)? ')' NL* assignment
    | 'if' NL* '(' expr ')' NL* assignment ('else' NL* assignment)?
    | 'for' NL* '(' NAME 'in' expr ')' NL* assignment
    | 'while' NL* '(' expr ')' NL* assignment
    | 'repeat' NL* assignment
    | '(' command ')'
    | '{' command? ((';' | NL) command?)* '}'
    | ('break' | 'next' | '_' | 'NULL' | CONSTANT | NUMBER | STRING | NAME)
    ;

arguments  : argument (',' argument)* ;
argument   : ((NAME | STRING | 'NULL') '=')? expr? ;
formal     : NAME ('=' expr)? ;

LPAREN     : '(' { enter('(', 1); } ;
LBRACKETS  : '[[' { enter('[', 2); } ;
LBRACKET   : '[' { enter('[', 1); } ;
LBRACE     : '{' { enter('{', 1); } ;
RPAREN     : ')' { open.poll(); } ;
RBRACKET   : ']' { open.poll(); } ;
RBRACE     : '}' { open.poll(); } ;

CONSTANT   : 'TRUE' | 'FALSE' | 'Inf' | 'NaN' | 'NA' ('_' ('integer' | 'real' | 'character' | 'complex') '_')? ;
NUMBER     : ((DIGIT+ ('.' DIGIT*)? | '.' DIGIT+) ([eE] [-+]? DIGIT+)? | '0' [xX] HEX+ ('.' HEX*)? ([pP] [-+]? DIGIT+)?) [Li]? ;
STRING     : '"' ('\\' . | ~["\\])* '"' | '\'' ('\\' . | ~['\\])* '\'' | [rR] ["'] '-'* [([{] ~[\u0000]* ["'] { closesRawString() }? ;
NAME       : [\p{L}.] [\p{L}\p{Nd}\p{Mn}._]* | '`' ('\\' . | ~[`\\])+ '`' ;
SPECIAL    : '%' ~[%\n]* '%' ;

// A newline ends a command, except inside ( ) or [ ], and before an else inside { }.
NL         : '\n' { if (inParentheses() || (!open.isEmpty() && elseFollows())) { skip(); } } ;
BLANK      : ([ \t\r\f]+ | '#' ~[\n]*) -> skip ;

fragment DIGIT : [0-9] ;
fragment HEX   : [0-9a-fA-F] ;
