//! Functions as control-flow graphs.

use std::sync::Arc;

use crate::{Access, BlockId, Expr, FileId, FunctionId, Linkage, ObjectId, Position, SiteId, Table, TypeId};

/// A function that the program defines or refers to.
#[derive(Clone, Debug)]
pub struct Function {
    /// Its name in C. `__builtin_memcpy` and the like have their plain names; other built-ins keep the prefix.
    pub name: Arc<str>,
    /// A [`TypeKind::Function`](crate::TypeKind): that of the definition, or else of the fullest declaration.
    pub ty: TypeId,
    /// Who can name it.
    pub linkage: Linkage,
    /// The translation unit that defines it, or else the first that declares it.
    pub unit: FileId,
    /// Its name in the definition, or else in the first declaration.
    pub position: Position,
    /// Declared not to return.
    pub no_return: bool,
    /// Declared weak. Without a body its address may be null.
    pub weak: bool,
    /// Marked as an interrupt handler by an attribute or keyword.
    pub interrupt: bool,
    /// Marked `constructor`: it runs before the entry.
    pub constructor: bool,
    /// Marked `destructor`: it runs when the entry returns or `exit` is called.
    pub destructor: bool,
    /// `None` if the sources do not define it.
    pub body: Option<Body>,
}

/// The definition of a function.
#[derive(Clone, Debug)]
pub struct Body {
    /// In order.
    pub parameters: Vec<ObjectId>,
    /// The temporary that `return` stores to; `None` for `void`. `main` stores 0 before it runs off its end.
    pub result: Option<ObjectId>,
    /// Every other automatic object and temporary.
    pub locals: Vec<ObjectId>,
    /// Block 0 is the entry. Blocks that nothing jumps to are kept, so that their checks are listed.
    pub blocks: Table<BlockId, Block>,
    /// The closing brace.
    pub end: Position,
}

/// Instructions that run one after the other.
#[derive(Clone, Debug)]
pub struct Block {
    /// The instructions.
    pub instructions: Vec<Instruction>,
    /// Where control goes next.
    pub terminator: Terminator,
    /// The first statement in it; for the head of a loop, the loop.
    pub position: Position,
}

/// What a program does.
///
/// Temporaries are used only where a side effect needs one, since a test on a variable tells more than a test on its
/// copy. `a[i++] = x` is `t = i; i = i + 1; a[t] = x`, and `i++;` alone is `i = i + 1`. A place is evaluated again for
/// each access, so `a[i] += x` is `a[i] = a[i] + x`, unless its path reads something `volatile` or has a side effect.
#[derive(Clone, Debug)]
pub enum Instruction {
    /// Stores a scalar of the place's type.
    Assign {
        /// Where.
        target: Access,
        /// What.
        value: Expr,
    },
    /// Copies a struct, a union, or a string literal into an array. Both accesses have the same size.
    Copy {
        /// Where to.
        target: Access,
        /// Where from.
        source: Access,
    },
    /// Sets every byte of an automatic object to zero, ahead of the assignments of its initialiser list.
    Zero(ObjectId),
    /// Evaluates an expression for its checks alone. `(void)x;` on a plain variable is not evaluated.
    Evaluate(Expr),
    /// Calls a function.
    Call(Call),
    /// The declaration of an automatic object without an initialiser is reached: it becomes uninitialised.
    Enter(ObjectId),
    /// The declaration of a variable-length array is reached.
    EnterArray {
        /// The array.
        object: ObjectId,
        /// Its size in bytes, as a signed 64-bit integer, which must be positive.
        size: Expr,
        /// The declarator.
        site: SiteId,
    },
    /// Control leaves the block of these automatic objects, by its end, `break`, `continue` or `goto`.
    /// `return` needs none, and temporaries never do.
    Leave(Vec<ObjectId>),
    /// A failed `assert` is reached. `assert(c)` is a branch on `c` whose false side holds this and then stops.
    /// Calls of `__assert_fail`, `__assert_func` and their like become this too, as does `__builtin_unreachable`.
    AssertionFailed(SiteId),
    /// Inline assembly.
    Assembly(Box<Assembly>),
    /// `va_start`. `va_copy` is a copy, and `va_end` is one from a temporary that was never set.
    StartArguments {
        /// The first pointer-sized bytes of the `va_list`.
        list: Access,
    },
    /// `va_arg`.
    NextArgument {
        /// The first pointer-sized bytes of the `va_list`.
        list: Access,
        /// The temporary that receives the argument.
        result: ObjectId,
    },
    /// Something that has no model. It is an open check where it is reached, and may change every escaped object.
    Unsupported {
        /// What it is, as a noun phrase: "arithmetic on `__int128`".
        what: Arc<str>,
        /// Places that it writes, which get any value.
        outputs: Vec<Access>,
        /// Where.
        site: SiteId,
    },
}

/// A call.
#[derive(Clone, Debug)]
pub struct Call {
    /// The function.
    pub callee: Callee,
    /// The [`TypeKind::Function`](crate::TypeKind) through which it is called.
    pub ty: TypeId,
    /// Converted to the parameters of `ty`, or promoted where it has none.
    pub arguments: Vec<Operand>,
    /// The temporary that receives the result; `None` if the result is not used.
    pub result: Option<ObjectId>,
    /// The call.
    pub site: SiteId,
}

/// What is called.
#[derive(Clone, Debug)]
pub enum Callee {
    /// A function by name.
    Direct(FunctionId),
    /// A function pointer.
    Indirect(Expr),
}

/// An argument.
#[derive(Clone, Debug)]
pub enum Operand {
    /// A number or a pointer.
    Scalar(Expr),
    /// A struct, a union or an opaque value, passed by copy.
    Aggregate(Access),
}

/// A GNU `asm` statement. An operand that is read and written is both an input and an output.
#[derive(Clone, Debug)]
pub struct Assembly {
    /// The template.
    pub text: Arc<str>,
    /// These get any value.
    pub outputs: Vec<Access>,
    /// Each input, and whether it is a pointer to `const`. A memory operand is given by its address.
    pub inputs: Vec<(Expr, bool)>,
    /// The statement.
    pub site: SiteId,
}

/// The end of a block.
#[derive(Clone, Debug)]
pub enum Terminator {
    /// Goes on at another block.
    Jump(BlockId),
    /// Tests a scalar against zero. A loop's constant condition is a plain jump.
    Branch {
        /// Of any scalar type.
        condition: Expr,
        /// Where it is not zero.
        then: BlockId,
        /// Where it is zero.
        otherwise: BlockId,
    },
    /// `switch`, and computed `goto` over labels numbered from 1.
    Switch {
        /// A promoted integer.
        value: Expr,
        /// Disjoint, and in ascending order.
        cases: Vec<Case>,
        /// Where no case matches.
        default: BlockId,
    },
    /// Goes on at any of these blocks, as after `asm goto`.
    Choice(Vec<BlockId>),
    /// Returns to the caller.
    Return,
    /// Never goes on: after a failed assertion or a trap.
    Stop,
}

/// A `case` label or range.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    /// The first value.
    pub low: i128,
    /// The last value.
    pub high: i128,
    /// Where they lead.
    pub target: BlockId,
}
