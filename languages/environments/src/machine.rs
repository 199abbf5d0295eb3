//! `⟨C; S; V; H⟩ ↦ ⟨C′; S′; V′; H′⟩`

use hoas::Attempt;

use crate::allowance::{Allowance, stuck};
use crate::compile::{Code, Instruction};
use crate::lookup::{Merges, Route};
use crate::{Expression, Node, Outside, Program};

/// The value of an accepted term.
pub fn run(
    program: &mut Program,
    allowance: &mut Allowance,
    term: Expression,
    outside: Outside<'_>,
) -> Attempt<Expression> {
    let (mut code, mut route) = (Code::default(), Route::new());
    // The paper's one stack holds both the values and the frames to return to.
    let (mut values, mut frames) = (Vec::<Expression>::new(), Vec::<(usize, Expression)>::new());
    let (mut environment, mut store) = (Expression::EMPTY, Vec::<Expression>::new());
    let (mut next, mut fuel) = (code.block(program, allowance, term)?.start, 1);
    loop {
        let stacks = size_of_val(&values[..]) + size_of_val(&frames[..]) + size_of_val(&store[..]);
        allowance
            .spend(std::mem::replace(&mut fuel, 1), program.bytes() + code.bytes() + stacks)?;
        let mut pop = || values.pop().ok_or_else(stuck);
        let instruction = code.instructions[next];
        next += 1;
        let value = match instruction {
            Instruction::Lit(value) | Instruction::Value(value) => value,
            Instruction::Unit => Expression::EMPTY,
            Instruction::Clos(domain, body) => {
                program.add(Node::Closure(environment, domain, body))
            }
            Instruction::App => {
                let (argument, function) = (pop()?, pop()?);
                match program.node(function) {
                    Node::Closure(own, _, body) => {
                        frames.push((next, environment));
                        environment = program.add(Node::Merge(own, argument));
                        next = code.block(program, allowance, body)?.start;
                        continue;
                    }
                    Node::Nix(type_, function) => outside(program, (type_, function), argument)?,
                    _ => return Err(stuck()),
                }
            }
            Instruction::Ret => {
                let Some(frame) = frames.pop() else { return pop() };
                (next, environment) = frame;
                continue;
            }
            Instruction::Query => environment,
            Instruction::Proj(index) => {
                let search = program.look_up(pop()?, index, &mut route);
                fuel += search.fuel;
                search.found.map_err(|_| stuck())?
            }
            Instruction::Box(body) => {
                frames.push((next, std::mem::replace(&mut environment, pop()?)));
                next = code.block(program, allowance, body)?.start;
                continue;
            }
            Instruction::Merge => {
                let (right, left) = (pop()?, pop()?);
                program.add(Node::Merge(left, right))
            }
            Instruction::Trans => {
                let left = pop()?;
                environment = program.add(Node::Merge(environment, left));
                left
            }
            Instruction::Del => {
                let Node::Merge(outer, _) = program.node(environment) else { return Err(stuck()) };
                environment = outer;
                continue;
            }
            Instruction::Rec(label) => program.add(Node::Label(label, pop()?)),
            Instruction::Sel(label) => {
                let search = program.select(pop()?, label, &mut route);
                fuel += search.fuel;
                search.found.map_err(|_| stuck())?
            }
            Instruction::Ref => {
                store.push(pop()?);
                program.add(Node::Location(store.len() as u64 - 1))
            }
            Instruction::Deref => *program.cell(&mut store, pop()?)?,
            Instruction::Assign => {
                let value = pop()?;
                *program.cell(&mut store, pop()?)? = value;
                Expression::EMPTY
            }
        };
        values.push(value);
    }
}
