//! Types, which are also contexts. Equal types are one entry, so comparing them costs nothing.

use std::fmt::Write;

use host::wording;
use rustc_hash::FxHashMap;

use crate::lookup::{Entry, Joint, Merges};

/// The most characters, and the most layers, of a type that a message shows.
const SHOWN_LENGTH: usize = 200;
const SHOWN_DEPTH: u32 = 12;

/// A type, as its place in [`Types`]. Its parts come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(pub(crate) u32);

impl Type {
    /// `Int`
    pub const INT: Type = Type(0);
    /// `ε`
    pub const UNIT: Type = Type(1);
    pub(crate) const UNKNOWN: Type = Type(2);
}

/// A label, as its place in [`Types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub(crate) u32);

/// One layer of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Former {
    /// `Int`
    Int,
    /// `ε`
    Unit,
    /// `A & B`
    Both(Type, Type),
    /// `A → B`
    Arrow(Type, Type),
    /// `{l : A}`
    Field(Label, Type),
    /// `Ref A`
    Ref(Type),
    /// A type of Nix data, by its number. Its values can only be passed on.
    Data(u32),
    /// The type of what has been refused. It fits everywhere, so that one mistake is one error.
    Unknown,
}

/// What a type holds, from the least troublesome to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Contents {
    /// Only data, which can go to Nix and come from it.
    Plain,
    /// Functions of data, which can come from Nix.
    Functions,
    /// References or functions of functions, which only the calculus has.
    Inward,
    Unknown,
}

struct Row {
    former: Former,
    contents: Contents,
    has_gap: bool,
    is_record: bool,
    joint: Option<Joint<Type>>,
}

/// The types and labels of one term.
pub struct Types {
    rows: Vec<Row>,
    places: FxHashMap<Former, Type>,
    labels: Vec<Box<[u8]>>,
    label_places: FxHashMap<Box<[u8]>, Label>,
    /// What messages call each type of Nix data.
    data: Vec<String>,
}

impl Default for Types {
    fn default() -> Self {
        let (rows, places, labels, label_places, data) = Default::default();
        let mut types = Types { rows, places, labels, label_places, data };
        for former in [Former::Int, Former::Unit, Former::Unknown] {
            types.add(former);
        }
        types
    }
}

impl Merges<Type> for Types {
    #[inline]
    fn entry(&self, type_: Type) -> Entry<'_, Type> {
        match &self.rows[type_.0 as usize] {
            Row { joint: Some(joint), .. } => Entry::Merge(joint),
            &Row { former: Former::Field(label, inner), .. } => Entry::Labelled(label, inner),
            _ => Entry::Other,
        }
    }
}

impl Types {
    /// The type with this outermost layer.
    pub fn add(&mut self, former: Former) -> Type {
        if let Some(&type_) = self.places.get(&former) {
            return type_;
        }
        let contents = match former {
            Former::Int | Former::Unit | Former::Data(_) => Contents::Plain,
            Former::Both(left, right) => self.contents(left).max(self.contents(right)),
            Former::Arrow(domain, codomain) => {
                self.contents(codomain).max(match self.contents(domain) {
                    Contents::Plain => Contents::Functions,
                    contents => contents.max(Contents::Inward),
                })
            }
            Former::Field(_, inner) => self.contents(inner),
            Former::Ref(inner) => self.contents(inner).max(Contents::Inward),
            Former::Unknown => Contents::Unknown,
        };
        let (has_gap, joint) = match former {
            Former::Both(left, right) => {
                (self.has_gap(left) || self.has_gap(right), Some(self.join(left, right)))
            }
            _ => (former == Former::Unknown, None),
        };
        let is_record = match former {
            Former::Both(left, right) => self.is_record(left) && self.is_record(right),
            _ => matches!(former, Former::Field(..)),
        };
        let type_ = Type(self.rows.len() as u32);
        self.rows.push(Row { former, contents, has_gap, is_record, joint });
        self.places.insert(former, type_);
        type_
    }

    /// A type of Nix data that is unlike every other.
    pub(crate) fn add_data(&mut self, description: String) -> Type {
        self.data.push(description);
        self.add(Former::Data(self.data.len() as u32 - 1))
    }

    /// The outermost layer of a type.
    pub fn former(&self, type_: Type) -> Former {
        self.rows[type_.0 as usize].former
    }

    pub(crate) fn contents(&self, type_: Type) -> Contents {
        self.rows[type_.0 as usize].contents
    }

    /// Whether an entry of a type is unknown, and so may have what a lookup did not find.
    pub(crate) fn has_gap(&self, type_: Type) -> bool {
        self.rows[type_.0 as usize].has_gap
    }

    /// Whether every entry of a type has a label.
    pub(crate) fn is_record(&self, type_: Type) -> bool {
        self.rows[type_.0 as usize].is_record
    }

    /// The label with this text.
    pub fn label(&mut self, text: &[u8]) -> Label {
        if let Some(&label) = self.label_places.get(text) {
            return label;
        }
        let label = Label(self.labels.len() as u32);
        self.labels.push(text.into());
        self.label_places.insert(text.into(), label);
        label
    }

    /// The text of a label.
    pub fn text(&self, label: Label) -> &[u8] {
        &self.labels[label.0 as usize]
    }

    /// The labels that can be selected from a type, among the last `most` of its parts.
    pub(crate) fn labels_of(&self, type_: Type, most: usize) -> Vec<&[u8]> {
        let (mut pending, mut labels) = (vec![type_], Vec::new());
        for _ in 0..most {
            match pending.pop().map(|part| self.former(part)) {
                Some(Former::Both(left, right)) => pending.extend([left, right]),
                Some(Former::Field(label, _)) => labels.push(self.text(label)),
                Some(_) => {}
                None => break,
            }
        }
        labels
    }

    /// A type as the paper writes it, in backquotes.
    pub(crate) fn describe(&self, type_: Type) -> String {
        let mut text = String::new();
        self.write(&mut text, type_, 0, SHOWN_DEPTH);
        format!("`{}`", wording::shorten(text, SHOWN_LENGTH))
    }

    /// `tightness` is 1 beside an arrow, and 2 where only one word fits.
    fn write(&self, text: &mut String, type_: Type, tightness: u8, depth: u32) {
        let former = self.former(type_);
        let own = match former {
            _ if depth == 0 || text.len() > 4 * SHOWN_LENGTH => return text.push('…'),
            Former::Arrow(..) => 0,
            Former::Both(..) => 1,
            _ => 2,
        };
        text.extend((own < tightness).then_some('('));
        match former {
            Former::Int => text.push_str("int"),
            Former::Unit => text.push_str("unit"),
            Former::Unknown => text.push('…'),
            Former::Data(number) => _ = write!(text, "data ({})", self.data[number as usize]),
            Former::Both(left, right) | Former::Arrow(left, right) => {
                self.write(text, left, 1, depth - 1);
                text.push_str(if own == 0 { " -> " } else { " & " });
                self.write(text, right, 2 * own, depth - 1);
            }
            Former::Field(label, inner) => {
                let _ = write!(text, "{{ {} : ", wording::attribute(self.text(label)));
                self.write(text, inner, 0, depth - 1);
                text.push_str(" }");
            }
            Former::Ref(inner) => {
                text.push_str("ref ");
                self.write(text, inner, 2, depth - 1);
            }
        }
        text.extend((own < tightness).then_some(')'));
    }

    pub(crate) fn bytes(&self) -> usize {
        self.rows.len() * (size_of::<Row>() + 32) + self.labels.len() * 128
    }
}
