//! The nodes that form types.

use crate::types::Leaf;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Former {
    Leaf(Leaf),
    List,
    Sum,
    Pi,
    Sigma,
    HoasRecord,
    Maybe,
    Variant,
    AttrsOf,
    Tuple,
    Vector,
    Record,
    OpenRecord,
    RecordWith,
    SpeltRecord,
    MapOf,
    Optional,
    Enum,
    OneOf,
    AllOf,
    Tagged,
    Between,
    Matching,
    Refined,
    Dependent,
    Named,
    Noun,
    Fn,
    When,
    Predicate,
    Rule,
    StorePath,
    Hash,
    HashOf,
    Derivation,
    Instantiable,
    NotDerivation,
    UnlessThrown,
    Configuration,
}

impl Former {
    /// Each former by its tag.
    pub(crate) const ALL: &[(&str, Former)] = &[
        ("any", Former::Leaf(Leaf::Any)),
        ("void", Former::Leaf(Leaf::Never)),
        ("unit", Former::Leaf(Leaf::Unit)),
        ("bool", Former::Leaf(Leaf::Bool)),
        ("int", Former::Leaf(Leaf::Int)),
        ("nat", Former::Leaf(Leaf::Nat)),
        ("float", Former::Leaf(Leaf::Float)),
        ("string", Former::Leaf(Leaf::String)),
        ("path", Former::Leaf(Leaf::Path)),
        ("attrs", Former::Leaf(Leaf::Attrs)),
        ("function", Former::Leaf(Leaf::Function)),
        ("list", Former::List),
        ("sum", Former::Sum),
        ("pi", Former::Pi),
        ("sigma", Former::Sigma),
        ("record", Former::HoasRecord),
        ("maybe", Former::Maybe),
        ("variant", Former::Variant),
        ("attrs-of", Former::AttrsOf),
        ("tuple", Former::Tuple),
        ("vector", Former::Vector),
        ("closed-record", Former::Record),
        ("open-record", Former::OpenRecord),
        ("record-with", Former::RecordWith),
        ("spelt-record", Former::SpeltRecord),
        ("map-of", Former::MapOf),
        ("optional", Former::Optional),
        ("enum", Former::Enum),
        ("one-of", Former::OneOf),
        ("all-of", Former::AllOf),
        ("tagged", Former::Tagged),
        ("between", Former::Between),
        ("matching", Former::Matching),
        ("refined", Former::Refined),
        ("dependent", Former::Dependent),
        ("named", Former::Named),
        ("noun", Former::Noun),
        ("fn", Former::Fn),
        ("when", Former::When),
        ("predicate", Former::Predicate),
        ("rule", Former::Rule),
        ("store-path", Former::StorePath),
        ("hash", Former::Hash),
        ("hash-of", Former::HashOf),
        ("instantiable", Former::Instantiable),
        ("derivation", Former::Derivation),
        ("not-derivation", Former::NotDerivation),
        ("unless-thrown", Former::UnlessThrown),
        ("configuration", Former::Configuration),
    ];

    /// The attributes of its node, beside the tag.
    pub(super) fn fields(self) -> &'static [&'static str] {
        use Former::*;
        match self {
            Leaf(_) | StorePath | Hash | Derivation | Instantiable | NotDerivation => &[],
            List | AttrsOf => &["elem"],
            Sum => &["left", "right"],
            Pi => &["name", "domain", "body"],
            Sigma => &["name", "fst", "body"],
            HoasRecord | Record | OpenRecord | SpeltRecord => &["fields"],
            RecordWith => &["fields", "rest"],
            MapOf => &["names", "elem"],
            Maybe => &["inner"],
            Variant => &["branches"],
            Tuple | OneOf | AllOf => &["types"],
            Vector => &["length", "elem"],
            Optional | UnlessThrown => &["type"],
            Configuration => &["findings"],
            Enum => &["members"],
            Tagged => &["tag", "branches"],
            Between => &["low", "high"],
            Matching => &["regex"],
            HashOf => &["algorithm"],
            Refined => &["name", "base", "predicate"],
            Dependent => &["base", "family"],
            Named | Rule => &["name", "type"],
            Noun => &["name", "plural", "type"],
            Fn | When => &["domain", "codomain"],
            Predicate => &["domain", "codomain", "type"],
        }
    }

    pub(super) fn is_core(self) -> bool {
        matches!(self, Former::Leaf(_) | Former::List | Former::Sum | Former::Pi | Former::Sigma)
    }

    /// Whether the types that it is given describe parts of a value, not the value itself.
    pub(super) fn is_container(self) -> bool {
        use Former::*;
        !matches!(
            self,
            Maybe
                | OneOf
                | AllOf
                | Tagged
                | Refined
                | Dependent
                | Named
                | Noun
                | Rule
                | UnlessThrown
        )
    }
}
