//! Whatever reads a wrong option fails with the module system's own error about it. Such an *echo*
//! says nothing new.

use std::collections::BTreeSet;

use host::{Error, Kind, Segment};
use rustc_hash::FxHashSet;

/// The errors, less repetitions and the echoes of others among them.
pub(super) fn without(mut errors: Vec<Error>) -> Vec<Error> {
    let mut met = FxHashSet::default();
    errors.retain(|error| met.insert((error.sentence(), error.position.clone())));
    let is_original = |error: &&Error| other_option(error).is_none();
    let wrong: BTreeSet<String> = errors.iter().filter(is_original).map(own_option).collect();
    let is_wrong = |option: String| {
        let below = wrong.range(option.clone()..).next();
        below.is_some_and(|below| below.starts_with(&option))
            || option.match_indices('.').any(|(end, _)| wrong.contains(&option[..=end]))
    };
    errors.retain(|error| !other_option(error).is_some_and(is_wrong));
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

/// The option that a message of the module system is about, if it is not the error's own.
fn other_option(error: &Error) -> Option<String> {
    let rest = match error.kind {
        Kind::Evaluation => ["he option `", "for option `"]
            .iter()
            .filter_map(|lead| error.message.find(lead).map(|start| start + lead.len()))
            .min()
            .map(|start| &error.message[start..])?,
        _ => error.message.strip_prefix("failed assertion: The option definition `")?,
    };
    let named = format!("{}.", rest.split(['\'', '`']).next()?.replace('"', ""));
    let own = own_option(error);
    (!named.starts_with(&own) && !own.starts_with(&named)).then_some(named)
}
