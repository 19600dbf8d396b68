//! Imports point one way: each part of `src/` may name only the parts of the layers below its own.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&[&str]; 7] = [
    &["error", "warnings", "pool", "slab"],
    &["choice"],
    &["raster", "geometry"],
    &["input", "clean", "areas", "thin", "trace", "fit", "place", "output"],
    &["options"],
    &["pipeline"],
    &["cli"],
];

fn sources(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => [path.with_extension("rs")].into_iter().filter(|file| file.is_file()).collect(),
    }
}

#[test]
fn no_stage_knows_another() {
    let layer_of = |part: &str| LAYERS.iter().position(|parts| parts.contains(&part));
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        let part = path.file_stem().unwrap().to_str().unwrap();
        if ["lib", "main"].contains(&part) {
            continue;
        }
        let own = layer_of(part).unwrap_or_else(|| panic!("{part} is in no layer"));
        for file in sources(path.clone()) {
            for rest in fs::read_to_string(&file).unwrap().split("crate::").skip(1) {
                let named = rest.split(|letter: char| !letter.is_alphanumeric()).next().unwrap();
                let is_below = layer_of(named).is_none_or(|layer| layer < own);
                assert!(named == part || is_below, "{} names {named}", file.display());
            }
        }
    }
}
