//! Long chains of one operator. Taken as written, each step would rebuild all that came before it.

use syntax::{Expression, Operator, deeper};

use crate::build::Value;
use crate::elaborator::{Elaborator, Goal};
use crate::fault::{Result, recover};
use crate::narrowing::Test;
use crate::scope::Code;
use crate::types::Type;

/// A chain with no more operands than this is taken as written.
const SHORT: usize = 64;

impl Elaborator<'_> {
    /// `//` between some sets. It is associative, so a long chain is taken by halves.
    pub(crate) fn update_all(&mut self, sets: &[Value]) -> Result<Value> {
        self.update_grouped(sets, sets.len() > SHORT)
    }

    fn update_grouped(&mut self, sets: &[Value], by_halves: bool) -> Result<Value> {
        if let [only] = *sets {
            return Ok(only);
        }
        let (left, right) = sets.split_at(if by_halves { sets.len() / 2 } else { 1 });
        let left = self.update_grouped(left, by_halves)?;
        let right = deeper(|| self.update_grouped(right, by_halves))?;
        self.update(left, right)
    }

    /// A long chain of `++`, as `concatLists`.
    pub(crate) fn concatenation(&mut self, code: Code, goal: Goal) -> Result<Option<Value>> {
        let operands = self.scopes.operands(code, Operator::Concatenate);
        if operands.len() <= SHORT {
            return Ok(None);
        }
        let lists = self.lazy_list(operands.iter().copied())?;
        let lists = self.hold(lists);
        let result = recover(self.call_builtin("concatLists", &[lists], goal))?;
        // An operand that is no list is at fault itself.
        for &operand in operands.iter().filter(|_| result.is_err()) {
            let operand = self.scopes.delay(operand);
            self.as_list(operand)?;
        }
        result.map(Some)
    }

    /// A condition that ends in many of `|| x == "a"`, or of `&& x != "a"`. Gives what comes before
    /// them, if anything does, with `x` and the one test that they amount to.
    pub(crate) fn comparisons(
        &mut self,
        code: Code,
        joint: Operator,
    ) -> Result<Option<(Option<Code>, Code, Test)>> {
        let comparison = match joint {
            Operator::Or => Operator::Equal,
            Operator::And => Operator::NotEqual,
            _ => return Ok(None),
        };
        let (tree, mut rest, mut run) = (self.scopes.tree(code), Some(code), Vec::new());
        let mut subject = None;
        while let Some(whole) = rest {
            let (before, last) = match tree[whole.expression] {
                Expression::Binary { operator, left, right } if operator == joint => {
                    (Some(code.at(left)), right)
                }
                _ => (None, whole.expression),
            };
            if let Expression::Binary { operator, left, right } = tree[last]
                && let Expression::String(text) = &tree[right]
                && operator == comparison
                && self.scopes.is_alias(code.at(left))
                && let Some(place) = self.place(code.at(left))?
                && subject.get_or_insert_with(|| (place.clone(), code.at(left))).0 == place
            {
                run.push(self.types.string(text));
                rest = before;
            } else {
                break;
            }
        }
        let Some((_, subject)) = subject.filter(|_| run.len() > SHORT) else { return Ok(None) };
        // Of a value that may be anything, separate tests tell more.
        let Ok(value) = recover(self.elaborate(subject, None))? else { return Ok(None) };
        let is_plain = |&member: &Type| {
            self.types.shape(member).kind().is_some() && !self.types.summary(member).has_static
        };
        let is_known = self.types.members(&[value.type_]).iter().all(is_plain);
        Ok(is_known.then(|| (rest, subject, Test::one_of(run))))
    }
}
