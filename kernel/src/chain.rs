//! Persistent stacks with constant-time push and logarithmic lookup (Myers, 1983), so that a
//! variable bound 100,000 binders out costs no more than a handful of steps.

use crate::terms::next_index;

/// The top of one stack in a [`Chains`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Link(pub(crate) u32);

impl Link {
    pub(crate) const EMPTY: Link = Link(0);
}

#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub(crate) item: u32,
    pub(crate) length: u32,
    pub(crate) below: Link,
    pub(crate) jump: Link,
}

/// Stacks of indices that share their lower parts.
pub(crate) struct Chains(pub(crate) Vec<Cell>);

impl Default for Chains {
    fn default() -> Self {
        Chains(vec![Cell { item: 0, length: 0, below: Link::EMPTY, jump: Link::EMPTY }])
    }
}

impl Chains {
    #[inline]
    fn cell(&self, link: Link) -> Cell {
        self.0[link.0 as usize]
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, below: Link, item: u32) -> Link {
        let top = self.cell(below);
        let middle = self.cell(top.jump);
        let doubles = top.length - middle.length == middle.length - self.cell(middle.jump).length;
        let jump = if doubles { middle.jump } else { below };
        let link = Link(next_index(&self.0));
        self.0.push(Cell { item, length: top.length + 1, below, jump });
        link
    }

    /// The stack without its top `count` items.
    #[inline]
    pub(crate) fn pop(&self, mut link: Link, count: u32) -> Option<Link> {
        let mut cell = self.cell(link);
        let length = cell.length.checked_sub(count)?;
        while cell.length > length {
            link = if self.cell(cell.jump).length >= length { cell.jump } else { cell.below };
            cell = self.cell(link);
        }
        Some(link)
    }

    /// The item `index` places below the top.
    #[inline(always)]
    pub(crate) fn get(&self, link: Link, index: u32) -> Option<u32> {
        // Most variables are this near, where a plain walk is quicker than looking for jumps.
        if index < 4 {
            let link = (0..index).fold(link, |link, _| self.cell(link).below);
            return (link != Link::EMPTY).then(|| self.cell(link).item);
        }
        self.pop(link, index).filter(|&link| link != Link::EMPTY).map(|link| self.cell(link).item)
    }

    pub(crate) fn clear(&mut self) {
        self.0.truncate(1);
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}
