//! Small changes to a term, most of which make it ill typed in one place only.

use fastrand::Rng;

use crate::harness::{Head, KEYWORDS, Tree};

/// `tree` with one subtree changed.
pub(crate) fn mutate(random: &mut Rng, tree: &Tree) -> Tree {
    let subtrees = tree.subtrees();
    // Most occurrences of `unit` are annotations, and changing those shows little.
    let mut positions = std::iter::repeat_with(|| random.usize(..subtrees.len())).take(3);
    let position = positions.find(|&position| subtrees[position].head != Head::Unit).unwrap_or(0);
    let (old, other) = (subtrees[position], subtrees[random.usize(..subtrees.len())]);
    let mut parts = old.parts.to_vec();
    let new = match (random.u8(..8), old.head) {
        // A copy becomes a shared term that is well typed in one place and perhaps not in another.
        (0 | 1, _) => other.clone(),
        (2, _) => old.shift(if random.bool() { 1 } else { -1 }, random.u32(..2)),
        (3, _) if !parts.is_empty() => parts.swap_remove(random.usize(..parts.len())),
        (4, head) if parts.len() > 1 => {
            let first = random.usize(..parts.len() - 1);
            parts.swap(first, first + 1);
            head.of(parts)
        }
        (_, head) => neighbour(random, head).of(parts),
    };
    if new == *old { mutate(random, tree) } else { replace(tree, &mut Some(position), &new) }
}

/// Another head that takes as many parts.
fn neighbour(random: &mut Rng, head: Head) -> Head {
    match head {
        Head::Var(index) => Head::Var(random.u32(..index + 3)),
        Head::Universe(level) => Head::Universe(random.u64(..level + 2)),
        Head::Succ(count) => Head::Succ(random.u64(..count + 2)),
        Head::Assume(number) => Head::Assume(number ^ 1),
        Head::Text(text) => Head::Text(if text == "a" { "b" } else { "a" }),
        Head::Int(integer) => Head::Int(integer ^ 1),
        Head::True if random.bool() => Head::False,
        Head::Inl if random.bool() => Head::Inr,
        Head::Pi if random.bool() => Head::Sigma,
        _ => {
            let alike = KEYWORDS.iter().filter(|row| row.2.len() == head.roles().len());
            random.choice(alike.collect::<Vec<_>>()).map_or(head, |row| row.1)
        }
    }
}

/// Counts `position` down through the subtrees, and puts `new` where it runs out.
fn replace(tree: &Tree, position: &mut Option<usize>, new: &Tree) -> Tree {
    let Some(left) = *position else { return tree.clone() };
    *position = left.checked_sub(1);
    match left {
        0 => new.clone(),
        _ => tree.head.of(tree.parts.iter().map(|part| replace(part, position, new))),
    }
}
