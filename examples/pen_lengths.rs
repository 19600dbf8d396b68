//! Adds up how much line each pen drew, without writing a file:
//!
//! ```text
//! cargo run --example pen_lengths -- samples/bracket.tif
//! ```

use std::collections::BTreeMap;
use std::error::Error;
use std::io;

use runvec::{Georeferencing, Input, Options, Shape, Sink};

/// Millimetres of line for each pen, in tenths of a millimetre.
#[derive(Default)]
struct PenLengths(BTreeMap<u32, f64>);

impl Sink for PenLengths {
    fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
        if let Shape::Stroke(stroke) = shape {
            *self.0.entry((stroke.pen_mm * 10.0).round() as u32).or_default() += stroke.curve.length();
        }
        Ok(())
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let input: Input = match std::env::args_os().nth(1) {
        Some(path) => Input::open(path)?,
        None => Input::from_reader(io::stdin(), "standard input"),
    };
    let mut options = Options::default();
    options.georeferencing = Georeferencing::Off;

    let mut pens = PenLengths::default();
    let summary = runvec::convert(input, &options, &mut pens)?;

    for (tenths, length) in pens.0 {
        println!("{:.1} mm pen: {length:6.0} mm", f64::from(tenths) / 10.0);
    }
    summary.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    Ok(())
}
