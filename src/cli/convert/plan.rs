//! Finds the scans of an archive, and gives each an output of its own.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use super::job::Job;
use crate::cli::files::{identity, in_real_folder, is_hidden};
use crate::error::Error;

/// What is taken for a scan inside a folder. A file that is named directly is told by its content.
const SCAN_EXTENSIONS: [&str; 26] = [
    "tif", "tiff", "btf", "png", "jpg", "jpeg", "pbm", "pgm", "ppm", "pnm", "pam", "bmp", "pcx", "dcx", "msp", "cal",
    "cals", "cg4", "pdf", "jp2", "j2k", "j2c", "jpx", "jpf", "webp", "gif",
];

pub(super) struct Plan {
    pub(super) jobs: Vec<Job>,
    /// Folders that cannot be listed or hold no scan, and files whose pages cannot be counted.
    pub(super) unreadable: Vec<(PathBuf, Error)>,
}

struct Scan {
    path: PathBuf,
    /// Its path below the folder that it was found in, or else its name.
    below: PathBuf,
}

impl Plan {
    /// Outputs go into `folder`, or else beside their inputs.
    pub(super) fn new(inputs: &[PathBuf], folder: Option<&Path>, extension: &str) -> Self {
        let mut search = Search::default();
        let several_folders = inputs.iter().filter(|input| input.is_dir()).count() > 1;
        for input in inputs {
            if input.is_dir() {
                search.tree(input, several_folders);
            } else {
                search.scans.push(Scan { path: input.clone(), below: input.file_name().unwrap_or_default().into() });
            }
        }
        let mut seen: HashSet<PathBuf> = HashSet::new();
        search.scans.retain(|scan| seen.insert(in_real_folder(&scan.path)));
        let outputs = name_outputs(&search.scans, folder, extension);
        let jobs = search.scans.into_iter().zip(outputs).map(|(scan, output)| Job::new(scan.path, output));
        Self { jobs: jobs.collect(), unreadable: search.unreadable }
    }

    pub(super) fn split_into_pages(&mut self, salvage: bool) {
        for job in std::mem::take(&mut self.jobs) {
            match job.for_each_page(salvage) {
                Ok(jobs) => self.jobs.extend(jobs),
                Err(error) => self.unreadable.push((job.input, error)),
            }
        }
    }
}

#[derive(Default)]
struct Search {
    scans: Vec<Scan>,
    unreadable: Vec<(PathBuf, Error)>,
}

impl Search {
    /// Adds the scans at any depth, in the order of their paths. Hidden entries and links to folders are passed over.
    fn tree(&mut self, root: &Path, keep_its_name: bool) {
        let own_name = in_real_folder(root).file_name().filter(|_| keep_its_name).map(Into::into);
        let (scans_before, unreadable_before) = (self.scans.len(), self.unreadable.len());
        let mut folders: Vec<(PathBuf, PathBuf)> = vec![(root.to_owned(), own_name.unwrap_or_default())];
        while let Some((folder, below)) = folders.pop() {
            let entries = fs::read_dir(&folder).and_then(Iterator::collect).unwrap_or_else(|error| {
                self.give_up(&folder, error);
                Vec::new()
            });
            for entry in entries.iter().filter(|entry| !is_hidden(&entry.path())) {
                let (path, below) = (entry.path(), below.join(entry.file_name()));
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    folders.push((path, below));
                } else if is_scan(&path) {
                    self.scans.push(Scan { path, below });
                }
            }
        }
        self.scans[scans_before..].sort_by(|one, other| one.path.cmp(&other.path));
        if (self.scans.len(), self.unreadable.len()) == (scans_before, unreadable_before) {
            self.give_up(root, io::Error::new(io::ErrorKind::NotFound, "there are no scans in this folder"));
        }
    }

    fn give_up(&mut self, folder: &Path, error: io::Error) {
        self.unreadable.push((folder.to_owned(), Error::from(error).in_file(folder.display())));
    }
}

/// A named pipe would hold up the archive. A broken link is taken, so that it is reported.
fn is_scan(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    SCAN_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)) && (path.is_file() || !path.exists())
}

/// Scans whose outputs would clash, with each other or with an input, all get a longer name: first with their own
/// extension kept, then with the folders that tell them apart, and at last with a number.
fn name_outputs(scans: &[Scan], folder: Option<&Path>, extension: &str) -> Vec<PathBuf> {
    let mut taken: HashSet<OsString> = scans.iter().map(|scan| key(&scan.path)).collect();
    let mut outputs: Vec<PathBuf> = vec![PathBuf::new(); scans.len()];
    let mut unnamed: Vec<usize> = (0..scans.len()).collect();
    let mut attempt = 0;
    while !unnamed.is_empty() {
        let shared = if attempt == 2 { shared_depth(unnamed.iter().map(|&index| &scans[index].path)) } else { 0 };
        let (mut claims, mut keys) = (HashMap::<OsString, usize>::new(), Vec::new());
        for (number, &index) in unnamed.iter().enumerate() {
            let scan = &scans[index];
            let plain = folder.map_or_else(|| scan.path.clone(), |folder| folder.join(&scan.below));
            outputs[index] = match (attempt, folder) {
                (0, _) => plain.with_extension(extension),
                (1, _) | (2, None) => plain.with_added_extension(extension),
                (2, Some(folder)) => folder.join(after_depth(&scan.path, shared)).with_extension(extension),
                _ => plain.with_extension(format!("{}.{extension}", number + attempt - 2)),
            };
            let key = key(&outputs[index]);
            *claims.entry(key.clone()).or_default() += 1;
            keys.push(key);
        }
        let mut keys = keys.into_iter();
        // A path without a name, such as `missing/..`, cannot be lengthened, and will fail to open anyway.
        unnamed.retain(|&index| {
            let is_own = keys.next().is_some_and(|key| claims[&key] == 1 && taken.insert(key));
            !is_own && scans[index].path.file_name().is_some() && attempt < 3 + scans.len()
        });
        attempt += 1;
    }
    outputs
}

/// Equal for paths that are one file on a disk that ignores letter case.
fn key(path: &Path) -> OsString {
    let path = identity(path).into_os_string();
    path.to_str().map_or_else(|| path.to_ascii_lowercase(), |text| text.to_lowercase().into())
}

/// How many leading folders the paths have in common.
fn shared_depth<'a>(paths: impl Iterator<Item = &'a PathBuf>) -> usize {
    let folders: Vec<PathBuf> = paths.filter_map(|path| Some(in_real_folder(path).parent()?.to_owned())).collect();
    let shared = |folder: &PathBuf| folder.iter().zip(&folders[0]).take_while(|(one, other)| one == other).count();
    folders.iter().map(shared).min().unwrap_or(0)
}

/// The rest of the path, as one that cannot lead out of a folder that it is joined to.
fn after_depth(path: &Path, depth: usize) -> PathBuf {
    in_real_folder(path).components().skip(depth).filter(|part| matches!(part, Component::Normal(_))).collect()
}
