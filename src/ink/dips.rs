//! By how much a pixel is darker than those on both sides of it, in eight directions.

use multiversion::multiversion;

use super::window::History;

/// The pixels on opposite sides of those of a row.
type Sides<'a> = [&'a [u8]; 2];

/// For the row that came `ago`, in the direction in which the dip is least. It is 0 on a line and on an edge.
pub(super) fn dots(levels: &History, ago: usize, reach: usize, depths: &mut Vec<u8>) {
    fold(levels, ago, reach, (u8::MAX, keep_least), depths);
}

/// In the direction in which it is greatest. It is 0 but along the middle of a line.
pub(super) fn crests(levels: &History, ago: usize, reach: usize, depths: &mut Vec<u8>) {
    fold(levels, ago, reach, (0, keep_greatest), depths);
}

type Keep = fn(&[u8], [Sides<'_>; 4], &mut [u8]);

fn fold(levels: &History, ago: usize, reach: usize, (start, keep): (u8, Keep), depths: &mut Vec<u8>) {
    let (row, half) = (levels.ago(ago), reach.div_ceil(2));
    let len = row.len() - 2 * reach;
    depths.clear();
    depths.resize(row.len(), start);
    let sides = |(above, down): (usize, usize)| {
        [&levels.ago(ago + down)[above..], &levels.ago(ago - down)[2 * reach - above..]]
    };
    for steps in [
        [(0, 0), (reach, reach), (0, reach), (2 * reach, reach)],
        [(0, half), (2 * reach, half), (reach - half, reach), (reach + half, reach)],
    ] {
        keep(&row[reach..], steps.map(sides), &mut depths[reach..][..len]);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn keep_least(row: &[u8], sides: [Sides<'_>; 4], depths: &mut [u8]) {
    let len = depths.len();
    let (row, [[a, b], [c, d], [e, f], [g, h]]) = (&row[..len], sides.map(|pair| pair.map(|side| &side[..len])));
    let mean = |one: u8, other: u8| ((u16::from(one) + u16::from(other) + 1) >> 1) as u8;
    for x in 0..len {
        let around = mean(a[x], b[x]).min(mean(c[x], d[x])).min(mean(e[x], f[x])).min(mean(g[x], h[x]));
        depths[x] = depths[x].min(around.saturating_sub(row[x]));
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn keep_greatest(row: &[u8], sides: [Sides<'_>; 4], depths: &mut [u8]) {
    let len = depths.len();
    let (row, [[a, b], [c, d], [e, f], [g, h]]) = (&row[..len], sides.map(|pair| pair.map(|side| &side[..len])));
    for x in 0..len {
        let around = a[x].min(b[x]).max(c[x].min(d[x])).max(e[x].min(f[x])).max(g[x].min(h[x]));
        depths[x] = depths[x].max(around.saturating_sub(row[x]));
    }
}
