// The .imp language. Every decision but the dangling `else` needs one token of lookahead, and chains of
// operators are flat. src/syntax/read_tree.cpp drives the generated code.
grammar Imp;

program : statement* EOF ;

statement
  : block | ifElse | whileLoop | forLoop | choice
  | (constants | variables | assignment | tupleAssignment | havoc | pick | claim | jump | 'skip')? ';'
  ;

block : '{' statement* '}' ;
ifElse : 'if' '(' condition ')' statement ('else' statement)? ;
whileLoop : 'while' '(' condition ')' statement ;
forLoop : 'for' (countedHeader | '(' forStart ';' forTest ';' forStep ')') statement ;
countedHeader : name 'from' sum 'to' ('inf' | sum) ;
forStart : (variables | (assignment | tupleAssignment) (',' (assignment | tupleAssignment))*)? ;
forTest : condition? ;
forStep : ((assignment | tupleAssignment) (',' (assignment | tupleAssignment))*)? ;
choice : 'choose' block ('or' block)* ;

constants : 'const' declarator (',' declarator)* ;
variables : ('real' | 'int' | 'double' | 'float') declarator (',' declarator)* ;
declarator : name subscript* (('=' | ':=') sum)? ;
assignment
  : target (('=' | ':=' | '+=' | '-=' | '*=' | '/=' | '%=') sum | '++' | '--')
  | ('++' | '--') target
  ;
tupleAssignment : '(' target (',' target)* ')' ('=' | ':=') '(' sum (',' sum)* ')' ;
target : name subscript* ;
havoc : 'havoc' target (',' target)* ;
pick : 'pick' name 'in' (sum '..' sum | '{' sum (',' sum)* '}') ;
claim : ('assume' | 'assert') '(' condition ')' ;
jump : 'break' | 'continue' ;

// A group may hold a condition or a number; the type check tells them apart.
condition : conjunction (('||' | 'or') conjunction)* ;
conjunction : negation (('&&' | 'and') negation)* ;
negation : ('!' | 'not') negation | 'true' | 'false' | '*' | comparison ;
comparison : sum (('<' | '<=' | '>' | '>=' | '==' | '!=' | TYPESET_COMPARISON) sum)* ;

sum : product (('+' | '-') product)* ;
product : factor (('*' | '/' | '%') factor)* ;
factor : ('+' | '-') factor | (number | name | call | list | group) subscript* ('^' factor)? ;
number : NUMBER ;
name : NAME | 'from' | 'to' | 'in' ;
call : FUNCTION '(' (sum (',' sum)*)? ')' ;
list : '[' sum (',' sum)* ']' ;
group : '(' condition ')' ;
subscript : '[' sum ']' ;

// Becomes a NAME unless '(' follows.
FUNCTION : 'rand' | 'randint' | 'abs' | 'min' | 'max' | 'clamp' | 'sqrt' | 'sin' | 'cos' | 'norm' ;

// The lexer is shown an ASCII stand-in for each other character: '_' for a letter of any script, and U+0001
// for the signs U+2260, U+2264 and U+2265. Unicode classes here would cost 5 ms at each start.
NAME : [a-zA-Z_] [a-zA-Z_0-9]* ;
TYPESET_COMPARISON : '\u0001' ;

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
