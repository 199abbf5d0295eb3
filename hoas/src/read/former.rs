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
    Fn,
    StorePath,
    Hash,
    Derivation,
    NotDerivation,
    UnlessThrown,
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
        ("fn", Former::Fn),
        ("store-path", Former::StorePath),
        ("hash", Former::Hash),
        ("derivation", Former::Derivation),
        ("not-derivation", Former::NotDerivation),
        ("unless-thrown", Former::UnlessThrown),
    ];

    pub(super) fn is_core(self) -> bool {
        matches!(self, Former::Leaf(_) | Former::List | Former::Sum | Former::Pi | Former::Sigma)
    }

    /// Whether the types that it is given describe parts of a value, not the value itself.
    pub(super) fn is_container(self) -> bool {
        use Former::{AllOf, Dependent, Maybe, Named, OneOf, Refined, Tagged, UnlessThrown};
        !matches!(self, Maybe | OneOf | AllOf | Tagged | Refined | Dependent | Named | UnlessThrown)
    }
}
