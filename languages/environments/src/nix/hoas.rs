//! A translation as plain data, from which `lib/environments.nix` builds a tree of `tc.hoas`.
//! Only Nix can make the functions that stand for binders.
//!
//! | Written | Means |
//! |---|---|
//! | An integer | That element of `closed`, so that sharing is kept |
//! | `[ combinator argument… ]` | Its application |
//! | `{ variable; }`, `{ body; }`, `{ literal; }` | A de Bruijn index, a binder's function, itself |

use hoas::{Attempt, Form, Meter, Metered, Values};
use host::{Build, Error, Host, Kind, Limits};
use kernel::{Index, Kernel, Node, Term};
use rustc_hash::FxHashMap;

use super::set;

/// An estimate of what the host takes for one node.
const BYTES_PER_NODE: usize = 200;

/// `{ closed; term; type; }`
pub(super) fn write<H: Host>(
    Values { host, .. }: Values<'_, H>,
    limits: Limits,
    kernel: &mut Kernel,
    [term, type_]: [Term; 2],
) -> Attempt<H::Value> {
    let (meter, closed, places) = (Meter::new(host, limits, 0), Vec::new(), FxHashMap::default());
    let mut table = Table { host, meter, kernel, closed, places };
    let (term, type_) = (table.term(term)?, table.term(type_)?);
    Ok(set(
        host,
        &[("closed", host.build(Build::List(&table.closed))), ("term", term), ("type", type_)],
    ))
}

struct Table<'a, 'h, H: Host> {
    host: &'h H,
    meter: Meter<'h, H>,
    kernel: &'a mut Kernel,
    closed: Vec<H::Value>,
    places: FxHashMap<Term, H::Value>,
}

impl<'h, H: Host> Metered<'h, H> for Table<'_, 'h, H> {
    fn gauges(&mut self) -> (&mut Meter<'h, H>, &mut Kernel) {
        (&mut self.meter, self.kernel)
    }
}

impl<H: Host> Table<'_, '_, H> {
    fn term(&mut self, term: Term) -> Attempt<H::Value> {
        if let Some(&place) = self.places.get(&term) {
            return Ok(place);
        }
        self.hold(BYTES_PER_NODE);
        self.count()?;
        let written = self.nest(|table| table.layer(table.kernel.terms.node(term)))?;
        if !self.kernel.terms.is_closed(term) {
            return Ok(written);
        }
        let place = self.host.build(Build::Int(self.closed.len() as i64));
        self.closed.push(written);
        self.places.insert(term, place);
        Ok(place)
    }

    fn layer(&mut self, node: Node) -> Attempt<H::Value> {
        let host = self.host;
        let string = |text: &str| host.build(Build::String(text.as_bytes()));
        let integer = |integer: i64| host.build(Build::Int(integer));
        let list = match (node, Form::of(node)) {
            (Node::Var(Index(index)), _) => {
                return Ok(set(host, &[("variable", integer(index.into()))]));
            }
            (Node::IntLit(value), _) => {
                vec![string("intLit"), set(host, &[("literal", integer(value))])]
            }
            (_, Some(form)) => {
                let (mut list, mut parts) = (vec![string(form.combinator)], Vec::new());
                list.extend(form.binds().then(|| set(host, &[("literal", string("environment"))])));
                node.each_part(|part, binders| parts.push((part, binders)));
                for (part, binders) in parts {
                    let part = self.term(part)?;
                    list.push(if binders > 0 { set(host, &[("body", part)]) } else { part });
                }
                list
            }
            _ => {
                let message = "a term with references, or with anything from Nix, rests on \
                    assumptions, and so is no term of `tc.hoas`";
                return Err(Error::new(Kind::Unsupported, message).into());
            }
        };
        Ok(host.build(Build::List(&list)))
    }
}
