//! Memory depends on a sheet's width, never on its height. The allocator counts for each thread, so runs are in line.

use std::io::{self, Read};
use std::num::NonZeroUsize;

use runvec::{Format, Input, Invert, Mode, Options, Preset};

const WIDTH: u32 = 512;

const SETTINGS: [(Preset, Mode); 4] = [
    (Preset::Drawing, Mode::Centerline),
    (Preset::Parcels, Mode::Centerline),
    (Preset::Contours, Mode::Centerline),
    (Preset::Drawing, Mode::Outline),
];

type Ink = fn(u32, u32) -> bool;

/// A PBM that is drawn as it is read.
struct Roll {
    ink: Ink,
    bytes_read: u32,
}

impl Read for Roll {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        for byte in &mut *buffer {
            let (x, y) = (self.bytes_read % (WIDTH / 8) * 8, self.bytes_read / (WIDTH / 8));
            *byte = (0..8).map(|bit| u8::from((self.ink)(x + bit, y)) << (7 - bit)).sum();
            self.bytes_read += 1;
        }
        Ok(buffer.len())
    }
}

/// The peak of the heap in bytes, and the number of allocations.
fn cost(ink: Ink, height: u32, preset: Preset, mode: Mode) -> (u64, u64) {
    let header = io::Cursor::new(format!("P4 {WIDTH} {height}\n"));
    let input =
        Input::from_reader(header.chain(Roll { ink, bytes_read: 0 }.take(u64::from(height * WIDTH / 8))), "roll");
    let mut options = Options::default();
    (options.preset, options.mode, options.dpi, options.invert) = (preset, mode, Some(300.0), Invert::No);
    options.threads = NonZeroUsize::new(1);
    let used = allocation_counter::measure(|| {
        runvec::convert(input, &options, &mut *Format::Dxf.writer(io::sink()).unwrap()).unwrap();
    });
    (used.bytes_max, used.count_total)
}

/// A frame, a grid that hangs on it, and in its cells a circle, a solid, an arrow, a wavy line and a letter S.
fn drawing(x: u32, y: u32) -> bool {
    let (across, down) = (f64::from(x % 128) - 64.0, f64::from(y % 128) - 64.0);
    let letter = |side: f64| (across.hypot(down + 6.0 * side) - 6.0).abs() < 1.2 && across * side < 3.0;
    let figure = match x / 128 {
        0 => (30.0..33.0).contains(&across.hypot(down)) || across.abs() + down.abs() < 18.0,
        1 => across.abs() < 45.0 && down.abs() < if across < 12.0 { 1.2 } else { (45.0 - across) / 5.5 },
        2 => (across - 20.0 * (down / 9.0).sin()).abs() < 3.0 && down.abs() < 50.0,
        _ => letter(1.0) || letter(-1.0),
    };
    x % 128 < 4 || y % 128 < 3 || x >= WIDTH - 6 || figure
}

fn noise(x: u32, y: u32) -> bool {
    fastrand::Rng::with_seed(u64::from(y) << 32 | u64::from(x)).bool()
}

/// One stroke that winds down the whole roll.
fn coil(x: u32, y: u32) -> bool {
    let side = if (y / 16).is_multiple_of(2) { 10..13 } else { WIDTH - 13..WIDTH - 10 };
    y % 16 < 3 && (10..WIDTH - 10).contains(&x) || side.contains(&x)
}

#[test]
fn a_longer_roll_takes_no_more_memory() {
    // Each height is enough to fill whatever buffers the sheet will fill.
    let sheets: [(&str, Ink, u32); 8] = [
        ("drawing", drawing, 4000),
        ("noise", noise, 500),
        ("checkerboard", |x, y| (x + y).is_multiple_of(2), 500),
        ("halftone", |x, y| (f64::from(x) * 0.6).cos() + (f64::from(y) * 0.6).cos() > 0.3, 500),
        ("fine grid", |x, y| x % 12 < 2 || y % 12 < 2, 1000),
        ("coil", coil, 2000),
        ("vertical lines", |x, _| x % 4 < 2, 8000),
        ("solid black", |_, _| true, 1000),
    ];
    for (name, ink, height) in sheets {
        for (preset, mode) in SETTINGS {
            // Only centrelines take longer to fill theirs.
            let height = if mode == Mode::Outline { height.min(4000) } else { height };
            let [(short, _), (long, _)] = [height, 4 * height].map(|height| cost(ink, height, preset, mode));
            assert!(
                long <= short + (1 << 20) && long < 16 << 20,
                "{name} as {preset} {mode}: {short}, then {long} bytes"
            );
        }
    }
}

#[test]
fn the_steady_state_allocates_nothing_for_a_row_or_a_chain() {
    // 25,600 more rows hold 800 more cells, and thousands more chains.
    for (preset, mode) in SETTINGS {
        let [(_, short), (_, long)] = [12_800, 38_400].map(|height| cost(drawing, height, preset, mode));
        // The edges of the map's outer boundary are held, two for each row of cells, until a cap that is far off.
        let allowed = if preset == Preset::Parcels { 500 } else { 150 };
        assert!(long < short + allowed, "{preset} {mode}: {short}, then {long} allocations");
    }
}
