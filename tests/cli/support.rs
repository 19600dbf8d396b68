//! Draws scans, runs the binary on them in a folder of its own, and reads the results back.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use dxf::entities::{Entity, EntityType};

/// Turns every cleaning step off.
pub const NO_CLEANING: &str = "--despeckle 0 --fill-holes 0 --smooth 0 --gap 0";

/// A black and white picture. Coordinates are in pixels from the top-left corner; a pixel's centre is at a half.
#[derive(Clone)]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    ink: Vec<bool>,
}

impl Picture {
    pub fn blank(width: u32, height: u32) -> Self {
        Self { width, height, ink: vec![false; width as usize * height as usize] }
    }

    /// Adds ink wherever `inside` holds for a pixel's centre.
    pub fn paint(mut self, inside: impl Fn(f64, f64) -> bool) -> Self {
        for (index, ink) in (0u32..).zip(&mut self.ink) {
            *ink |= inside(f64::from(index % self.width) + 0.5, f64::from(index / self.width) + 0.5);
        }
        self
    }

    pub fn block(mut self, left: u32, top: u32, width: u32, height: u32) -> Self {
        for y in top..top + height {
            self.ink[(y * self.width + left) as usize..][..width as usize].fill(true);
        }
        self
    }

    /// The edge of a block, `pen` pixels thick and inside it.
    pub fn frame(self, left: u32, top: u32, width: u32, height: u32, pen: u32) -> Self {
        let across = self.block(left, top, width, pen).block(left, top + height - pen, width, pen);
        across.block(left, top, pen, height).block(left + width - pen, top, pen, height)
    }

    pub fn line(self, [x0, y0]: [f64; 2], [x1, y1]: [f64; 2], pen: f64) -> Self {
        let (dx, dy) = (x1 - x0, y1 - y0);
        self.paint(|x, y| {
            let t = (((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
            (x - x0 - t * dx).hypot(y - y0 - t * dy) <= pen / 2.0
        })
    }

    pub fn circle(self, [cx, cy]: [f64; 2], radius: f64, pen: f64) -> Self {
        self.paint(|x, y| ((x - cx).hypot(y - cy) - radius).abs() <= pen / 2.0)
    }

    /// A little of everything: a frame, a circle, a slanted line that crosses it, and a filled block.
    pub fn drawing() -> Self {
        let strokes = Self::blank(400, 300).frame(10, 10, 380, 280, 4).circle([120.0, 150.0], 70.0, 4.0);
        strokes.line([40.0, 260.0], [250.0, 60.0], 3.0).block(290, 190, 60, 50)
    }

    fn packed(&self) -> Vec<u8> {
        let byte = |pixels: &[bool]| (0..).zip(pixels).map(|(bit, &ink)| u8::from(ink) << (7 - bit)).sum();
        self.ink.chunks(self.width as usize).flat_map(|row| row.chunks(8).map(byte)).collect()
    }

    pub fn pbm(&self) -> Vec<u8> {
        [format!("P4\n{} {}\n", self.width, self.height).into_bytes(), self.packed()].concat()
    }

    /// An uncompressed TIFF. At 254 dpi a pixel is a tenth of a millimetre.
    pub fn tiff(&self, dpi: u32) -> Vec<u8> {
        const RESOLUTION_AT: u32 = 8 + 2 + 9 * 12 + 4;
        let pixels = self.packed();
        let tags: [(u16, u16, u32); 9] = [
            (256, 4, self.width),
            (257, 4, self.height),
            (259, 3, 1),
            (262, 3, 0),
            (273, 4, RESOLUTION_AT + 8),
            (278, 4, self.height),
            (279, 4, pixels.len() as u32),
            (282, 5, RESOLUTION_AT),
            (283, 5, RESOLUTION_AT),
        ];
        let mut bytes = b"II*\0\x08\0\0\0\x09\0".to_vec();
        for (tag, kind, value) in tags {
            bytes.extend([&tag.to_le_bytes()[..], &kind.to_le_bytes(), &[1, 0, 0, 0], &value.to_le_bytes()].concat());
        }
        bytes.extend([0, dpi, 1].into_iter().flat_map(u32::to_le_bytes).chain(pixels));
        bytes
    }
}

/// A temporary folder in which the binary runs.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and the folders that lead to it.
    pub fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Every file at any depth, sorted, with `/` between folders.
    pub fn files(&self) -> Vec<String> {
        let (mut files, mut folders) = (Vec::new(), vec![String::new()]);
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(self.path(&folder)).unwrap().map(Result::unwrap) {
                let name = format!("{folder}{}", entry.file_name().to_string_lossy());
                if entry.file_type().unwrap().is_dir() { folders.push(name + "/") } else { files.push(name) }
            }
        }
        files.sort();
        files
    }

    /// The binary with these arguments, which are split at spaces. Its three streams are pipes.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_runvec"));
        command.args(arguments.split_whitespace()).current_dir(&self.0).env_remove("RUST_LOG");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.pipe(arguments, &[])
    }

    /// Runs with `input` on standard input.
    pub fn pipe(&self, arguments: &str, input: &[u8]) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        Run { status: output.status.code(), stdout: output.stdout, stderr: String::from_utf8(output.stderr).unwrap() }
    }
}

pub struct Run {
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        self
    }

    /// Asserts that standard error has this text.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in: {}", self.stderr);
        self
    }

    pub fn text(&self) -> &str {
        std::str::from_utf8(&self.stdout).unwrap()
    }
}

/// Converts a picture with pixels as units, y up, and returns the entities of the DXF.
#[track_caller]
pub fn trace(picture: &Picture, arguments: &str) -> Vec<Entity> {
    entities(&Folder::new().pipe(&format!("- --units px {arguments}"), &picture.tiff(300)).succeeds().stdout)
}

/// The entities of a DXF, as the `dxf` crate reads them. It passes over hatches.
pub fn entities(mut dxf: &[u8]) -> Vec<Entity> {
    dxf::Drawing::load(&mut dxf).unwrap().entities().cloned().collect()
}

pub fn on_layer<'a>(entities: &'a [Entity], layer: &str) -> Vec<&'a Entity> {
    entities.iter().filter(|entity| entity.common.layer == layer).collect()
}

/// The ends and corners of an entity; for a circle, its leftmost, lowest, rightmost and highest points.
pub fn points(entity: &Entity) -> Vec<[f64; 2]> {
    let polar = |centre: &dxf::Point, radius: f64, degrees: f64| {
        [centre.x + radius * degrees.to_radians().cos(), centre.y + radius * degrees.to_radians().sin()]
    };
    match &entity.specific {
        EntityType::Line(line) => vec![[line.p1.x, line.p1.y], [line.p2.x, line.p2.y]],
        EntityType::Arc(arc) => [arc.start_angle, arc.end_angle].map(|at| polar(&arc.center, arc.radius, at)).into(),
        EntityType::Circle(ring) => [180.0, 270.0, 0.0, 90.0].map(|at| polar(&ring.center, ring.radius, at)).into(),
        EntityType::LwPolyline(polyline) => polyline.vertices.iter().map(|at| [at.x, at.y]).collect(),
        EntityType::Polyline(polyline) => polyline.vertices().map(|at| [at.location.x, at.location.y]).collect(),
        EntityType::ModelPoint(point) => vec![[point.location.x, point.location.y]],
        other => panic!("unexpected entity {other:?}"),
    }
}

/// Left, bottom, right and top of the entities' [`points`].
pub fn extent<'a>(entities: impl IntoIterator<Item = &'a Entity>) -> [f64; 4] {
    let nothing = [f64::MAX, f64::MAX, f64::MIN, f64::MIN];
    let grow = |[l, b, r, t]: [f64; 4], [x, y]: [f64; 2]| [l.min(x), b.min(y), r.max(x), t.max(y)];
    entities.into_iter().flat_map(points).fold(nothing, grow)
}

#[track_caller]
pub fn assert_near<const N: usize>(found: [f64; N], expected: [f64; N], within: f64) {
    let near = found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= within);
    assert!(near, "{found:?} is not within {within} of {expected:?}");
}
