//! The syntax tree. It is at most [`MAX_HEIGHT`](super::MAX_HEIGHT) expressions high.

use super::Span;

#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub items: Vec<Item>,
    /// `% …` without its line end, and `/* … */`, in order.
    pub comments: Vec<Span>,
}

#[derive(Clone, Debug)]
pub struct Item {
    /// From the first word up to and including the `;`, where there is one.
    pub span: Span,
    pub kind: ItemKind,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    /// The path is unescaped. Its span covers the quotes.
    Include(Name),
    Declaration(Declaration),
    Enum(EnumDeclaration),
    Assignment(Assignment),
    Constraint(Expr),
    Learned(Expr),
    Solve(Solve),
    Output(Expr),
    Function(Function),
    /// `annotation name(…);`
    Annotation(Name),
    Language(Language),
    Example(ExampleBlock),
    /// An error was reported for it. It seems to declare or assign these names, so their uses need no second error.
    Error(Vec<Name>),
}

/// The text lacks the quotes of `'a name'` and the `?` of a placeholder. The span covers them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub span: Span,
    pub ty: Type,
    pub name: Name,
    pub annotations: Vec<Expr>,
    pub value: Option<Expr>,
}

/// `array[indices] of var set of base`, with every part but the base optional.
#[derive(Clone, Debug)]
pub struct Type {
    pub span: Span,
    /// Empty unless it is an array. `list of` has one, `Int`.
    pub indices: Vec<BaseType>,
    pub is_var: bool,
    pub is_set: bool,
    pub base: BaseType,
}

#[derive(Clone, Debug)]
pub enum BaseType {
    Int,
    Bool,
    Float,
    String,
    Ann,
    /// `any`, `$T` or `$$E`: whatever the value has.
    Any,
    /// A range, a set, or the name of a set or an enum.
    Domain(Expr),
}

#[derive(Clone, Debug)]
pub struct EnumDeclaration {
    pub name: Name,
    /// As in a later assignment: normally a `Set` of `Name`s.
    pub value: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Assignment {
    pub name: Name,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub struct Solve {
    pub annotations: Vec<Expr>,
    pub goal: Goal,
}

#[derive(Clone, Debug)]
pub enum Goal {
    Satisfy,
    Minimize(Expr),
    Maximize(Expr),
}

#[derive(Clone, Debug)]
pub struct Function {
    /// `None` for a `predicate` or a `test`.
    pub result: Option<Type>,
    pub name: Name,
    /// They have no values.
    pub parameters: Vec<Declaration>,
    pub annotations: Vec<Expr>,
    pub body: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Language {
    pub keyword: Span,
    /// From `{` to `}`, both included.
    pub braces: Span,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// Without the `;`.
    pub span: Span,
    /// `comparisons` is the `Name` of that text. An entry with a syntax error is `Error`.
    pub body: Expr,
    /// What follows `|`.
    pub generators: Vec<Generator>,
}

/// An `accept` or `reject` item.
#[derive(Clone, Debug)]
pub struct ExampleBlock {
    pub accepted: bool,
    pub values: Vec<ExampleValue>,
}

/// `target = value`.
#[derive(Clone, Debug)]
pub struct ExampleValue {
    pub target: Expr,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// Never negative: `-1` is a `Unary`.
    Int(i64),
    Float(f64),
    Bool(bool),
    String(Vec<StringPart>),
    Name(Name),
    Placeholder(Name),
    /// `_`
    Anonymous,
    Paren(Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// `..`, `a..` or `..<b`, as in a slice. With both ends it is a `Binary`.
    OpenRange(BinaryOp, Option<Box<Expr>>, Option<Box<Expr>>),
    /// Also ``a `f` b``.
    Call(Name, Vec<Expr>),
    /// `forall(i in S)(body)`
    GeneratorCall(Name, Box<Comprehension>),
    Index(Box<Expr>, Vec<Expr>),
    Array(Vec<Expr>),
    /// `[| 1, 2 | 3, 4 |]`. The rows may differ in length.
    Array2d(Vec<Vec<Expr>>),
    /// An `Array` or `Array2d` with the indices that it gives for each dimension: none, the first, or all.
    Keyed(Box<Expr>, Vec<Vec<Expr>>),
    Set(Vec<Expr>),
    ArrayComprehension(Box<Comprehension>),
    SetComprehension(Box<Comprehension>),
    /// The conditions and results of `if` and each `elseif`, then the `else`.
    If(Vec<(Expr, Expr)>, Option<Box<Expr>>),
    Let(Vec<LetItem>, Box<Expr>),
    /// `e :: a :: b`. Annotations may hold anything, unknown names included.
    Annotated(Box<Expr>, Vec<Expr>),
    /// Reported by the parser.
    Error,
}

#[derive(Clone, Debug)]
pub enum StringPart {
    /// Unescaped.
    Text(String),
    /// `\(…)`
    Expr(Expr),
}

#[derive(Clone, Debug)]
pub struct Comprehension {
    pub body: Expr,
    pub generators: Vec<Generator>,
}

/// `i, j in source where condition`, or `i = source where condition`.
#[derive(Clone, Debug)]
pub struct Generator {
    pub binders: Vec<Binder>,
    /// Written with `=`: the one binder names the source itself, not its elements.
    pub is_assignment: bool,
    pub source: Expr,
    pub condition: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Binder {
    /// `_` has that text.
    pub name: Name,
    pub is_placeholder: bool,
}

#[derive(Clone, Debug)]
pub enum LetItem {
    Declaration(Box<Declaration>),
    Constraint(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Not,
    Minus,
    Plus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    /// `<->`
    Iff,
    /// `->`
    Implies,
    /// `<-`
    ImpliedBy,
    Or,
    Xor,
    And,
    /// `=` or `==`
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    In,
    Subset,
    Superset,
    Union,
    Diff,
    SymDiff,
    Intersect,
    /// `..`
    Range,
    /// `..<`
    RangeExcludingEnd,
    /// `<..`
    RangeExcludingStart,
    /// `<..<`
    RangeExcludingBoth,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    /// `/`
    FloatDiv,
    /// `^`
    Pow,
    /// `++`
    Concat,
}
