use super::{InkSurvey, Inks, Separator};
use crate::raster::scanline::{Scanline, ScanlineSink};

const SIDE: usize = 120;
const PAPER: [u8; 3] = [246, 242, 230];
const BROWN: [u8; 3] = [170, 105, 50];
const BLACK: [u8; 3] = [25; 3];
const BLUE: [u8; 3] = [40, 150, 220];

/// Each ink's name and rows of runs.
fn separate(choice: &Inks, paint: impl Fn(usize, usize) -> [u8; 3]) -> Vec<(String, Vec<Vec<u32>>)> {
    let feed = |sink: &mut dyn ScanlineSink| {
        (0..SIDE).for_each(|y| sink.push(Scanline::Rgb(&Vec::from_iter((0..SIDE).map(|x| paint(x, y))))).unwrap());
        sink.flush().unwrap();
    };
    let mut survey = InkSurvey::new(SIDE as u32);
    feed(&mut survey);
    let palette = survey.palette(choice).unwrap();
    let mut separator = Separator::new(SIDE as u32, &palette, None);
    feed(&mut separator);
    let rows =
        |mut plane: super::Plane| Vec::from_iter(std::iter::from_fn(|| plane.pop().unwrap().map(<[u32]>::to_vec)));
    palette.inks.into_iter().map(|ink| ink.name).zip(separator.into_planes().unwrap().into_iter().map(rows)).collect()
}

/// A black road with soft edges over a brown line, and a blue line beside it.
fn map(x: usize, y: usize) -> [u8; 3] {
    match (x, y) {
        (51..58, _) => BLACK,
        (50 | 58, _) => [0, 1, 2].map(|channel| PAPER[channel] - (PAPER[channel] - BLACK[channel]) / 3),
        (..100, 60..63) => BROWN,
        (110..113, _) => BLUE,
        _ => PAPER,
    }
}

#[test]
fn each_ink_is_a_plane_a_fringe_is_none_and_a_line_goes_on_under_another() {
    let inks = separate(&Inks::Auto, map);
    assert_eq!(
        Vec::from_iter(inks.iter().map(|(name, rows)| (&name[..], rows.len()))),
        [("black", SIDE), ("brown", SIDE), ("blue", SIDE)]
    );
    assert!(inks[0].1.iter().all(|row| row == &[51, 58]) && inks[2].1.iter().all(|row| row == &[110, 113]));
    assert!(inks[1].1.iter().enumerate().all(|(y, row)| if (60..63).contains(&y) {
        row == &[0, 100]
    } else {
        row.is_empty()
    }));
}

#[test]
fn a_named_ink_is_the_one_most_like_it_and_the_others_are_left_out() {
    let inks = separate(&Inks::Named(vec!["water=#1e90ff".parse().unwrap()]), map);
    assert!(matches!(&inks[..], [(name, rows)] if name == "water" && rows.iter().all(|row| row == &[110, 113])));
}

#[test]
fn a_wash_is_paper_and_a_solid_is_ink() {
    let inks = separate(&Inks::Auto, |x, y| match (x, y) {
        (30..33, _) | (70.., 60..) => BLACK,
        (..60, _) => [235, 190, 200],
        _ => PAPER,
    });
    assert!(
        inks.len() == 1 && inks[0].1[10] == [30, 33] && inks[0].1[100] == [30, 33, 70, 120],
        "{:?}",
        inks[0].1[100]
    );
}
