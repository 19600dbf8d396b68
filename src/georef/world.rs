//! World files: six numbers that place the centre of the top-left pixel.

use super::numbers;
use super::text::fields;
use crate::error::{Error, Result};
use crate::geometry::{Affine, Point, Vector};

pub(super) fn parse(text: &str) -> Result<Affine> {
    let mut found = Vec::new();
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim_start().starts_with('#')) {
        let line = line.trim().trim_end_matches([';', ',']);
        for field in fields(line, if line.contains(';') { ';' } else { ' ' }) {
            found.push((number, field));
            if found.len() > 6 {
                numbers::parse_all(&found)?;
                return Err(Error::bad_file(format!("line {number}: a world file has only six numbers")));
            }
        }
    }
    let values = numbers::parse_all(&found)?;
    let [a, d, b, e, x, y] = values[..] else {
        return Err(Error::bad_file(format!("a world file has six numbers, and this has {}", values.len())));
    };
    let (x_axis, y_axis) = (Vector::new(a, d), Vector::new(b, e));
    Ok(Affine::new(x_axis, y_axis, Point::new(x, y) + (x_axis + y_axis) * -0.5))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Px;

    #[test]
    fn places_the_centre_of_the_first_pixel_however_it_is_spelt() {
        for text in ["0.5\n0\n0\n-0.5\n100\n200\n", "\n0,5\n0\n0\n-5E-1\n\n 100;\n\"200\"", "5D-1 0 0 -0.5 1e2 +200"] {
            assert_eq!(parse(text).unwrap().apply(Px::new(2.5, 0.5)), Point::new(101.0, 200.0), "{text}");
        }
    }

    #[test]
    fn names_the_line_that_is_wrong_or_ambiguous() {
        for (text, said) in
            [("1\n0\nx", "line 3"), ("0.5\n0\n0\n-0.5\n100,000\n200", "line 5"), ("1\n0", "has 2"), ("nan", "line 1")]
        {
            assert!(parse(text).unwrap_err().to_string().contains(said), "{text}");
        }
    }
}
