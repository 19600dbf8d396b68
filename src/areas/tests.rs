use super::*;
use crate::raster::picture::Picture;

/// The area ink, having checked that lines and areas share the ink between them.
fn areas(picture: &Picture, max_width: u32) -> Picture {
    let (mut splitter, mut rows) = (Splitter::new(picture.width, max_width), vec![]);
    let mut emit = |lines: &[u64], runs: &[u32]| {
        let mut areas = lines.to_vec();
        bits::from_runs(runs, &mut areas);
        let Some(ink) = picture.rows.get(rows.len()) else { return };
        assert!((0..ink.len()).all(|at| lines[at] ^ areas[at] == ink[at] && lines[at] & areas[at] == 0));
        rows.push(areas);
    };
    picture.rows.iter().for_each(|row| splitter.push(row, &mut emit));
    let blank = vec![0; bits::words_for(picture.width)];
    (0..Splitter::lag(max_width)).for_each(|_| splitter.push(&blank, &mut emit));
    Picture { width: picture.width, rows }
}

/// The four steps, each over the whole image. It shares only the judgement of one core or one contact.
fn twin(ink: &Picture, max_width: u32) -> Picture {
    let (circle, mut fronts, blank) =
        (Circle::new(max_width), Fronts::default(), ink.rows[0].iter().map(|_| 0).collect::<Vec<u64>>());
    let map = |rule: &dyn Fn(i64, i64) -> bool| Picture::from_fn(ink.width, ink.height(), rule);
    let disc: Vec<(i64, i64)> = (0..).zip(&circle.rows).flat_map(|(y, row)| row.clone().map(move |x| (x, y))).collect();
    let small = |picture: &Picture, size: u32| -> Vec<Vec<crate::raster::blob::Run>> {
        let (mut stripe, mut blob) = (Stripe::new(ink.width, ink.rows.len()), Blob::new(size));
        picture.rows.iter().for_each(|row| stripe.push(row));
        let firsts = picture.components(true).into_iter().map(|pixels| pixels[0]);
        firsts
            .map(|(x, y)| (blob.gather(&stripe, x, y, true), blob.runs.clone()))
            .filter(|it| it.0)
            .map(|it| it.1)
            .collect()
    };
    let ink_row = |y: i64| &ink.rows.get(y as usize).unwrap_or(&blank)[..];

    let mut core = map(&|x, y| disc.iter().all(|(dx, dy)| ink.get(x + dx, y + dy)));
    for runs in small(&core, core_size(max_width)) {
        if junction::is_junction(&runs, &circle, ink_row, &mut fronts) {
            runs.iter().for_each(|run| bits::fill(&mut core.rows[run.y as usize], run.span(), false));
        }
    }
    let body = map(&|x, y| disc.iter().any(|(dx, dy)| core.get(x - dx, y - dy)));
    let contact =
        map(&|x, y| ink.get(x, y) && !body.get(x, y) && (0..9).any(|at| body.get(x + at % 3 - 1, y + at / 3 - 1)));
    let mut area = body.clone();
    for runs in small(&contact, contact_size(max_width)) {
        let rows = |y: i64| (ink_row(y), &body.rows.get(y as usize).unwrap_or(&blank)[..]);
        corners::grow(&runs, max_width, rows, &mut fronts, |x, y| area.set(x, y, true));
    }
    area
}

/// Whether a pixel's centre is on a stroke through the middle of a 160 px sheet.
fn on_stroke(x: i64, y: i64, angle: f64, width: f64) -> bool {
    ((x as f64 - 79.7) * angle.sin() - (y as f64 - 79.9) * angle.cos()).abs() < width / 2.0
}

#[test]
fn the_stripe_equals_the_whole_image_twin() {
    for seed in 0..16 {
        let mut random = fastrand::Rng::with_seed(seed);
        let discs: Vec<[i64; 3]> =
            (0..14).map(|_| [random.i64(0..160), random.i64(0..200), random.i64(2..16)]).collect();
        let strokes: Vec<[f64; 2]> = (0..3).map(|_| [random.f64() * 3.2, 2.0 + random.f64() * 9.0]).collect();
        let picture = Picture::from_fn(160, 200, |x, y| {
            let ragged = random.i64(0..12);
            discs.iter().any(|[cx, cy, radius]| (x - cx).pow(2) + (y - cy).pow(2) < radius * radius + ragged)
                || strokes.iter().any(|&[angle, width]| on_stroke(x, y, angle, width))
        });
        let (max_width, found) = (4 + seed as u32 % 8, areas(&picture, 4 + seed as u32 % 8));
        assert!(found.count() > 0);
        assert_eq!(found, twin(&picture, max_width), "seed {seed}");
    }
}

#[test]
fn the_widest_lines_and_their_crossings_are_not_areas() {
    for step in 0..16 {
        let angle = f64::from(step) * 0.2;
        let cross =
            Picture::from_fn(160, 160, |x, y| on_stroke(x, y, angle, 10.0) || on_stroke(x, y, angle + 1.3, 10.0));
        assert_eq!(areas(&cross, 10).count(), 0, "{angle}");
        let bar = Picture::from_fn(160, 160, |x, y| on_stroke(x, y, angle, 13.0));
        assert!(areas(&bar, 10).count() * 10 > bar.count() * 9, "{angle}");
    }
}

#[test]
fn a_block_is_taken_with_its_corners_but_without_its_line() {
    let block = |x: i64, y: i64| (10..50).contains(&x) && (0..30).contains(&y);
    let picture = Picture::from_fn(100, 40, |x, y| block(x, y) || x > 10 && (14..17).contains(&y));
    assert_eq!(areas(&picture, 8), Picture::from_fn(100, 40, block));
}
