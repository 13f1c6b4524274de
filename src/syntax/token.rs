//! The words and signs of the language.

use logos::Logos;

use super::Span;
use super::ast::BinaryOp as Op;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// No other token is before it on its line.
    pub starts_line: bool,
}

impl Token {
    pub fn text(self, source: &str) -> &str {
        &source[self.span.range()]
    }
}

/// Keywords are lexed as `Name` and then looked up with [`keyword`].
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    #[regex("_?[A-Za-z][A-Za-z0-9_]*")]
    #[regex(r"'[^'\r\n]+'")]
    Name,
    #[regex("`[A-Za-z][A-Za-z0-9_]*`")]
    InfixName,
    #[regex(r"\?[A-Za-z][A-Za-z0-9_]*")]
    Placeholder,
    #[regex("[0-9]+|0[xX][0-9A-Fa-f]+|0o[0-7]+")]
    Integer,
    #[regex(r"[0-9]+\.[0-9]+([eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+")]
    Float,
    Bool(bool),
    #[token("\"")]
    PlainString,
    /// `"…\(`
    StringStart,
    /// `)…\(`
    StringMiddle,
    /// `)…"`
    StringEnd,
    UnclosedString,
    /// `int`, `bool` and the like.
    TypeName,
    #[regex(r"\$\$?[A-Za-z][A-Za-z0-9_]*")]
    TypeVariable,

    #[token("<->", |_| Op::Iff)]
    Equivalence(Op),
    #[token("->", |_| Op::Implies)]
    #[token("<-", |_| Op::ImpliedBy)]
    Implication(Op),
    #[token("\\/", |_| Op::Or)]
    Disjunction(Op),
    #[token("/\\", |_| Op::And)]
    Conjunction(Op),
    #[token("==", |_| Op::Eq)]
    #[token("!=", |_| Op::Ne)]
    #[token("<", |_| Op::Lt)]
    #[token("<=", |_| Op::Le)]
    #[token(">", |_| Op::Gt)]
    #[token(">=", |_| Op::Ge)]
    Comparison(Op),
    Inclusion(Op),
    SetOperator(Op),
    Intersection(Op),
    #[token("..<", |_| Op::RangeExcludingEnd)]
    #[token("<..", |_| Op::RangeExcludingStart)]
    #[token("<..<", |_| Op::RangeExcludingBoth)]
    HalfOpenRange(Op),
    #[token("+", |_| Op::Add)]
    #[token("-", |_| Op::Sub)]
    Sign(Op),
    #[token("*", |_| Op::Mul)]
    #[token("/", |_| Op::FloatDiv)]
    Product(Op),
    #[token("^", |_| Op::Pow)]
    Power(Op),
    #[token("++", |_| Op::Concat)]
    Concatenation(Op),
    #[token("=")]
    Equals,
    #[token("..")]
    Dots,
    In,
    Not,

    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[|")]
    OpenRows,
    #[token("|]")]
    CloseRows,
    #[token("|")]
    Bar,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("::")]
    DoubleColon,
    #[token(";")]
    Semicolon,
    #[token("_")]
    Underscore,

    Annotation,
    Array,
    Constraint,
    Else,
    ElseIf,
    EndIf,
    Enum,
    Function,
    If,
    Include,
    Let,
    List,
    Maximize,
    Minimize,
    Of,
    Output,
    Par,
    /// Also `test`.
    Predicate,
    Satisfy,
    Set,
    Solve,
    Then,
    Var,
    Where,

    /// A word or sign of MiniZinc that the subset lacks.
    #[regex(r"<>|~(\+|-|\*|/|=|!=|div)")]
    Unsupported,
    Invalid,

    // These depend on their place, and are set once the items are known.
    Language,
    Learned,
    /// `accept` (true) or `reject`.
    Example(bool),
    /// The `}` of a `language`, `accept` or `reject` item.
    BlockEnd,
    /// The `;` of an item.
    ItemEnd,
    /// Tells the grammar to read an expression. It is in no text.
    LoneExpression,
}

/// The kind of a word that is reserved everywhere.
pub fn keyword(word: &str) -> Option<TokenKind> {
    use TokenKind::*;
    Some(match word {
        "ann" | "any" | "bool" | "float" | "int" | "string" => TypeName,
        "annotation" => Annotation,
        "array" => Array,
        "case" | "default" | "infinity" | "opt" | "record" | "tuple" | "type" => Unsupported,
        "constraint" => Constraint,
        "diff" => SetOperator(Op::Diff),
        "div" => Product(Op::Div),
        "else" => Else,
        "elseif" => ElseIf,
        "endif" => EndIf,
        "enum" => Enum,
        "false" => Bool(false),
        "function" => Function,
        "if" => If,
        "in" => In,
        "include" => Include,
        "intersect" => Intersection(Op::Intersect),
        "let" => Let,
        "list" => List,
        "maximize" => Maximize,
        "minimize" => Minimize,
        "mod" => Product(Op::Mod),
        "not" => Not,
        "of" => Of,
        "output" => Output,
        "par" => Par,
        "predicate" | "test" => Predicate,
        "satisfy" => Satisfy,
        "set" => Set,
        "solve" => Solve,
        "subset" => Inclusion(Op::Subset),
        "superset" => Inclusion(Op::Superset),
        "symdiff" => SetOperator(Op::SymDiff),
        "then" => Then,
        "true" => Bool(true),
        "union" => SetOperator(Op::Union),
        "var" => Var,
        "where" => Where,
        "xor" => Disjunction(Op::Xor),
        _ => return None,
    })
}

/// The kind of a word that is reserved only at the start of an item.
pub fn item_keyword(word: &str) -> Option<TokenKind> {
    Some(match word {
        "language" => TokenKind::Language,
        "learned" => TokenKind::Learned,
        "accept" => TokenKind::Example(true),
        "reject" => TokenKind::Example(false),
        _ => return None,
    })
}

/// The usual spelling of an operator written as a mathematical sign.
pub fn plain_spelling(sign: &str) -> Option<&'static str> {
    Some(match sign {
        "≠" => "!=",
        "≤" => "<=",
        "≥" => ">=",
        "∧" => "/\\",
        "∨" => "\\/",
        "¬" => "not",
        "→" => "->",
        "←" => "<-",
        "↔" => "<->",
        "∈" => "in",
        "⊆" => "subset",
        "⊇" => "superset",
        "∪" => "union",
        "∩" => "intersect",
        _ => return None,
    })
}

impl TokenKind {
    /// The kind of a text that is exactly one token.
    pub fn of(text: &str) -> Option<Self> {
        let mut lexer = Self::lexer(text);
        let kind = lexer.next()?.ok().filter(|_| lexer.remainder().is_empty())?;
        Some(keyword(text).unwrap_or(kind))
    }

    pub fn binary_op(self) -> Option<Op> {
        use TokenKind::*;
        match self {
            Equivalence(op) | Implication(op) | Disjunction(op) | Conjunction(op) | Comparison(op) | Inclusion(op)
            | SetOperator(op) | Intersection(op) | HalfOpenRange(op) | Sign(op) | Product(op) | Power(op)
            | Concatenation(op) => Some(op),
            Equals => Some(Op::Eq),
            Dots => Some(Op::Range),
            In => Some(Op::In),
            _ => None,
        }
    }

    /// Whether it can stand between two operands.
    pub fn is_infix(self) -> bool {
        self.binary_op().is_some() || self == Self::InfixName
    }

    /// Whether it starts a bracketed part, counting `if` and `"…\(` as brackets.
    pub fn opens(self) -> bool {
        use TokenKind::*;
        matches!(self, OpenParen | OpenBracket | OpenBrace | OpenRows | If | StringStart)
    }

    /// The opening bracket that this one closes.
    pub fn opener(self) -> Option<Self> {
        use TokenKind::*;
        Some(match self {
            CloseParen => OpenParen,
            CloseBracket => OpenBracket,
            CloseBrace | BlockEnd => OpenBrace,
            CloseRows => OpenRows,
            EndIf => If,
            StringEnd => StringStart,
            _ => return None,
        })
    }

    pub fn closes(self) -> bool {
        self.opener().is_some()
    }

    fn is_operand(self) -> bool {
        use TokenKind::*;
        matches!(self, Name | Placeholder | Integer | Float | Bool(_) | PlainString | Underscore)
    }

    pub fn ends_operand(self) -> bool {
        self.is_operand() || self.closes() || self == Self::UnclosedString
    }

    /// Whether a `[` after it starts indices, not a list.
    pub fn takes_indices(self) -> bool {
        self == Self::Array || self.ends_operand() && self != Self::PlainString
    }

    /// Whether it starts an operand and, unlike `(` or `-`, can never follow one.
    pub fn only_starts_operand(self) -> bool {
        self.is_operand() || matches!(self, Self::Not | Self::If | Self::Let | Self::OpenBrace | Self::StringStart)
    }

    pub fn starts_type(self) -> bool {
        matches!(
            self,
            Self::TypeName | Self::TypeVariable | Self::Var | Self::Par | Self::Array | Self::List | Self::Set
        )
    }

    /// Whether it is the keyword of an item. A declaration and an assignment have none.
    pub fn starts_item(self) -> bool {
        use TokenKind::*;
        matches!(self, Annotation | Constraint | Enum | Function | Include | Output | Predicate | Solve)
            || matches!(self, Language | Learned | Example(_))
    }
}
