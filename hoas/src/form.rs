//! The written forms of terms: each node's tag and field names, as a HOAS tree and as a core term.
//! Readers and writers of both work from this one table.

use kernel::{Node, Operation, Primitive, Term, Text};

/// The written form of every node but variables, universes and literals, which have a payload
/// in place of parts.
pub struct Form {
    /// The value of `tag` in a core term, and of `_htag` in a HOAS tree.
    pub tag: &'static str,
    /// The combinator in `tc.hoas` that builds it.
    pub combinator: &'static str,
    /// The fields of a core term that hold its parts, in the order of [`Node::each_part`].
    pub fields: &'static [&'static str],
    /// Builds the node from its binder's name, if it has one, and its parts.
    pub build: fn(Text, &[Term]) -> Node,
}

macro_rules! forms {
    ($name:ident; $($tag:literal $combinator:literal [$($field:literal: $part:ident),*] => ($($node:tt)*),)*) => {
        /// Every form.
        pub(crate) static FORMS: &[Form] = &[$(Form {
            tag: $tag,
            combinator: $combinator,
            fields: &[$($field),*],
            build: |$name, parts| {
                let (_, &[$($part),*]) = ($name, parts) else { unreachable!("one part for each field") };
                $($node)*
            },
        }),*];

        impl Form {
            /// The form of a node, if it has one.
            #[allow(unused_variables, reason = "each entry serves as an expression and a pattern")]
            pub fn of(node: Node) -> Option<&'static Form> {
                Form::tagged(match node {
                    $($($node)* => $tag,)*
                    _ => return None,
                }.as_bytes())
            }
        }
    };
}

forms! { name;
    "app" "app" ["fn": function, "arg": argument] => (Node::App { function, argument }),
    "lam" "lam" ["domain": domain, "body": body] => (Node::Lam { name, domain, body }),
    "cons" "cons" ["elem": element, "head": head, "tail": tail] => (Node::Cons { element, head, tail }),
    "nat" "nat" [] => (Node::Nat),
    "zero" "zero" [] => (Node::Zero),
    "pi" "forall" ["domain": domain, "codomain": body] => (Node::Pi { name, domain, body }),
    "let" "let_" ["type": type_, "val": value, "body": body] => (Node::Let { name, type_, value, body }),
    "ann" "ann" ["term": term, "type": type_] => (Node::Ann { term, type_ }),
    "sigma" "sigma" ["fst": domain, "snd": body] => (Node::Sigma { name, domain, body }),
    "pair" "pair" ["fst": first, "snd": second, "ann": type_] => (Node::Pair { first, second, type_ }),
    "fst" "fst_" ["pair": pair] => (Node::Fst(pair)),
    "snd" "snd_" ["pair": pair] => (Node::Snd(pair)),
    "nat-elim" "ind" ["motive": motive, "base": base, "step": step, "scrut": scrutinee]
        => (Node::NatElim { motive, base, step, scrutinee }),
    "bool" "bool" [] => (Node::Bool),
    "true" "true_" [] => (Node::True),
    "false" "false_" [] => (Node::False),
    "bool-elim" "boolElim" ["motive": motive, "onTrue": on_true, "onFalse": on_false, "scrut": scrutinee]
        => (Node::BoolElim { motive, on_true, on_false, scrutinee }),
    "list" "listOf" ["elem": element] => (Node::List(element)),
    "nil" "nil" ["elem": element] => (Node::Nil(element)),
    "list-elim" "listElim" ["elem": element, "motive": motive, "nil": on_nil, "cons": on_cons, "scrut": scrutinee]
        => (Node::ListElim { element, motive, on_nil, on_cons, scrutinee }),
    "unit" "unit" [] => (Node::Unit),
    "tt" "tt" [] => (Node::Tt),
    "void" "void" [] => (Node::Void),
    "absurd" "absurd" ["type": type_, "term": term] => (Node::Absurd { type_, term }),
    "sum" "sum" ["left": left, "right": right] => (Node::Sum { left, right }),
    "inl" "inl" ["left": left, "right": right, "term": term] => (Node::Inl { left, right, term }),
    "inr" "inr" ["left": left, "right": right, "term": term] => (Node::Inr { left, right, term }),
    "sum-elim" "sumElim"
        ["left": left, "right": right, "motive": motive, "onLeft": on_left, "onRight": on_right, "scrut": scrutinee]
        => (Node::SumElim { left, right, motive, on_left, on_right, scrutinee }),
    "eq" "eq" ["type": type_, "lhs": left, "rhs": right] => (Node::Eq { type_, left, right }),
    "refl" "refl" [] => (Node::Refl),
    "j" "j" ["type": type_, "lhs": left, "motive": motive, "base": base, "rhs": right, "eq": proof]
        => (Node::J { type_, left, motive, base, right, proof }),
    "str-eq" "strEq" ["lhs": left, "rhs": right] => (Node::StrEq { left, right }),
    "int-add" "intAdd" ["lhs": left, "rhs": right] => (Node::Arithmetic { operation: Operation::IntAdd, left, right }),
    "int-mul" "intMul" ["lhs": left, "rhs": right] => (Node::Arithmetic { operation: Operation::IntMul, left, right }),
    "int-div" "intDiv" ["lhs": left, "rhs": right] => (Node::Arithmetic { operation: Operation::IntDiv, left, right }),
    "int-le" "intLe" ["lhs": left, "rhs": right] => (Node::Arithmetic { operation: Operation::IntLe, left, right }),
    "int-eq" "intEq" ["lhs": left, "rhs": right] => (Node::Arithmetic { operation: Operation::IntEq, left, right }),
    "float-add" "floatAdd" ["lhs": left, "rhs": right] => (Node::Arithmetic { operation: Operation::FloatAdd, left, right }),
    "float-mul" "floatMul" ["lhs": left, "rhs": right] => (Node::Arithmetic { operation: Operation::FloatMul, left, right }),
    "float-div" "floatDiv" ["lhs": left, "rhs": right] => (Node::Arithmetic { operation: Operation::FloatDiv, left, right }),
    "float-le" "floatLe" ["lhs": left, "rhs": right] => (Node::Arithmetic { operation: Operation::FloatLe, left, right }),
    "int-to-float" "intToFloat" ["term": term] => (Node::IntToFloat(term)),
    "string" "string" [] => (Node::Primitive(Primitive::String)),
    "int" "int_" [] => (Node::Primitive(Primitive::Int)),
    "float" "float_" [] => (Node::Primitive(Primitive::Float)),
    "attrs" "attrs" [] => (Node::Primitive(Primitive::Attrs)),
    "path" "path" [] => (Node::Primitive(Primitive::Path)),
    "function" "function_" [] => (Node::Primitive(Primitive::Function)),
    "any" "any" [] => (Node::Primitive(Primitive::Any)),
    "attrs-lit" "attrsLit" [] => (Node::OpaqueLit(Primitive::Attrs)),
    "path-lit" "pathLit" [] => (Node::OpaqueLit(Primitive::Path)),
    "fn-lit" "fnLit" [] => (Node::OpaqueLit(Primitive::Function)),
    "any-lit" "anyLit" [] => (Node::OpaqueLit(Primitive::Any)),
}

impl Form {
    /// The form with this tag. `succ` has none, as a chain of them is one node.
    pub fn tagged(tag: &[u8]) -> Option<&'static Form> {
        FORMS.iter().find(|form| form.tag.as_bytes() == tag)
    }

    /// Whether the node has a `name`, and its last part is under that binder.
    pub fn binds(&self) -> bool {
        matches!(self.tag, "lam" | "pi" | "sigma" | "let")
    }

    /// The field of a HOAS node that holds a part.
    pub(crate) fn hoas_field(&self, index: usize) -> &'static str {
        match (self.tag, self.fields[index]) {
            ("pi", "codomain") | ("sigma", "snd") => "body",
            ("list-elim", "nil") => "onNil",
            ("list-elim", "cons") => "onCons",
            (_, field) => field,
        }
    }
}
