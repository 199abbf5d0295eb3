//! The box for an ordinary Nix file: what it may name, and the screen that it must pass.
//!
//! Neither defence rests on our parser alone. `lib/sealed.nix` hides each global of the host that is
//! not on the list, whatever its name, and the host's own parser confirms that there is no path.

use hoas::{Attempt, Values};
use host::{Error, Host, Kind, Severity, Shape, Source, wording};
use rustc_hash::FxHashSet;
use syntax::{Expression, ExpressionId, Key, Resolution, Span, Tree};

/// The builtins of a sealed file, with a space between each two. Each computes from its arguments
/// alone, and none makes a path or adds to a string's context.
pub const ALLOWED: &str = "\
    abort add addErrorContext all any attrNames attrValues baseNameOf bitAnd bitOr bitXor \
    builtins catAttrs ceil compareVersions concatLists concatMap concatStringsSep convertHash \
    deepSeq dirOf div elem elemAt false filter floor foldl' fromJSON fromTOML functionArgs genList \
    genericClosure getAttr getContext groupBy hasAttr hasContext hashString head intersectAttrs \
    isAttrs isBool isFloat isFunction isInt isList isNull isPath isString length lessThan \
    listToAttrs map mapAttrs match mul null parseDrvName partition placeholder removeAttrs \
    replaceStrings seq sort split splitVersion stringLength sub substring tail throw toJSON \
    toString toXML true tryEval typeOf unsafeDiscardStringContext zipAttrsWith";

fn is_allowed(name: &[u8]) -> bool {
    ALLOWED.split(' ').any(|allowed| allowed.as_bytes() == name)
}

/// The names that the host has in scope everywhere, those of other plugins too.
pub fn globals<H: Host>(values @ Values { host, .. }: Values<'_, H>) -> Attempt<Vec<Vec<u8>>> {
    let builtins = host.evaluate_library("builtins")?;
    values.inspect(builtins)?;
    let names = host.attributes(builtins).into_iter().map(|(name, _)| host.name(name));
    let mut names: Vec<Vec<u8>> =
        names.flat_map(|name| [name.into(), [b"__", name].concat()]).collect();
    names.sort_unstable();
    names.dedup();
    // A global is what no `with` can hide.
    let quoted: Vec<String> = names.iter().map(|name| wording::attribute(name)).collect();
    let hiding: String = quoted.iter().map(|name| format!("{name} = \"hidden\";")).collect();
    let found = host
        .evaluate_library(&format!("with {{ {hiding} }}; {{ inherit {}; }}", quoted.join(" ")))?;
    values.inspect(found)?;
    let mut globals = Vec::new();
    for name in names {
        match host.attribute(found, host.symbol(&name)).map(|value| host.inspect(value)) {
            Some(Ok(Shape::String { text: b"hidden", .. })) => {}
            Some(Err(failure)) if failure.severity == Severity::Fatal => return Err(failure.into()),
            _ => globals.push(name),
        }
    }
    Ok(globals)
}

/// A file that has been parsed, with the names that it is given.
pub struct Sealed<'n> {
    file: Vec<u8>,
    source: Source,
    names: FxHashSet<&'n [u8]>,
    tree: Tree,
}

impl<'n> Sealed<'n> {
    /// Reads the file that `import` would.
    pub fn read<H: Host>(host: &H, path: &[u8], names: &[&'n [u8]]) -> Attempt<Self> {
        let (file, text) = host.read_source(path)?;
        let source = Source::new(host.file_on_disk(&String::from_utf8_lossy(&file)), text);
        match syntax::parse_with_globals(source.text(), syntax::paths::parent(&file), names) {
            Ok(tree) => Ok(Sealed { file, source, names: names.iter().copied().collect(), tree }),
            Err(error) => {
                let position = Some(source.position(error.span));
                let message =
                    format!("in a sealed file: {}", wording::foreign(error.message.as_bytes()));
                Err(Error { position, ..Error::new(Kind::Unsupported, message) }.into())
            }
        }
    }

    /// The file's own path, and its text.
    pub fn contents(&self) -> (&[u8], &Source) {
        (&self.file, &self.source)
    }

    /// Everything in the file that reaches outside its environment.
    pub fn screen<H: Host>(&self, host: &H) -> Attempt<Vec<Error>> {
        let mut errors = Vec::new();
        self.each(|id, expression| {
            let what = match *expression {
                Expression::Path(_) => "a path".into(),
                Expression::CurrentPosition => "`__curPos`".into(),
                Expression::Variable { name, resolution: Resolution::Global } => {
                    match self.tree.name(name) {
                        // `<name>` stands for both of these.
                        b"__findFile"
                            if self.tree.span(id).of(self.source.text()).starts_with(b"<") =>
                        {
                            return;
                        }
                        b"__nixPath" => "Nix's search path".into(),
                        name if self.names.contains(name) => return,
                        name if is_allowed(name.strip_prefix(b"__").unwrap_or(name)) => return,
                        name => wording::name(name),
                    }
                }
                _ => return,
            };
            errors.push(self.refusal(self.tree.span(id), &what));
        });
        if errors.is_empty() {
            errors.extend(self.ask_host(host)?);
        }
        Ok(errors)
    }

    /// The uses of `builtins` that a check of the code would get wrong, since it takes that name
    /// for the whole set.
    pub fn unclear_builtins(&self) -> Vec<Error> {
        let is_builtins = |id: ExpressionId| {
            matches!(self.tree[id], Expression::Variable { name, resolution: Resolution::Global }
                if self.tree.name(name) == b"builtins" && !self.names.contains(&b"builtins"[..]))
        };
        let (mut errors, mut clear, mut is_opened) = (Vec::new(), FxHashSet::default(), false);
        self.each(|id, expression| match *expression {
            Expression::Select { set, ref path, .. }
                if is_builtins(set)
                    && let Key::Static(key) = path[0]
                    && self.tree.name(key.name) != b"builtins" =>
            {
                clear.insert(set);
                let name = self.tree.name(key.name);
                errors.extend(
                    (!is_allowed(name)).then(|| self.refusal(key.span, &wording::name(name))),
                );
            }
            Expression::With { namespace, .. } if is_builtins(namespace) => {
                clear.insert(namespace);
                is_opened = true;
            }
            Expression::Variable { name, resolution: Resolution::With(_) } if is_opened => {
                let name = self.tree.name(name);
                if !is_allowed(name) && syntax::is_global(&[b"__", name].concat()) {
                    errors.push(self.refusal(self.tree.span(id), &wording::name(name)));
                }
            }
            _ => {}
        });
        self.each(|id, _| {
            if is_builtins(id) && !clear.contains(&id) {
                let message =
                    "cannot check a sealed file's `builtins` as a whole; select from it by name";
                let position = Some(self.source.position(self.tree.span(id)));
                errors.push(Error { position, ..Error::new(Kind::Unsupported, message) });
            }
        });
        errors
    }

    /// Has the host parse the text with each possible path spoilt: harmlessly in a string or a
    /// comment, but as a syntax error in code. Nothing is evaluated, since the text is a body.
    fn ask_host<H: Host>(&self, host: &H) -> Attempt<Option<Error>> {
        let text = self.source.text();
        // Some versions of Nix stop reading at a NUL, and others read on.
        if let Some(offset) = text.iter().position(|&byte| byte == 0) {
            return Ok(Some(
                self.refusal(Span { start: offset as u32, end: offset as u32 + 1 }, "a NUL byte"),
            ));
        }
        let probe = format!("_: with {{ }};\n{}", String::from_utf8_lossy(&spoil_paths(text)));
        match host.evaluate_library(&probe) {
            Ok(_) => Ok(None),
            Err(failure) if failure.severity == Severity::Fatal => Err(failure.into()),
            Err(_) => {
                let message =
                    "a sealed file must parse in this Nix, with no path and no unquoted URL";
                let position = Some(self.source.position(Span::default()));
                Ok(Some(Error { position, ..Error::new(Kind::Unsupported, message) }))
            }
        }
    }

    /// Visits every expression, each after those around it.
    fn each(&self, mut visit: impl FnMut(ExpressionId, &Expression)) {
        let (mut pending, mut met) =
            (vec![self.tree.root()], vec![false; self.tree.expression_count()]);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut met[id.index()], true) {
                visit(id, &self.tree[id]);
                let start = pending.len();
                self.tree[id].for_each_part(|part| pending.push(part));
                pending[start..].reverse();
            }
        }
    }

    fn refusal(&self, span: Span, what: &str) -> Error {
        let message =
            format!("a sealed file cannot use {what}; give it what it needs in its environment");
        Error {
            position: Some(self.source.position(span)),
            ..Error::new(Kind::Unsupported, message)
        }
    }
}

/// Every path has a slash before a path's character or `${`. Nix has no token with a backquote.
fn spoil_paths(text: &[u8]) -> Vec<u8> {
    let mut spoilt = Vec::with_capacity(text.len());
    for (offset, &byte) in text.iter().enumerate() {
        spoilt.push(byte);
        let (before, after) = (&text[..offset], &text[offset + 1..]);
        let is_path_like = after.starts_with(b"${")
            || after
                .first()
                .is_some_and(|next| next.is_ascii_alphanumeric() || b"._-+".contains(next));
        match before {
            _ if byte != b'/' || !is_path_like => {}
            // A comment may end here, and otherwise `* /` is an error.
            [.., b'*'] => spoilt.push(b' '),
            // The operator `//`, unless its first slash may end something else.
            [.., previous, b'/'] if !b"/*".contains(previous) => {}
            _ => spoilt.push(b'`'),
        }
    }
    spoilt
}

#[cfg(test)]
mod tests {
    use syntax::Expression;

    fn parse(text: &[u8]) -> Option<syntax::Tree> {
        syntax::parse(&[b"with { };\n", text].concat(), b"/").ok()
    }

    #[test]
    fn no_text_with_a_path_parses_once_it_is_spoilt() {
        let pieces = [
            "a", "/", "/", "//", "*", "/*", "*/", " ", ".", "\"", "${", "}", "{", "''", "#", "\n",
            "~", "1",
        ];
        let (mut random, mut paths) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..50_000 {
            let text: String =
                (0..random.usize(1..8)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let Some(tree) = parse(text.as_bytes()) else { continue };
            let (mut pending, mut has_path) = (vec![tree.root()], false);
            while let Some(id) = pending.pop() {
                has_path |= matches!(tree[id], Expression::Path(_));
                tree[id].for_each_part(|part| pending.push(part));
            }
            paths += usize::from(has_path);
            assert_eq!(parse(&super::spoil_paths(text.as_bytes())).is_none(), has_path, "{text:?}");
        }
        assert!(paths > 100, "{paths}");
    }
}
