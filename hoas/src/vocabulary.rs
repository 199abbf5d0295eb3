//! The attribute names and tags that are looked up for every node, interned once for each host.

use host::{Host, Symbol};
use rustc_hash::FxHashMap;

use crate::Form;
use crate::form::FORMS;
use crate::read::Former;

/// A [`Form`] with its fields interned.
pub(crate) struct Layout {
    pub(crate) form: &'static Form,
    pub(crate) hoas: Vec<Symbol>,
    pub(crate) core: Vec<Symbol>,
}

/// What a node's `_htag` says it is.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "the variants are the tags")]
pub enum Tag {
    /// A type former, which is read as a type even inside a term.
    Type(Former),
    /// A term with this place among the layouts.
    Form(usize),
    Succ,
    Universe,
    StringLit,
    IntLit,
    FloatLit,
    Variable,
    /// A closed core term.
    Core,
    Source,
    Claim,
    Documented,
}

macro_rules! vocabulary {
    ($($field:ident: $text:literal,)*) => {
        /// The symbols of one host.
        pub struct Vocabulary {
            $(#[expect(missing_docs, reason = "it is named for its text")] pub $field: Symbol,)*
            pub(crate) layouts: Vec<Layout>,
            tags: FxHashMap<&'static [u8], Tag>,
        }

        impl Vocabulary {
            /// Interns them all.
            pub fn new<H: Host>(host: &H) -> Self {
                Vocabulary { $($field: host.symbol($text),)* layouts: layouts(host), tags: tags() }
            }
        }
    };
}

vocabulary! {
    body: b"body",
    branch: b"_tag",
    column: b"column",
    drv_path: b"drvPath",
    errors: b"errors",
    file: b"file",
    first: b"fst",
    functor: b"__functor",
    htag: b"_htag",
    index: b"idx",
    kind: b"kind",
    level: b"level",
    line: b"line",
    message: b"message",
    meta: b"meta",
    name: b"name",
    numeral: b"_numeral",
    ok: b"ok",
    out_path: b"outPath",
    path: b"path",
    position: b"position",
    predecessor: b"pred",
    second: b"snd",
    tag: b"tag",
    term: b"term",
    type_: b"type",
    value: b"value",
}

fn layouts<H: Host>(host: &H) -> Vec<Layout> {
    let layout = |form: &'static Form| Layout {
        form,
        hoas: (0..form.fields.len())
            .map(|index| host.symbol(form.hoas_field(index).as_bytes()))
            .collect(),
        core: form.fields.iter().map(|field| host.symbol(field.as_bytes())).collect(),
    };
    FORMS.iter().map(layout).collect()
}

fn tags() -> FxHashMap<&'static [u8], Tag> {
    let forms = FORMS.iter().enumerate().map(|(index, form)| (form.tag, Tag::Form(index)));
    let others = [
        ("succ", Tag::Succ),
        ("U", Tag::Universe),
        ("string-lit", Tag::StringLit),
        ("int-lit", Tag::IntLit),
        ("float-lit", Tag::FloatLit),
        ("variable", Tag::Variable),
        ("core", Tag::Core),
        ("source", Tag::Source),
        ("claim", Tag::Claim),
        ("documented", Tag::Documented),
    ];
    // Formers come last, to replace the forms that have the same tags.
    let formers = Former::ALL.iter().map(|&(tag, former)| (tag, Tag::Type(former)));
    forms.chain(others).chain(formers).map(|(text, tag)| (text.as_bytes(), tag)).collect()
}

impl Vocabulary {
    pub(crate) fn tag_named(&self, text: &[u8]) -> Option<Tag> {
        self.tags.get(text).copied()
    }

    pub(crate) fn has_parts(&self, tag: Tag) -> bool {
        match tag {
            Tag::Type(former) => !matches!(former, Former::Leaf(_)),
            Tag::Form(index) => !self.layouts[index].hoas.is_empty(),
            _ => matches!(tag, Tag::Succ | Tag::Core),
        }
    }

    pub(crate) fn layout_tagged(&self, tag: &[u8]) -> Option<&Layout> {
        self.layouts.iter().find(|layout| layout.form.tag.as_bytes() == tag)
    }

    pub(crate) fn layout_of(&self, form: &Form) -> &Layout {
        let layout = self.layouts.iter().find(|layout| std::ptr::eq(layout.form, form));
        layout.expect("every form has a layout")
    }
}
