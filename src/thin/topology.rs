//! Counts components and holes, holding two rows of runs.

/// Runs are the nodes of a graph, joined where they touch, corners included. A join of two sets ends one component; a
/// join within one set closes a loop, and every loop has a hole in it.
#[derive(Debug, Default)]
pub(super) struct Topology {
    pub(super) components: u64,
    pub(super) holes: u64,
    above: Vec<u32>,
    /// A forest over the runs above and then those of the new row. A parent never comes before its child, so a set
    /// that reaches the new row has its root there.
    parents: Vec<usize>,
}

impl Topology {
    pub(super) fn push(&mut self, changes: &[u32]) {
        let (old, new) = (self.above.len() / 2, changes.len() / 2);
        self.parents.extend(old..old + new);
        self.components += new as u64;
        let (mut upper, mut lower) = (0, 0);
        while upper < old && lower < new {
            let (upper_end, lower_end) = (self.above[2 * upper + 1], changes[2 * lower + 1]);
            if self.above[2 * upper] <= lower_end && changes[2 * lower] <= upper_end {
                self.join(upper, old + lower);
            }
            if upper_end < lower_end { upper += 1 } else { lower += 1 }
        }
        self.parents.drain(..old);
        self.parents.iter_mut().for_each(|parent| *parent -= old);
        self.above.clear();
        self.above.extend_from_slice(changes);
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.min(b)] = a.max(b);
        if a == b { self.holes += 1 } else { self.components -= 1 }
    }

    fn root(&mut self, mut run: usize) -> usize {
        while self.parents[run] != run {
            self.parents[run] = self.parents[self.parents[run]];
            run = self.parents[run];
        }
        run
    }
}
