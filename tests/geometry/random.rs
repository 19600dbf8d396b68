//! Properties that hold for any ink at all.

use runvec::{Invert, Length, Mode, Options, Point, Preset, Thinning};

use crate::canvas::{Canvas, Xy, to_segment};
use crate::found::{crossing, points};

fn raw(options: &mut Options) {
    let off = Some(Length::Px(0.0));
    (options.despeckle, options.fill_holes, options.smooth, options.invert) = (off, off, off, Invert::No);
}

fn noise(seed: u64) -> Canvas {
    let (mut random, mut canvas) = (fastrand::Rng::with_seed(seed), Canvas::new(90, 140));
    let density = 0.1 + 0.08 * (seed % 10) as f64;
    canvas.paint(&[(0.0, 0.0)], 200.0, true, |_| random.f64() < density);
    canvas
}

/// Random strokes, and points on their centrelines.
fn scribble(seed: u64) -> (Canvas, Vec<Xy>) {
    let (mut random, mut canvas, mut middles) = (fastrand::Rng::with_seed(seed), Canvas::new(300, 300), vec![]);
    let mut place = || (20.0 + 260.0 * random.f64(), 20.0 + 260.0 * random.f64());
    for stroke in 0..8 {
        let (from, via, to) = (place(), place(), place());
        let mix = |t: f64, a: f64, b: f64, c: f64| (1.0 - t).powi(2) * a + 2.0 * t * (1.0 - t) * b + t * t * c;
        let steps = (0..=60).map(|step| f64::from(step) / 60.0);
        let path: Vec<Xy> = steps.map(|t| (mix(t, from.0, via.0, to.0), mix(t, from.1, via.1, to.1))).collect();
        canvas.path(&path, 2.0 + f64::from(stroke % 3));
        middles.extend(path);
    }
    (canvas, middles)
}

#[test]
fn noise_gives_sound_strokes_and_nodes_in_every_preset() {
    for seed in 0..30 {
        for preset in [Preset::Drawing, Preset::Parcels, Preset::Contours] {
            let found = noise(seed).convert(|options| {
                raw(options);
                options.preset = preset;
                options.thinning = [Thinning::Hilditch, Thinning::ZhangSuen, Thinning::GuoHall][seed as usize / 10];
            });
            // Dense noise may have no stroke that plots true.
            assert!(!found.strokes.is_empty() || seed % 10 >= 6 && !found.rings.is_empty(), "{seed} {preset}");
            let on_sheet = |at: &Point| (-9.0..99.0).contains(&at.x) && (-9.0..149.0).contains(&at.y);
            found
                .strokes
                .iter()
                .for_each(|stroke| assert!(points(&stroke.curve).iter().all(on_sheet), "{seed} {stroke:?}"));
        }
    }
}

#[test]
fn tangled_strokes_are_neither_lost_nor_invented() {
    for seed in 0..20 {
        let (canvas, middles) = scribble(seed);
        let found = canvas.convert(|options| options.max_width = Some(Length::Px(30.0)));
        let paths: Vec<(Vec<Xy>, f64)> = found
            .strokes
            .iter()
            .map(|it| (points(&it.curve).iter().map(|at| (at.x, at.y)).collect(), it.width))
            .collect();
        let is_drawn = |at: &&Xy| {
            paths.iter().any(|(path, width)| {
                path.windows(2).any(|pair| to_segment(**at, pair[0], pair[1]) <= width / 2.0 + 2.0)
            })
        };
        let drawn = middles.iter().filter(is_drawn).count();
        assert!(drawn * 100 >= middles.len() * 90, "seed {seed}: {drawn} of {}", middles.len());
        // What is within 0.3 mm of a stroke may be taken for its rough edge, and so may a crumb between two ends.
        let plot = found.plot(300, 300);
        let lost = middles.iter().filter(|&&at| !plot.has_ink_near(at, 3.5)).count();
        assert!(lost <= 1, "seed {seed}: {lost}");
        let is_inked =
            |at: &Xy| middles.chunks(61).flat_map(|it| it.windows(2)).any(|it| to_segment(*at, it[0], it[1]) <= 5.0);
        assert_eq!(paths.iter().flat_map(|it| &it.0).find(|at| !is_inked(at)), None, "seed {seed}");
    }
}

#[test]
fn outlines_never_cross_at_any_tolerance() {
    for seed in 0..30 {
        for canvas in [noise(seed), scribble(seed).0] {
            let found = canvas.convert(|options| {
                raw(options);
                (options.mode, options.tolerance) =
                    (Mode::Outline, Some(Length::Px([0.3, 0.9, 4.0][seed as usize % 3])));
            });
            let smallest = found.rings.iter().min_by(|one, other| one.area.total_cmp(&other.area)).unwrap();
            assert!(smallest.area > 0.1, "seed {seed}: {smallest:?}");
            assert_eq!(crossing(found.rings.iter().map(|ring| &ring.curve)), None, "seed {seed}");
        }
    }
}
