//! `⟦e⟧`: the machine's code.

use std::ops::Range;

use hoas::Attempt;
use rustc_hash::FxHashMap;

use crate::allowance::{Allowance, Recursive, stuck};
use crate::{Expression, Label, Node, Program, Type};

/// The instructions of figures 8 and 10, but for `Loc`, which no closed term needs. Nested code is
/// named by the expression that it is compiled from, which lets a closure be a value of the calculus.
#[derive(Clone, Copy)]
pub(crate) enum Instruction {
    Lit(Expression),
    Unit,
    Clos(Type, Expression),
    Ret,
    App,
    Query,
    Proj(u64),
    Box(Expression),
    Merge,
    Trans,
    Del,
    Rec(Label),
    Sel(Label),
    Ref,
    Deref,
    Assign,
    /// Pushes `⟦v⟧ᵥ` for a value that figure 8 has no code for: a closure, or one from Nix.
    Value(Expression),
}

/// The code so far.
#[derive(Default)]
pub(crate) struct Code {
    pub(crate) instructions: Vec<Instruction>,
    blocks: FxHashMap<Expression, Range<usize>>,
}

impl Code {
    /// Where `⟦body⟧, Ret` is. It is compiled when it is first needed.
    pub(crate) fn block(
        &mut self,
        program: &Program,
        allowance: &mut Allowance,
        body: Expression,
    ) -> Attempt<Range<usize>> {
        if let Some(block) = self.blocks.get(&body) {
            return Ok(block.clone());
        }
        let start = self.instructions.len();
        Compiler { program, allowance, code: self }.compile(body)?;
        self.instructions.push(Instruction::Ret);
        self.blocks.insert(body, start..self.instructions.len());
        Ok(start..self.instructions.len())
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.instructions[..]) + self.blocks.len() * 48
    }
}

struct Compiler<'a> {
    program: &'a Program,
    allowance: &'a mut Allowance,
    code: &'a mut Code,
}

impl Recursive for Compiler<'_> {
    fn allowance(&mut self) -> &mut Allowance {
        self.allowance
    }
}

impl Compiler<'_> {
    fn compile(&mut self, expression: Expression) -> Attempt<()> {
        use Instruction::*;
        // A shared expression is written out at each use, so the code may be far larger than the term.
        self.allowance.spend(1, self.program.bytes() + self.code.bytes())?;
        let last = match self.program.node(expression) {
            Node::Lit(_) => Lit(expression),
            Node::Empty => Unit,
            Node::Query => Query,
            Node::Lam(domain, body) => Clos(domain, body),
            Node::App(function, argument) => self.after(&[function, argument], App)?,
            Node::Merge(left, right) => {
                for (part, then) in [(left, Trans), (right, Del)] {
                    self.after(&[part], then)?;
                    self.code.instructions.push(then);
                }
                Merge
            }
            Node::Box(environment, body) => self.after(&[environment], Box(body))?,
            Node::Proj(whole, index) => self.after(&[whole], Proj(index))?,
            Node::Label(label, inner) => self.after(&[inner], Rec(label))?,
            Node::Select(whole, label) => self.after(&[whole], Sel(label))?,
            Node::New(initial) => self.after(&[initial], Ref)?,
            Node::Deref(reference) => self.after(&[reference], Deref)?,
            Node::Assign(reference, value) => self.after(&[reference, value], Assign)?,
            Node::Closure(..) | Node::Nix(..) => Value(expression),
            Node::Location(_) | Node::Broken => return Err(stuck()),
        };
        self.code.instructions.push(last);
        Ok(())
    }

    /// Compiles the parts that come before an instruction.
    fn after(&mut self, parts: &[Expression], instruction: Instruction) -> Attempt<Instruction> {
        for &part in parts {
            self.nest(|compiler| compiler.compile(part))?;
        }
        Ok(instruction)
    }
}
