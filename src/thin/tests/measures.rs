use super::measure;
use crate::raster::picture::Picture;

/// The pieces of one colour, by flood fill, with a frame of paper round the picture.
fn pieces(picture: &Picture, ink: bool) -> u64 {
    let framed = Picture::from_fn(picture.width + 2, picture.height() + 2, |x, y| picture.get(x - 1, y - 1));
    framed.components(ink).len() as u64
}

#[test]
fn components_and_holes_equal_those_of_a_flood_fill() {
    for seed in 0..40 {
        let picture = Picture::noise(70, 25, 0.1 + 0.02 * seed as f64, seed);
        let measures = measure(&picture);
        assert_eq!((measures.components, measures.holes), (pieces(&picture, true), pieces(&picture, false) - 1));
    }
}

#[test]
fn local_measures_of_a_tee_a_block_and_a_dot() {
    let found = measure(&Picture::parse(
        "#####..##
         ..#....##
         ..#......
         ........#",
    ));
    // The middle of the tee is its one branch point, and is redundant like the four of the block.
    assert_eq!((found.pixels, found.ends, found.branches, found.redundant), (12, 4, 1, 5));
    assert_eq!(found.unit_width(), 1.0 - 4.0 / 12.0);
    // Two triangles at each pixel of the block; in the tee, two below the middle and one on either side of it.
    assert_eq!(found.thinness(), 1.0 - 12.0 / 16.0);

    let ink = measure(&Picture::from_fn(12, 4, |_, _| true));
    assert_eq!((found.data_reduction_rate(&ink), found.reduction_rate(&ink)), (0.25, 75.0));
    assert_eq!(found.similarity(8, 5), 50.0);
}

#[test]
fn a_blank_sheet_has_finite_measures() {
    let blank = measure(&Picture::parse("."));
    let found = [blank.thinness(), blank.unit_width(), blank.reduction_rate(&blank), blank.similarity(0, 0)];
    assert_eq!(found, [1.0, 1.0, 0.0, 100.0]);
}
