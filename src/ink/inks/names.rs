//! What people call an ink.

use crate::geometry::{Ink, hue_degrees};

/// With `LETTERING_READ_` before it, a layer's name still fits the 31 characters of old DXF.
const LONGEST_NAME: usize = 16;

pub(super) fn is_valid_name(name: &str) -> bool {
    (1..=LONGEST_NAME).contains(&name.len())
        && name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-'))
}

/// For a colour on white paper.
pub(super) fn name_of(rgb: [u8; 3]) -> &'static str {
    let [red, green, blue] = rgb.map(f64::from);
    let (most, least) = (red.max(green).max(blue), red.min(green).min(blue));
    match hue_degrees(rgb) {
        _ if most - least < 0.17 * (255.0 - least) && most < 130.0 => "black",
        _ if most - least < 0.17 * (255.0 - least) => "grey",
        5.0..50.0 if most < 210.0 && (least > 0.3 * most || green > 0.45 * red) => "brown",
        14.0..42.0 => "orange",
        42.0..70.0 => "yellow",
        70.0..175.0 => "green",
        175.0..260.0 => "blue",
        260.0..330.0 => "purple",
        _ => "red",
    }
}

/// The second `brown` becomes `brown2`.
pub(super) fn tell_apart(inks: &mut [Ink]) {
    for index in 1..inks.len() {
        let (stem, mut number) = (inks[index].name.clone(), 1);
        while inks[..index].iter().any(|earlier| earlier.name == inks[index].name) {
            number += 1;
            inks[index].name = format!("{stem:.*}{number}", LONGEST_NAME - 1);
        }
    }
}
