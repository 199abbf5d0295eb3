//! Lookup by index and by label. A value has the shape of its type, so one search serves both.
//!
//! The paper's lookups walk the whole environment, which would make a long module quadratic. So
//! each merge also has a jump down its taller side, as in Myers' random-access stacks, and knows
//! the range of the labels that the jump passes over.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use crate::Label;

/// A lookup takes one step of fuel for so many moves.
const MOVES_PER_FUEL: u64 = 256;

/// What a lookup sees of a type or value.
#[derive(Clone, Copy)]
pub(crate) enum Entry<'table, Id> {
    Merge(&'table Joint<Id>),
    Labelled(Label, Id),
    Other,
}

/// `A & B`, or a merge of values.
pub(crate) struct Joint<Id> {
    pub(crate) left: Id,
    pub(crate) right: Id,
    pub(crate) jump: Id,
    height: u32,
    /// How many moves the jump stands for, and whether they all go left.
    length: u32,
    is_leftward: bool,
    labels: Range,
    passed: Range,
}

/// A way from a merge to a part of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Move {
    Left,
    Right,
    Jump,
}

/// The moves of a lookup, each with the merge that it starts from.
pub(crate) type Route<Id> = Vec<(Id, Move)>;

/// Why a lookup finds nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unfound {
    Absent,
    Ambiguous,
}

/// The outcome of a lookup.
pub(crate) struct Search<Id> {
    pub(crate) found: Result<Id, Unfound>,
    pub(crate) fuel: u64,
}

/// The lowest and highest of some labels. They are numbered as they are read, so those of one part
/// of a term lie close together.
#[derive(Clone, Copy)]
struct Range(u32, u32);

impl Range {
    fn of<Id>(entry: Entry<'_, Id>) -> Range {
        match entry {
            Entry::Merge(joint) => joint.labels,
            Entry::Labelled(Label(label), _) => Range(label, label),
            Entry::Other => Range(u32::MAX, 0),
        }
    }

    fn and(self, other: Range) -> Range {
        Range(self.0.min(other.0), self.1.max(other.1))
    }

    fn has(self, Label(label): Label) -> bool {
        self.0 <= label && label <= self.1
    }
}

/// A table of types or values.
pub(crate) trait Merges<Id: Copy + Eq + Hash> {
    fn entry(&self, id: Id) -> Entry<'_, Id>;

    /// What the table must keep for the merge of two of its entries.
    fn join(&self, left: Id, right: Id) -> Joint<Id> {
        let height =
            |id: Id| if let Entry::Merge(joint) = self.entry(id) { joint.height } else { 0 };
        let is_leftward = height(left) >= height(right);
        let (jump, other) = if is_leftward { (left, right) } else { (right, left) };
        let passed = Range::of(self.entry(other));
        let (labels, height) = (passed.and(Range::of(self.entry(jump))), height(jump) + 1);
        let mut joint = Joint { left, right, jump, height, length: 1, is_leftward, labels, passed };
        if let Entry::Merge(first) = self.entry(jump)
            && let Entry::Merge(second) = self.entry(first.jump)
            && first.length == second.length
        {
            (joint.jump, joint.length) = (second.jump, 1 + 2 * first.length);
            joint.is_leftward &= first.is_leftward && second.is_leftward;
            joint.passed = passed.and(first.passed).and(second.passed);
        }
        joint
    }

    /// `lookup(A, n)` and `lookupᵥ(v, n)`.
    fn look_up(&self, mut whole: Id, mut index: u64, route: &mut Route<Id>) -> Search<Id> {
        route.clear();
        let found = loop {
            let Entry::Merge(joint) = self.entry(whole) else { break Err(Unfound::Absent) };
            let length = u64::from(joint.length);
            if index == 0 {
                route.push((whole, Move::Right));
                break Ok(joint.right);
            } else if joint.is_leftward && 1 < length && length <= index {
                route.push((whole, Move::Jump));
                (whole, index) = (joint.jump, index - length);
            } else {
                route.push((whole, Move::Left));
                (whole, index) = (joint.left, index - 1);
            }
        };
        Search { found, fuel: route.len() as u64 / MOVES_PER_FUEL }
    }

    /// `l : A ∈ B` and `v.l ⇝ v′`. The search goes on past the label, to see that it is the only one.
    fn select(&self, whole: Id, wanted: Label, route: &mut Route<Id>) -> Search<Id> {
        let (mut pending, mut trail) = (vec![(whole, 0, None)], Route::new());
        let (mut found, mut moves) = (Err(Unfound::Absent), 0);
        // Parts may be shared, so a long search remembers where the label is not.
        let mut searched: FxHashSet<Id> = FxHashSet::default();
        while let Some((part, depth, last)) = pending.pop() {
            trail.truncate(depth);
            trail.extend(last);
            moves += 1;
            match self.entry(part) {
                // The side conditions of CTM-ANDL and CTM-ANDR
                Entry::Labelled(label, _) if label == wanted && found.is_ok() => {
                    found = Err(Unfound::Ambiguous);
                    break;
                }
                // CTM-RCD, SEL-REC
                Entry::Labelled(label, inner) if label == wanted => {
                    found = Ok(inner);
                    route.clone_from(&trail);
                    trail.iter().for_each(|(merge, _)| _ = searched.remove(merge));
                }
                // CTM-ANDL, CTM-ANDR, SEL-MRGL, SEL-MRGR
                Entry::Merge(joint)
                    if joint.labels.has(wanted)
                        && (moves < MOVES_PER_FUEL || searched.insert(part)) =>
                {
                    let mut go =
                        |to: Id, by: Move| pending.push((to, trail.len(), Some((part, by))));
                    if joint.length > 1 && !joint.passed.has(wanted) {
                        go(joint.jump, Move::Jump);
                    } else {
                        go(joint.left, Move::Left);
                        go(joint.right, Move::Right);
                    }
                }
                _ => {}
            }
        }
        Search { found, fuel: moves / MOVES_PER_FUEL }
    }

    /// The shorter moves that make up the jump of a merge.
    fn parts_of_jump(&self, merge: Id) -> Route<Id> {
        let Entry::Merge(joint) = self.entry(merge) else { return Route::new() };
        let is_below =
            |id: Id| matches!(self.entry(id), Entry::Merge(it) if it.height + 1 == joint.height);
        let short = |from: Id, joint: &Joint<Id>| match (joint.length, joint.is_leftward) {
            (1, true) => (from, Move::Left),
            (1, false) => (from, Move::Right),
            _ => (from, Move::Jump),
        };
        let (side, mut part) = if is_below(joint.left) {
            (Move::Left, joint.left)
        } else {
            (Move::Right, joint.right)
        };
        let mut route = vec![(merge, side)];
        while part != joint.jump
            && let Entry::Merge(next) = self.entry(part)
        {
            route.push(short(part, next));
            part = next.jump;
        }
        route
    }
}
