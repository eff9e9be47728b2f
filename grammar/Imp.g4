// The .imp language. Every decision but the dangling `else` needs one token of lookahead, and chains of
// operators are flat. src/syntax/read_tree.cpp drives the generated code.
grammar Imp;

// The lexer reads these as names. src/syntax/words.cpp tells them by their neighbours, so that none is reserved.
tokens {
  FUNCTION,     // A function of the language or of the program, before its '('.
  TYPE,         // 'bool', 'int8' to 'int64' or 'uint8' to 'uint64', in a declaration.
  RESULT_TYPE,  // Any type or 'void', at the start of a function.
  RETURN        // 'return', at the start of a statement in a function.
}

program : statement* EOF ;

statement
  : block | ifElse | whileLoop | forLoop | choice | function
  | (constants | variables | assignment | tupleAssignment | call | havoc | pick | claim | jump | result | 'skip')? ';'
  ;

block : '{' statement* '}' ;
ifElse : 'if' '(' expression ')' statement ('else' statement)? ;
whileLoop : 'while' '(' expression ')' statement ;
forLoop : 'for' (countedHeader | '(' forStart ';' forTest ';' forStep ')') statement ;
countedHeader : name 'from' expression 'to' ('inf' | expression) ;
forStart : (variables | (assignment | tupleAssignment | call) (',' (assignment | tupleAssignment | call))*)? ;
forTest : expression? ;
forStep : ((assignment | tupleAssignment | call) (',' (assignment | tupleAssignment | call))*)? ;
choice : 'choose' block ('or' block)* ;

function : RESULT_TYPE subscript? FUNCTION '(' (parameter (',' parameter)*)? ')' block ;
parameter : ('real' | 'int' | 'double' | 'float' | TYPE) '&'? name extent* ;
extent : '[' expression? ']' ;
result : RETURN expression? ;

constants : 'const' declarator (',' declarator)* ;
variables : ('real' | 'int' | 'double' | 'float' | TYPE) declarator (',' declarator)* ;
declarator : name subscript* (('=' | ':=') expression)? ;
assignment
  : target (('=' | ':=' | '+=' | '-=' | '*=' | '/=' | '%=' | '<<=' | '>>=' | '&=' | '|=') expression | '++' | '--')
  | ('++' | '--') target
  ;
tupleAssignment : '(' target (',' target)* ')' ('=' | ':=') '(' expression (',' expression)* ')' ;
target : name subscript* ;
havoc : 'havoc' target (',' target)* ;
pick : 'pick' name 'in' (expression '..' expression | '{' expression (',' expression)* '}') ;
claim : ('assume' | 'assert') '(' expression ')' ;
jump : 'break' | 'continue' ;

// An expression may be a condition or a number; the type check tells them apart.
expression : condition ('?' expression ':' expression)? ;
condition : conjunction (('||' | 'or') conjunction)* ;
conjunction : negation (('&&' | 'and') negation)* ;
negation : ('!' | 'not') negation | '*' | comparison ;
comparison : bits (('<' | '<=' | '>' | '>=' | '==' | '!=' | TYPESET_COMPARISON) bits)* ;

// Shifts bind most tightly, then '&', then '|'. The type check groups them, since each rule costs time.
bits : sum (('<<' | '>>' | '&' | '|') sum)* ;
sum : product (('+' | '-') product)* ;
product : factor (('*' | '/' | '%') factor)* ;
factor : ('+' | '-') factor | (number | truth | name | call | list | group) subscript* ('^' factor)? ;
number : NUMBER ;
truth : 'true' | 'false' ;
name : NAME | 'from' | 'to' | 'in' ;
call : FUNCTION '(' (expression (',' expression)*)? ')' ;
list : '[' expression (',' expression)* ']' ;
group : '(' expression ')' ;
subscript : '[' expression ']' ;

// The lexer is shown an ASCII stand-in for each other character: '_' for a letter of any script, and U+0001
// for the signs U+2260, U+2264 and U+2265. Unicode classes here would cost 5 ms at each start.
NAME : [a-zA-Z_] [a-zA-Z_0-9]* ;
TYPESET_COMPARISON : '\u0001' ;

// `0x7F` is read as a number and a name, which src/syntax/words.cpp joins.
NUMBER : (DIGITS ('.' DIGITS?)? | '.' DIGITS) ([eE] [+\-]? DIGITS)? [fF]? ;
// Keeps `0..3` from being read as `0.` and `.3`. It is split into a NUMBER and '..'.
RANGE_START : DIGITS '..' ;
fragment DIGITS : [0-9]+ ;

SPACE : [ \t\n\f\u000B]+ -> skip ;
LINE_COMMENT : ('//' | '#') ~[\n]* -> skip ;
BLOCK_COMMENT : '/*' COMMENT_TEXT '*'+ '/' -> skip ;
UNCLOSED_COMMENT : '/*' COMMENT_TEXT ;
fragment COMMENT_TEXT : (~[*] | '*'+ ~[*/])* ;
STRAY : . ;
