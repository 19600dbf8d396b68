//! Imports point one way: each part of `src/` may name only the parts of the layers below its own, and the files of one
//! folder form no circle. Files of tests may name anything.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&[&str]; 7] = [
    &["error", "warnings", "pool", "slab"],
    &["choice", "limits", "spool"],
    &["raster", "geometry"],
    &[
        "input",
        "ink",
        "georef",
        "lettering",
        "clean",
        "areas",
        "thin",
        "trace",
        "mend",
        "fit",
        "verify",
        "group",
        "place",
        "output",
    ],
    &["options"],
    &["pipeline"],
    &["cli"],
];

type Module = Vec<String>;

fn sources(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        _ if path.file_stem().is_some_and(|name| name == "tests" || name == "sketch") => vec![],
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => [path].into_iter().filter(|file| file.extension().is_some_and(|it| it == "rs")).collect(),
    }
}

/// The paths that start at `text`, with one level of braces opened.
fn paths(text: &str) -> Vec<Module> {
    let is_in_path = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == ':';
    let (stem, rest) = text.split_at(text.find(|letter| !is_in_path(letter)).unwrap_or(text.len()));
    let leaves = rest.strip_prefix('{').map_or("", |inner| inner.split('}').next().unwrap());
    leaves.split(',').map(|leaf| format!("{stem}{}", leaf.trim()).split("::").map(String::from).collect()).collect()
}

/// For each module, the full paths of all that it names.
fn imports() -> BTreeMap<Module, Vec<Module>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let of_file = |file: PathBuf| {
        let parts = file.strip_prefix(&root).unwrap().with_extension("");
        let own: Module = parts.iter().map(|part| part.to_str().unwrap().into()).filter(|part| part != "mod").collect();
        let text = fs::read_to_string(&file).unwrap();
        let code = text.split("mod tests {").next().unwrap();
        let mut named: Vec<Module> = code.split("crate::").skip(1).flat_map(paths).collect();
        let beside = code.split("super::").skip(1).flat_map(paths);
        named.extend(beside.map(|path| [&own[..own.len() - 1], &path].concat()));
        (own, named)
    };
    sources(root.clone()).into_iter().map(of_file).collect()
}

#[test]
fn no_stage_knows_another() {
    let layer_of = |part: &str| LAYERS.iter().position(|parts| parts.contains(&part));
    for (module, named) in imports().iter().filter(|(module, _)| !["lib", "main"].contains(&&*module[0])) {
        let own = layer_of(&module[0]).unwrap_or_else(|| panic!("{} is in no layer", module[0]));
        for path in named {
            let is_below = layer_of(&path[0]).is_none_or(|layer| layer < own);
            assert!(path[0] == module[0] || is_below, "{} names {}", module.join("::"), path.join("::"));
        }
    }
}

#[test]
fn the_parts_of_a_folder_form_no_circle() {
    let imports = imports();
    let mut needs: BTreeSet<(&[String], &[String])> = BTreeSet::new();
    for (module, path) in imports.iter().flat_map(|(module, named)| named.iter().map(move |path| (module, path))) {
        let shared = module.iter().zip(path).take_while(|(one, other)| one == other).count();
        if let (Some(from), Some(to)) = (module.get(..=shared), path.get(..=shared))
            && imports.contains_key(to)
        {
            needs.insert((from, to));
        }
    }
    assert!(needs.len() > 100);
    // What needs nothing, or is needed by nothing, is on no circle.
    while let Some(&loose) =
        needs.iter().find(|(from, to)| needs.iter().all(|it| it.0 != *to) || needs.iter().all(|it| it.1 != *from))
    {
        needs.remove(&loose);
    }
    assert!(needs.is_empty(), "{needs:?}");
}
