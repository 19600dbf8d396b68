mod twin;

use super::{Thinner, Thinning};
use crate::raster::picture::Picture;
use twin::Thinned;

fn stream(algorithm: Thinning, ink: &Picture, max_width: u32) -> Thinned {
    let mut thinner = Thinner::new(algorithm, ink.width, max_width);
    let (mut rows, mut labels) = (vec![], vec![]);
    let mut emit = |row: &[u64], row_labels: &[u8]| {
        rows.push(row.to_vec());
        labels.extend_from_slice(row_labels);
    };
    ink.rows.iter().for_each(|row| thinner.push(row, &mut emit));
    thinner.finish(&mut emit);
    Thinned { skeleton: Picture { width: ink.width, rows }, labels, unfinished: thinner.unfinished() }
}

#[test]
fn every_algorithm_equals_its_twin_on_noise() {
    for algorithm in Thinning::ALL {
        for seed in 0..12 {
            let width = [1, 63, 64, 65, 130, 200][seed % 6];
            let ink = Picture::noise(width, 24, [0.5, 0.8, 0.95, 0.995][seed % 4], seed as u64);
            let max_width = [1, 2, 12][seed / 4];
            assert_eq!(stream(algorithm, &ink, max_width), twin::thin(algorithm, &ink, Some(max_width)), "{algorithm}");
        }
    }
}
