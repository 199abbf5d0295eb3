//! What Git knows of a working tree. It is asked through the `git` program, and only to read.

use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};

use formats::flake::Attribute;

use crate::error::shown;

/// Those by which a Git hook would turn every question to its own repository.
const REDIRECTIONS: [&str; 5] =
    ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY"];

fn ask(root: &Path, arguments: &str) -> Result<Vec<u8>, String> {
    let mut git = Command::new("git");
    // It must not refresh its index, start a monitor, or complete a partial clone.
    git.args(["--no-optional-locks", "-c", "core.fsmonitor=false", "-c", "protocol.allow=never"]);
    git.arg("-C").arg(root).args(arguments.split(' ')).stdin(Stdio::null());
    for variable in REDIRECTIONS {
        git.env_remove(variable);
    }
    let reason = match git.output() {
        Ok(output) if output.status.success() => return Ok(output.stdout),
        Ok(output) => shown(output.stderr.trim_ascii()).into_owned(),
        Err(error) if error.kind() == ErrorKind::NotFound => "`git` is not on the PATH".into(),
        Err(error) => error.to_string(),
    };
    Err(format!("cannot read the Git repository '{}': {reason}", root.display()))
}

/// The paths in the index, from the root.
pub(super) fn tracked_files(root: &Path, with_submodules: bool) -> Result<Vec<Vec<u8>>, String> {
    let list = if with_submodules { "ls-files -z --recurse-submodules" } else { "ls-files -z" };
    let list = ask(root, list)?;
    Ok(list.split(|&byte| byte == 0).filter(|path| !path.is_empty()).map(Vec::from).collect())
}

/// What a flake is told of its commit, but for `revCount`.
pub(super) fn state(
    root: &Path,
    with_submodules: bool,
) -> Result<Vec<(&'static str, Attribute)>, String> {
    let head = ask(root, "rev-list --max-count=1 --timestamp --ignore-missing HEAD --")?;
    let head = shown(head.trim_ascii());
    let (time, revision) = head.split_once(' ').unwrap_or_default();
    let mut state = vec![
        ("lastModified", Attribute::Number(time.parse().unwrap_or(0))),
        ("submodules", Attribute::Flag(with_submodules)),
    ];
    let ignored = if with_submodules { "untracked" } else { "all" };
    let status = format!("status --porcelain --untracked-files=no --ignore-submodules={ignored}");
    // Before the first commit there is no revision.
    if let Some(short) = revision.get(..7) {
        if ask(root, &status)?.is_empty() {
            state.push(("rev", revision.into()));
        } else {
            state.push(("dirtyRev", Attribute::Text(format!("{revision}-dirty"))));
            state.push(("dirtyShortRev", Attribute::Text(format!("{short}-dirty"))));
        }
    }
    Ok(state)
}

/// How many commits lead to the present one.
pub(super) fn count_commits(root: &Path) -> Result<i64, String> {
    let count = ask(root, "rev-list --count HEAD --")?;
    shown(count.trim_ascii()).parse().map_err(|_| "Git gave no count of commits".into())
}
