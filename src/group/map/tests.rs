use super::Network;
use super::outline::Outline;
use crate::geometry::{Accepts, Cause, Curve, Doubt, Fitted, Goal, Look, Phrase, Px, Traced, Vector};
use crate::group::GroupSettings;

const SIDE: f64 = 600.0;

fn at((x, y): (f64, f64)) -> Px {
    Px::new(x, y)
}

/// A sheet of 10 px to the millimetre, with letters 3 mm high.
struct Map {
    network: Network,
    traced: Vec<Traced>,
    doubts: Vec<Doubt>,
}

impl Map {
    fn blank() -> Self {
        let settings = GroupSettings {
            goal: Goal::Edges,
            tolerance: 1.0,
            gap: 8.0,
            is_gap_chosen: false,
            least_parcel: None,
            reading_lag: None,
            px_per_mm: 10.0,
            accepts: Accepts::default(),
            joins: false,
            fineness: 1.0,
            wobble: 0.0,
        };
        let frame = [(0.0, 0.0), (SIDE, 0.0), (SIDE, SIDE), (0.0, SIDE)].map(at).to_vec();
        Self { network: Network::new(settings, Some([frame].into())), traced: vec![], doubts: vec![] }
    }

    /// One plot of 400 by 200.
    fn plot() -> Self {
        Self::blank().path(&[(100.0, 100.0), (500.0, 100.0), (500.0, 300.0), (100.0, 300.0), (100.0, 100.0)])
    }

    fn add(mut self, fitted: Fitted) -> Self {
        self.network.push(&fitted, &mut |traced| self.traced.push(traced));
        self
    }

    fn path(self, points: &[(f64, f64)]) -> Self {
        let line = |ends: &[(f64, f64)]| Curve::Line { start: at(ends[0]), end: at(ends[1]) };
        points
            .windows(2)
            .fold(self, |map, ends| map.add(Fitted::Stroke { curve: line(ends), look: Look::solid(3.0), knots: None }))
    }

    fn says(mut self, string: &str, start: (f64, f64)) -> Self {
        let (along, up) = (Vector::new(40.0, 0.0), Vector::new(0.0, -30.0));
        self.network.push_phrase(&Phrase { string: string.into(), confidence: 1.0, start: at(start), along, up });
        self
    }

    fn finish(mut self) -> Self {
        for row in (0..1500).step_by(80).chain([i32::MAX]) {
            self.network.advance(row, 30.0, &mut self.doubts, &mut |traced| self.traced.push(traced));
        }
        self
    }

    fn parcels(&self) -> Vec<Vec<Outline>> {
        let rings =
            self.traced.iter().filter_map(|it| if let Traced::Parcel { rings } = it { Some(rings) } else { None });
        rings.map(|rings| rings.iter().cloned().map(Outline::new).collect()).collect()
    }

    /// In hundreds of px², without the holes.
    fn areas(self) -> Vec<i32> {
        let area = |rings: &Vec<Outline>| 2.0 * rings[0].area.abs() - rings.iter().map(|it| it.area.abs()).sum::<f64>();
        let mut areas: Vec<i32> =
            self.finish().parcels().iter().map(|rings| (area(rings) / 100.0).round() as i32).collect();
        areas.sort_unstable();
        areas
    }
}

#[test]
fn lines_that_cross_without_a_node_get_one() {
    assert_eq!(Map::plot().path(&[(200.0, 80.0), (200.0, 320.0)]).areas(), [200, 600]);
}

#[test]
fn a_dashed_boundary_closes_and_leaves_its_dashes_as_they_are() {
    let dashes = (0..4).map(|step| 100.0 + 56.0 * f64::from(step));
    let map = dashes.fold(Map::plot(), |map, y| map.path(&[(300.0, y), (300.0, y + 32.0)])).finish();
    let drawn = map.traced.iter().map(|it| if let Traced::Stroke { curve, .. } = it { curve.length() } else { 0.0 });
    assert_eq!((map.parcels().len(), drawn.sum::<f64>().round()), (2, 1328.0));
}

#[test]
fn an_even_row_of_dots_is_a_boundary_and_a_few_are_not() {
    let dots = |rows: &[f64]| {
        rows.iter().fold(Map::plot(), |map, &y| map.add(Fitted::Dot { at: at((300.0, y)), diameter: 4.0 }))
    };
    assert_eq!(dots(&Vec::from_iter((1..14).map(|step| 100.0 + 14.3 * f64::from(step)))).areas(), [400, 400]);
    assert_eq!(dots(&[120.0, 130.0, 155.0, 190.0, 200.0, 222.0, 256.0, 270.0]).areas(), [800]);
}

#[test]
fn an_end_is_led_on_to_a_line_near_by_and_one_further_off_is_a_doubt() {
    assert_eq!(Map::plot().path(&[(300.0, 100.0), (300.0, 280.0)]).areas(), [400, 400]);
    let map = Map::plot().path(&[(300.0, 100.0), (300.0, 250.0)]).finish();
    assert!(map.parcels().len() == 1 && matches!(map.doubts[..], [Doubt { cause: Cause::Gap, pixels: 2500, .. }]));
}

#[test]
fn a_boundary_goes_on_further_beneath_lettering_than_across_paper() {
    let broken = || Map::plot().path(&[(300.0, 100.0), (300.0, 230.0)]);
    let mut map = broken();
    map.network.push_letter(crate::raster::Rect { left: 296, top: 240, right: 304, bottom: 290 }, &[0xff; 50]);
    assert_eq!([map.areas(), broken().areas()], [vec![400, 400], vec![800]]);
}

#[test]
fn two_ends_make_the_corner_that_a_mark_has_hidden() {
    let open = [(120.0, 100.0), (500.0, 100.0), (500.0, 300.0), (100.0, 300.0), (100.0, 120.0)];
    assert_eq!(Map::blank().path(&open).areas(), [800]);
}

#[test]
fn a_scribble_across_a_strip_does_not_cut_it_and_a_step_does() {
    let strip = || Map::plot().path(&[(100.0, 150.0), (500.0, 150.0)]);
    let curl = [(300.0, 100.0), (290.0, 108.0), (290.0, 118.0), (310.0, 132.0), (310.0, 142.0), (300.0, 150.0)];
    assert_eq!(strip().path(&curl).areas(), [200, 600]);
    assert_eq!(
        strip().path(&[(290.0, 100.0), (290.0, 125.0), (310.0, 125.0), (310.0, 150.0)]).areas(),
        [100, 100, 600]
    );
}

#[test]
fn a_loop_on_a_boundary_takes_nothing_from_its_plot() {
    let map = Map::plot().path(&[(300.0, 100.0), (300.0, 120.0), (320.0, 120.0), (320.0, 100.0)]).finish();
    assert_eq!((map.parcels()[0][0].area.abs().round(), map.network.omissions()), (80_000.0, [1, 0]));
}

#[test]
fn a_building_belongs_to_the_plot_that_it_stands_in() {
    let mut map = Map::blank();
    (0..600).for_each(|y| map.network.push_areas(if (168..222).contains(&y) { &[248, 302] } else { &[] }));
    let map = map.path(&[
        (300.0, 100.0),
        (100.0, 100.0),
        (100.0, 300.0),
        (500.0, 300.0),
        (500.0, 100.0),
        (300.0, 100.0),
        (300.0, 300.0),
    ]);
    assert_eq!(map.path(&[(300.0, 170.0), (250.0, 170.0), (250.0, 220.0), (300.0, 220.0)]).areas(), [400, 400]);
}

#[test]
fn the_edge_of_the_sheet_closes_a_plot_that_runs_off_it_and_the_margin_is_none() {
    assert_eq!(Map::blank().path(&[(2.0, 100.0), (100.0, 100.0), (100.0, 200.0), (2.0, 200.0)]).areas(), [100]);
}

#[test]
fn an_enclave_is_a_hole_and_keeps_its_own_label() {
    let map = || Map::plot().path(&[(200.0, 150.0), (300.0, 150.0), (300.0, 250.0), (200.0, 250.0), (200.0, 150.0)]);
    assert_eq!(map().areas(), [100, 700]);
    let labels = |others: [&str; 2]| {
        let map =
            map().says("7", (220.0, 210.0)).says(others[0], (350.0, 180.0)).says(others[1], (350.0, 260.0)).finish();
        Vec::from_iter(
            map.traced.into_iter().filter_map(|it| if let Traced::Label(label) = it { Some(label) } else { None }),
        )
    };
    assert_eq!(labels(["Mill", "12a"]), ["7", "12a"]);
    assert_eq!([labels(["", "12"]), labels(["3", "12"])], [["7"], ["7"]]);
}

fn cross([from, to]: [Px; 2], [start, end]: [Px; 2]) -> bool {
    let sides = |from: Px, to: Px, both: [Px; 2]| both.map(|at| (to - from).unit().cross(at - from));
    [sides(from, to, [start, end]), sides(start, end, [from, to])].iter().all(|[one, other]| one * other < -1e-9)
}

#[test]
fn scribbles_give_lines_and_parcels_that_never_cross_touch_themselves_or_overlap() {
    let mut parcels_seen = 0;
    for seed in 0..24 {
        let (mut random, mut map) = (fastrand::Rng::with_seed(seed), Map::blank());
        for _ in 0..random.u32(5..45) {
            // On a coarse grid, lines run through each other's ends and along each other.
            let (step, grid) = ([25.0, 90.0, 400.0][random.usize(..3)], [0.01, 0.6, 20.0][seed as usize % 3]);
            let mut point = [(); 2].map(|()| random.f64() * SIDE);
            let points = (0..random.u32(2..9)).map(|_| {
                point = point.map(|it| (((it + (random.f64() - 0.5) * step) / grid).round() * grid).clamp(0.0, SIDE));
                (point[0], point[1])
            });
            map = map.path(&Vec::from_iter(points));
        }
        let map = map.finish();
        let (parcels, mut lines) = (map.parcels(), vec![]);
        for traced in &map.traced {
            if let Traced::Stroke { curve, .. } = traced {
                lines.extend(curve.segments().map(|it| [it.start, it.end]));
            }
        }
        let sides = Vec::from_iter(parcels.iter().flatten().flat_map(Outline::sides).map(<[Px; 2]>::from));
        for all in [&lines, &sides] {
            for (one, other) in all.iter().flat_map(|one| all.iter().map(move |other| (one, other))) {
                let touches = !other.contains(&one[0]) && one[0].distance_to_segment(other[0], other[1]) < 0.01;
                assert!(!cross(*one, *other) && !touches, "seed {seed}: {one:?} {other:?}");
            }
        }
        for ring in parcels.iter().flatten() {
            assert!(
                (0..ring.points.len()).all(|index| !ring.points[..index].contains(&ring.points[index])),
                "seed {seed}"
            );
        }
        for point in (0..500).map(|_| Px::new(random.f64() * SIDE, random.f64() * SIDE)) {
            let depth = |rings: &Vec<Outline>| {
                i32::from(rings[0].holds(point)) - rings[1..].iter().filter(|it| it.holds(point)).count() as i32
            };
            assert!(
                parcels.iter().map(depth).all(|depth| depth >= 0) && parcels.iter().map(depth).sum::<i32>() <= 1,
                "seed {seed}"
            );
        }
        parcels_seen += parcels.len();
    }
    assert!(parcels_seen > 300, "{parcels_seen}");
}
