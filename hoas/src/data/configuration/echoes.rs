//! Whatever reads a wrong option fails with the module system's own error about it. Such an *echo*
//! says nothing new.

use std::collections::BTreeSet;

use host::{Error, Kind, Segment};
use rustc_hash::FxHashSet;

/// The errors, less repetitions and the echoes of others among them.
pub(super) fn without(mut errors: Vec<Error>) -> Vec<Error> {
    let mut met = FxHashSet::default();
    errors.retain(|error| met.insert((error.sentence(), error.position.clone())));
    let is_original = |error: &&Error| other_option(error).or(removed_option(error)).is_none();
    let wrong: BTreeSet<String> = errors.iter().filter(is_original).map(own_option).collect();
    let is_wrong = |option: String| {
        let below = wrong.range(option.clone()..).next();
        below.is_some_and(|below| below.starts_with(&option))
            || option.match_indices('.').any(|(end, _)| wrong.contains(&option[..=end]))
    };
    let is_removed = |name: String| wrong.iter().any(|path| format!(".{path}").ends_with(&name));
    errors.retain(|error| {
        !other_option(error).is_some_and(is_wrong) && !removed_option(error).is_some_and(is_removed)
    });
    errors.iter_mut().for_each(Error::name_cause);
    errors
}

/// The names of an error's path as far as the first list, each followed by a dot.
fn own_option(error: &Error) -> String {
    let name = |segment: &Segment| match segment {
        Segment::Name(name) => Some(format!("{}.", String::from_utf8_lossy(name))),
        Segment::Index(_) => None,
    };
    error.path.iter().map_while(name).collect()
}

/// The option that a failure of the module system is about, if it is not the error's own.
fn other_option(error: &Error) -> Option<String> {
    let leads = ["he option `", "for option `"].into_iter();
    let start = leads.filter_map(|lead| Some(error.message.find(lead)? + lead.len())).min()?;
    let (named, own) = (quoted_option(&error.message[start..]), own_option(error));
    let is_own = named.starts_with(&own) || own.starts_with(&named);
    (error.kind == Kind::Evaluation && !is_own).then_some(named)
}

/// The end of the path of the removed option that an assertion is about, with a dot before it.
fn removed_option(error: &Error) -> Option<String> {
    let rest = error.message.strip_prefix("failed assertion: The option definition `")?;
    Some(format!(".{}", quoted_option(rest)))
}

/// The path that a text starts with, as [`own_option`] spells it.
fn quoted_option(text: &str) -> String {
    let end = text.find(['\'', '`']).unwrap_or(text.len());
    format!("{}.", text[..end].replace('"', ""))
}
