//! The docs name only files that exist, link only to headings that do, and give the code's layers.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// What begins with one of these is a path in the project.
const FOLDERS: [&str; 10] = [
    "src/",
    "docs/",
    "tests/",
    "benches/",
    "examples/",
    "scripts/",
    "cpp/",
    "build/",
    ".ci/",
    "reports/reference",
];

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|it| it.unwrap().path());
    let docs = docs.filter(|path| path.extension().is_some_and(|it| it == "md"));
    docs.chain(["README.md", "CONTRIBUTING.md"].map(|it| Path::new(ROOT).join(it))).collect()
}

/// The anchors of a page's headings, as a code host makes them.
fn anchors(page: &str) -> Vec<String> {
    let anchor = |heading: &str| {
        let kept = heading.trim().chars().filter(|&it| it.is_alphanumeric() || " -_".contains(it));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    page.lines()
        .filter(|line| line.starts_with('#'))
        .map(|it| anchor(it.trim_start_matches('#')))
        .collect()
}

/// The paths and links in `text` that lead nowhere, were it the text of `page`.
fn dead_ends(page: &Path, text: &str) -> Vec<String> {
    let words = text
        .split(|it: char| !it.is_alphanumeric() && !"/._-".contains(it))
        .map(|it| it.trim_end_matches('.'));
    // The published crate leaves `.ci` out, and GROUP stands for any group.
    let is_ours = |word: &&str| {
        FOLDERS.iter().any(|it| word.starts_with(it) && Path::new(ROOT).join(it).exists())
    };
    let paths = words
        .filter(is_ours)
        .filter(|word| !word.contains("GROUP") && !Path::new(ROOT).join(word).exists());

    let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
    let is_dead = |link: &&str| {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let target = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
        let has_anchor =
            || anchors(&fs::read_to_string(&target).unwrap()).iter().any(|it| it == anchor);
        !target.exists() || !anchor.is_empty() && !has_anchor()
    };
    paths
        .chain(links.filter(|it| !it.starts_with("http")).filter(is_dead))
        .map(Into::into)
        .collect()
}

#[test]
fn every_path_and_link_in_the_docs_leads_somewhere() {
    let of_page = |page: PathBuf| {
        Some((dead_ends(&page, &fs::read_to_string(&page).unwrap()), page))
            .filter(|it| !it.0.is_empty())
    };
    assert_eq!(pages().into_iter().filter_map(of_page).collect::<Vec<_>>(), []);
}

#[test]
fn a_missing_file_or_heading_is_found() {
    let text =
        "`src/lib.rs`, `src/gone.rs`, [a](docs/gone.md), [b](#licence) and [c](#no-such-heading).";
    let found = dead_ends(&Path::new(ROOT).join("README.md"), text);
    assert_eq!(found, ["src/gone.rs", "docs/gone.md", "docs/gone.md", "#no-such-heading"]);
}

/// The source files below `path`, without the tests and their made-up runs.
fn sources(path: &Path) -> Vec<PathBuf> {
    let name = path.file_name().unwrap().to_string_lossy();
    match fs::read_dir(path) {
        _ if name.contains("tests") || name.starts_with("made_up") => Vec::new(),
        Ok(entries) => entries.flat_map(|it| sources(&it.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(name.ends_with(".rs").then(|| path.to_owned())),
    }
}

#[test]
fn imports_run_downward_in_the_table_of_the_architecture() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let rows = page.lines().filter(|it| it.starts_with("| `src/"));
    let layers = rows.map(|row| {
        let folders = row.split('|').nth(1).unwrap().split("`src/").skip(1);
        Vec::from_iter(folders.map(|it| it.split('/').next().unwrap()))
    });
    let mut above: Vec<&str> = Vec::new();
    for layer in layers {
        for file in layer.iter().flat_map(|it| sources(&Path::new(ROOT).join("src").join(it))) {
            let text = fs::read_to_string(&file).unwrap();
            let code = text.split("mod tests {").next().unwrap().lines();
            for line in code.filter(|it| !it.trim_start().starts_with("//")) {
                let is_upward = above.iter().any(|it| line.contains(&format!("crate::{it}::")));
                assert!(!is_upward, "{}: {line}", file.display());
            }
        }
        above.extend(layer);
    }
    assert!(above.contains(&"cli") && above.contains(&"sync"), "the table was not read: {above:?}");
}
