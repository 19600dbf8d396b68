//! The small connected parts of the ink, found row by row. Only their bounds are held: their pixels are cut out of the
//! caller's rows when they end.

use super::{Rect, Tile};
use crate::slab::Slab;

/// The label of all ink that has outgrown the limit.
const LARGE: u32 = 0;

/// 8-connected ink.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Component {
    pub(crate) rect: Rect,
    pub(crate) area: u32,
    /// One of its pixels.
    pub(crate) seed: [i32; 2],
    /// False for the first part of ink that has outgrown the limit.
    pub(crate) is_whole: bool,
}

#[derive(Debug, Clone, Copy, Default)]
struct Label {
    parent: u32,
    found: Component,
}

#[derive(Debug, Clone, Copy)]
struct Run {
    left: u32,
    right: u32,
    label: u32,
}

#[derive(Debug)]
pub(crate) struct Components {
    /// The largest width and height of what is small.
    limit: [i32; 2],
    y: i32,
    labels: Slab<Label>,
    above: Vec<Run>,
    here: Vec<Run>,
    /// Merged into others in this row, and freed at its end.
    spent: Vec<u32>,
}

impl Components {
    pub(crate) fn new(limit: [i32; 2]) -> Self {
        let mut labels: Slab<Label> = Slab::default();
        labels.insert(Label::default());
        Self { limit, y: 0, labels, above: Vec::new(), here: Vec::new(), spent: Vec::new() }
    }

    /// The row that will be pushed next.
    pub(crate) fn next_row(&self) -> i32 {
        self.y
    }

    /// Takes a row of runs, and reports each component that ended above it or has outgrown the limit in it.
    pub(crate) fn push(&mut self, changes: &[u32], mut report: impl FnMut(Component)) {
        let (y, mut first) = (self.y, 0);
        self.here.clear();
        for &[left, right] in changes.as_chunks().0 {
            first += self.above[first..].iter().take_while(|run| run.right < left).count();
            let mut label: Option<u32> = None;
            for index in first..self.above.len() {
                let run = self.above[index];
                if run.left > right {
                    break;
                }
                let root = self.root(run.label);
                label = Some(label.map_or(root, |own| self.join(own, root)));
            }
            let rect = Rect { left: left as i32, top: y, right: right as i32, bottom: y + 1 };
            let mut label = label.unwrap_or_else(|| {
                let id: u32 = self.labels.reuse();
                let found = Component { rect, area: 0, seed: [rect.left, y], is_whole: true };
                self.labels[id] = Label { parent: id, found };
                id
            });
            if label != LARGE {
                let found = &mut self.labels[label].found;
                (found.rect, found.area) = (found.rect.union(rect), found.area + right - left);
                if found.rect.width() > self.limit[0] || found.rect.height() > self.limit[1] {
                    report(Component { is_whole: false, ..*found });
                    label = self.join(LARGE, label);
                }
            }
            self.here.push(Run { left, right, label });
        }
        for run in self.above.iter().filter(|run| run.label != LARGE) {
            let Label { parent, found } = self.labels[run.label];
            if parent == run.label && found.rect.bottom == y && self.labels.contains(run.label) {
                report(found);
                self.labels.remove(run.label);
            }
        }
        if !self.spent.is_empty() {
            (0..self.here.len()).for_each(|index| self.here[index].label = self.root(self.here[index].label));
            self.spent.drain(..).for_each(|id| self.labels.remove(id));
        }
        std::mem::swap(&mut self.above, &mut self.here);
        self.y += 1;
    }

    #[inline]
    fn root(&self, mut id: u32) -> u32 {
        while id != LARGE && self.labels[id].parent != id {
            id = self.labels[id].parent;
        }
        id
    }

    #[inline]
    fn join(&mut self, one: u32, other: u32) -> u32 {
        if one == other {
            return one;
        }
        let is_first_kept =
            one == LARGE || other != LARGE && self.labels[one].found.area >= self.labels[other].found.area;
        let (kept, absorbed) = if is_first_kept { (one, other) } else { (other, one) };
        self.labels[absorbed].parent = kept;
        self.spent.push(absorbed);
        if kept != LARGE {
            let (gone, found) = (self.labels[absorbed].found, &mut self.labels[kept].found);
            (found.rect, found.area) = (found.rect.union(gone.rect), found.area + gone.area);
        }
        kept
    }
}

/// Cuts components out of their rows, in buffers that it keeps.
#[derive(Debug, Default)]
pub(crate) struct Cutter {
    all: Tile,
    own: Tile,
    stack: Vec<[i32; 2]>,
}

impl Cutter {
    /// `rows` gives the 64 pixels from any x and y on.
    pub(crate) fn cut(&mut self, component: &Component, rows: impl FnMut(i32, i32) -> u64) -> &Tile {
        self.all.load(component.rect, rows);
        if self.all.count() == component.area {
            return &self.all;
        }
        self.all.move_component(component.seed, &mut self.own, &mut self.stack);
        &self.own
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::raster::picture::Picture;

    #[test]
    fn finds_the_small_components_of_the_whole_picture() {
        for seed in 0..20 {
            let picture = Picture::noise(150, 60, 0.1 + 0.02 * seed as f64, seed);
            let (whole, mut cutter, mut found) = (picture.tile(), Cutter::default(), vec![]);
            let mut components = Components::new([20, 9]);
            for row in picture.runs().chain([vec![]]) {
                components.push(&row, |it| {
                    if it.is_whole {
                        let tile = cutter.cut(&it, |x, y| whole.window(x, y));
                        found.push(picture.pixels().filter(|&(x, y)| tile.get(x as i32, y as i32)).collect::<Vec<_>>());
                    }
                });
            }
            let mut expected = picture.components(true);
            expected.retain(|pixels| pixels.iter().all(|a| pixels.iter().all(|b| a.0 - b.0 < 20 && a.1 - b.1 < 9)));
            expected.iter_mut().for_each(|pixels| pixels.sort_by_key(|&(x, y)| (y, x)));
            found.sort_by_key(|pixels| (pixels[0].1, pixels[0].0));
            assert_eq!(found, expected, "seed {seed}");
        }
    }
}
