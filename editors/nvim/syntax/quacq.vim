if exists('b:current_syntax')
  finish
endif

syntax keyword quacqKeyword constraint include solve satisfy minimize maximize output let where
syntax keyword quacqConditional if then elseif else endif
syntax keyword quacqType var par array set of enum int bool float string opt ann any
syntax keyword quacqType predicate function test annotation
syntax keyword quacqWordOperator div mod not xor in subset superset union diff symdiff intersect
syntax keyword quacqBoolean true false
syntax keyword quacqTodo TODO FIXME contained

syntax match quacqFunction /\<\h\w*\ze(\|`\h\w*`\|\<comparisons\ze\s*[;|}]/
" These words are keywords only at the start of an item.
syntax match quacqKeyword /\v%(^|;)@1<=\s*\zs%(%(language|accept|reject)\ze\s*%(\{|\%|$)|learned>%(\s*\=)@!)/
syntax match quacqPlaceholder /?\h\w*/
syntax match quacqNumber /\v<%(0x\x+|0o\o+|0b[01]+|\d+)>/
syntax match quacqOperator "/\\\|\\/\|\.\.\|::\|!=\|[-+*<>=|≠≤≥]"
syntax match quacqQuotedName /'[^']*'/

syntax match quacqEscape /\\[^(]/ contained
syntax region quacqInterpolation matchgroup=quacqEscape start=/\\(/ end=/)/ contained oneline
      \ contains=@quacqExpression
syntax region quacqParentheses start=/(/ end=/)/ contained oneline contains=@quacqExpression
syntax region quacqString start=/"/ end=/"\|$/ contains=quacqEscape,quacqInterpolation
syntax cluster quacqExpression contains=quacqParentheses,quacqString,quacqNumber,quacqOperator,
      \quacqFunction,quacqConditional,quacqWordOperator,quacqBoolean

syntax match quacqComment /%.*/ contains=quacqTodo,@Spell
syntax region quacqComment start="/\*" end="\*/" contains=quacqTodo,@Spell
syntax sync minlines=200

highlight default link quacqKeyword Keyword
highlight default link quacqConditional Conditional
highlight default link quacqType Type
highlight default link quacqWordOperator Keyword
highlight default link quacqOperator Operator
highlight default link quacqBoolean Boolean
highlight default link quacqNumber Number
highlight default link quacqFunction Function
highlight default link quacqPlaceholder Special
highlight default link quacqString String
highlight default link quacqEscape SpecialChar
highlight default link quacqComment Comment
highlight default link quacqTodo Todo

let b:current_syntax = 'quacq'
