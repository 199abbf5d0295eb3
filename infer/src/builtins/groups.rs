//! Which groups of a POSIX regular expression take part in every match.

/// An open parenthesis, or the whole pattern.
struct Level {
    /// The first group inside it.
    first: usize,
    has_alternatives: bool,
}

/// For each group, whether it is certain to match. Nothing, if the pattern is not understood.
pub(crate) fn certain_groups(pattern: &[u8]) -> Option<Vec<bool>> {
    let mut groups = Vec::new();
    let mut levels = vec![Level { first: 0, has_alternatives: false }];
    let mut rest = pattern;
    while let [byte, after @ ..] = rest {
        rest = after;
        match byte {
            b'\\' => rest = rest.get(1..)?,
            b'[' => rest = after_bracket(rest)?,
            b'|' => levels.last_mut()?.has_alternatives = true,
            b'(' => {
                groups.push(true);
                levels.push(Level { first: groups.len(), has_alternatives: false });
            }
            b')' => {
                let level = levels.pop()?;
                let own = level.first.checked_sub(1)?;
                if matches!(rest.iter().find(|&&byte| byte != b'+'), Some(b'?' | b'*' | b'{')) {
                    groups[own..].fill(false);
                } else if level.has_alternatives {
                    groups[level.first..].fill(false);
                }
            }
            _ => {}
        }
    }
    let [whole] = &levels[..] else { return None };
    if whole.has_alternatives {
        groups.fill(false);
    }
    Some(groups)
}

/// What follows a bracket expression whose `[` has been read.
fn after_bracket(mut rest: &[u8]) -> Option<&[u8]> {
    rest = rest.strip_prefix(b"^").unwrap_or(rest);
    rest = rest.strip_prefix(b"]").unwrap_or(rest);
    loop {
        rest = match rest {
            [b']', after @ ..] => return Some(after),
            [b'[', mark @ (b':' | b'.' | b'='), inside @ ..] => {
                &inside[inside.windows(2).position(|pair| pair == [*mark, b']'])? + 2..]
            }
            _ => rest.get(1..)?,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::certain_groups;

    #[test]
    fn groups_under_a_choice_or_an_option_are_uncertain() {
        let cases: [(&str, Option<&[bool]>); 9] = [
            ("a(b)(c|d)+", Some(&[true, true])),
            ("(a)?(b)", Some(&[false, true])),
            ("((a)|(b))", Some(&[true, false, false])),
            ("(a)|b", Some(&[false])),
            ("((a)b)*(c){0,2}(d)+?", Some(&[false, false, false, false])),
            (r"\((a)[(|][]()][[:alpha:](]", Some(&[true])),
            ("(a", None),
            ("a)", None),
            ("[a", None),
        ];
        for (pattern, expected) in cases {
            assert_eq!(certain_groups(pattern.as_bytes()).as_deref(), expected, "{pattern}");
        }
    }
}
