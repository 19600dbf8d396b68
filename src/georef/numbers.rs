//! The numbers of a text file, whose points and commas may mark decimals or thousands.

use crate::error::{Error, Result};

/// What some write between thousands, and nobody before decimals.
const GROUPERS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}'];

/// What one number shows of the file's way of writing them.
enum Evidence {
    None,
    DecimalMark(char),
    /// It has one mark, with three digits after it and no more than three before.
    Ambiguous(char),
}

/// Parses the fields of one file, each with the number of its line. They must agree on what marks the decimals.
pub(super) fn parse_all(fields: &[(usize, &str)]) -> Result<Vec<f64>> {
    let mut settled: Option<(char, usize)> = None;
    let mut ambiguous: Option<(usize, &str)> = None;
    for &(line, field) in fields {
        match (evidence(field), settled) {
            _ if !is_number(field) => return Err(not_a_number(line, field)),
            (Evidence::DecimalMark(mark), Some((other, other_line))) if mark != other => {
                let [point, comma] = if mark == '.' { [line, other_line] } else { [other_line, line] };
                return Err(Error::bad_file(format!(
                    "line {comma} has a decimal comma and line {point} a decimal point, so either may mark thousands; \
                     use only decimal points"
                )));
            }
            (Evidence::DecimalMark(mark), None) => settled = Some((mark, line)),
            (Evidence::Ambiguous(','), _) => ambiguous = ambiguous.or(Some((line, field))),
            _ => {}
        }
    }
    let mark = match (settled, ambiguous) {
        (Some((mark, _)), _) => mark,
        (None, None) => '.',
        (None, Some((line, field))) => {
            return Err(Error::bad_file(format!(
                "line {line}: the comma in '{field}' may mark thousands or decimals; write the numbers without \
                 thousands separators, and with decimal points"
            )));
        }
    };
    // One number with a decimal point does not show that another's comma marks thousands, unless some number has both.
    let groups =
        fields.iter().any(|(_, field)| field.matches(other_than(mark)).count() + field.matches(mark).count() > 1);
    let parse = |&(line, field): &(usize, &str)| match parse(field, mark) {
        Some(_) if field.contains(other_than(mark)) && !groups => Err(Error::bad_file(format!(
            "line {line}: the mark in '{field}' is not the file's decimal mark, and may stand for thousands; use only \
             decimal points"
        ))),
        number => number.ok_or_else(|| not_a_number(line, field)),
    };
    fields.iter().map(parse).collect()
}

/// Whether points were taken for decimals though every one of them might mark thousands.
pub(super) fn points_are_in_doubt(fields: &[(usize, &str)]) -> bool {
    let mut marked = fields.iter().filter(|(_, field)| field.contains(['.', ','])).peekable();
    marked.peek().is_some() && marked.all(|(_, field)| matches!(evidence(field), Evidence::Ambiguous('.')))
}

pub(super) fn is_number(field: &str) -> bool {
    parse(field, '.').or(parse(field, ',')).is_some()
}

fn not_a_number(line: usize, field: &str) -> Error {
    Error::bad_file(format!("line {line}: '{field:.40}' is not a number"))
}

fn other_than(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

fn evidence(field: &str) -> Evidence {
    match (parse(field, '.'), parse(field, ',')) {
        (Some(_), None) => Evidence::DecimalMark('.'),
        (None, Some(_)) => Evidence::DecimalMark(','),
        _ => field.chars().find(|letter| matches!(letter, '.' | ',')).map_or(Evidence::None, Evidence::Ambiguous),
    }
}

/// With `mark` before the decimals. Whatever else is between the digits must part them into threes.
fn parse(field: &str, mark: char) -> Option<f64> {
    let (whole, decimals) = field.split_once(mark).map_or((field, None), |(whole, decimals)| (whole, Some(decimals)));
    let grouper = whole.chars().find(|&letter| letter == other_than(mark) || GROUPERS.contains(&letter));
    let groups: Vec<&str> = grouper.map_or(vec![whole], |grouper| whole.split(grouper).collect());
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let first = groups[0].trim_start_matches(['+', '-']);
    let is_grouped = (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0');
    if grouper.is_some() && !(is_grouped && groups[1..].iter().all(|group| group.len() == 3 && is_digits(group))) {
        return None;
    }
    let plain = groups.concat() + &decimals.map(|decimals| format!(".{decimals}")).unwrap_or_default();
    plain.replace(['D', 'd'], "e").parse().ok().filter(|number: &f64| number.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(fields: &str) -> Result<Vec<f64>> {
        parse_all(&(1..).zip(fields.split(';')).collect::<Vec<_>>())
    }

    #[test]
    fn thousands_are_read_where_the_file_shows_what_they_are() {
        for fields in [
            "530,050;6,000,350",
            "530.050;6.000.350",
            "530,050.0;6000350",
            "530.050,00;6000350",
            "530 050;6\u{202f}000\u{202f}350",
            "530'050.0;6'000'350",
            "530050,0;6000350",
        ] {
            assert_eq!(read(fields).unwrap(), [530_050.0, 6_000_350.0], "{fields}");
        }
        assert_eq!(read("12,345;0,500").unwrap(), [12.345, 0.5]);
        assert_eq!(read("12.345;7").unwrap(), [12.345, 7.0]);
    }

    #[test]
    fn thousands_are_never_taken_for_decimals() {
        for fields in ["50;530,050", "50.5;530,050", "50,5;530.050", "0,5;0.25", "12.345;530,050"] {
            assert!(read(fields).unwrap_err().to_string().contains("thousands"), "{fields}");
        }
        assert!(read("1,23,456").is_err() && read("12 34").is_err());
        assert!(
            points_are_in_doubt(&[(1, "50"), (1, "530.050")]) && !points_are_in_doubt(&[(1, "5.5"), (1, "530.050")])
        );
    }
}
