//! The manual's examples: every Nix block that starts with `# true` must be true.

use std::path::Path;

use crate::folder::Folder;

const SCOPE: &str = "let tc = builtins.typecheckLib; H = tc.hoas; in with tc.types;";

#[test]
fn the_examples_in_the_manual_are_true() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let pages = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let (folder, mut examples) = (Folder::with(&[]), 0);
    for page in
        pages.chain([root.join("README.md")]).filter(|page| page.extension().unwrap() == "md")
    {
        let text = std::fs::read_to_string(&page).unwrap();
        for block in text.split("```nix\n# true\n").skip(1) {
            let example = block.split("```").next().unwrap();
            let mut command = folder.command(crate::folder::PROGRAM);
            command.current_dir(page.parent().unwrap()).args([
                "eval",
                "--expr",
                &format!("{SCOPE}\n{example}"),
            ]);
            let run = folder.finish(&mut command, b"");
            assert_eq!(
                (&*run.output, &*run.errors),
                ("true\n", ""),
                "{}:\n{example}",
                page.display()
            );
            examples += 1;
        }
    }
    assert!(examples >= 15, "only {examples} examples were found");
}
