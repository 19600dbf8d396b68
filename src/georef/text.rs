//! Small text files, as people and spreadsheets save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result};

const MAX_BYTES: u64 = 4 << 20;

/// Reads a file and hands its text to `parse`. Errors name the file.
pub(super) fn read<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let outcome = || {
        let mut bytes: Vec<u8> = Vec::new();
        if File::open(path)?.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES {
            return Err(Error::limit("this is too large to be georeferencing"));
        }
        parse(&decode(&bytes))
    };
    outcome().map_err(|error| error.in_file(path.display()))
}

/// UTF-8 or UTF-16, with or without a byte-order mark, or else Latin-1. Lines end in LF.
pub(super) fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect::<Vec<u16>>())
    };
    let text: String = match bytes {
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| bytes.iter().copied().map(char::from).collect()),
    };
    text.replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace(['\u{feff}', '\u{1a}', '\u{200b}'], "")
        .replace('\u{2212}', "-")
}

/// Splits at `delimiter` outside quotes, and trims white space and the quotes.
pub(super) fn fields(line: &str, delimiter: char) -> Vec<&str> {
    let mut quoted = false;
    let ends_field = |letter: char| {
        quoted ^= letter == '"';
        !quoted && (letter == delimiter || delimiter == ' ' && letter.is_whitespace())
    };
    let all = line.split(ends_field).map(|field| field.trim().trim_matches('"').trim());
    all.filter(|field| delimiter != ' ' || !field.is_empty()).collect()
}
