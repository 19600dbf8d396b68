//! Rings that wait for the ring round them to close.
//!
//! The rings in each open region form a linked list in a [`Spool`], so memory holds only the ends of one list for each
//! region that crosses the current row, and joining two regions costs one write.

use std::cell::Cell;
use std::{fmt, io};

use rustc_hash::FxHashMap;

use crate::geometry::{Area, Bounds, Curve, Holes, Nested, Point, Region, Ring, Role, Shape, Sink, Vertex};
use crate::spool::Spool;

/// A record starts with these 8-byte words: the next record, the ring's id, and the size of the rest in bytes.
const HEAD_WORDS: usize = 3;

#[derive(Debug, Clone, Copy, Default)]
struct List {
    first: u64,
    last: u64,
    count: u64,
    area: f64,
    perimeter: f64,
}

#[derive(Default)]
pub(super) struct Nesting {
    lists: FxHashMap<Region, List>,
    spool: Spool,
    /// Buffers for reading back. They are taken out while in use, so a sink may read holes within a reading.
    spare_bytes: Cell<Vec<u8>>,
    spare_vertices: Cell<Vec<Vertex>>,
}

impl Nesting {
    /// Takes a ring that has just closed round `inside`: reports what lies in it, and keeps it for `outside`.
    pub(super) fn close(
        &mut self,
        ring: &Ring,
        inside: Region,
        outside: Region,
        sink: &mut dyn Sink,
    ) -> io::Result<()> {
        let list: List = self.lists.remove(&inside).unwrap_or_default();
        self.walk(list, |_, inner, _| sink.shape(Shape::Nested(&Nested { inner, outer: ring.id })))?;
        if !ring.is_hole {
            sink.shape(Shape::Area(&Area {
                outline: ring,
                area: ring.area - list.area,
                perimeter: ring.perimeter + list.perimeter,
                hole_count: list.count,
                label: None,
                wash: None,
                holes: &Parked { nesting: self, list, role: ring.role },
            }))?;
        }
        if self.lists.is_empty() {
            self.spool.clear();
        }
        if outside == Region::OUTSIDE { Ok(()) } else { self.park(ring, outside) }
    }

    pub(super) fn join(&mut self, kept: Region, absorbed: Region) -> io::Result<()> {
        let Some(moved) = self.lists.remove(&absorbed).filter(|_| kept != Region::OUTSIDE) else { return Ok(()) };
        let Some(list) = self.lists.get_mut(&kept) else {
            self.lists.insert(kept, moved);
            return Ok(());
        };
        self.spool.patch(list.last, &moved.first.to_ne_bytes())?;
        list.last = moved.last;
        list.count += moved.count;
        list.area += moved.area;
        list.perimeter += moved.perimeter;
        Ok(())
    }

    fn park(&mut self, ring: &Ring, region: Region) -> io::Result<()> {
        let list: &mut List = self.lists.entry(region).or_default();
        let next = list.first;
        list.first = self.spool.append(|bytes| {
            bytes.extend([next, ring.id, 0].map(u64::to_ne_bytes).as_flattened());
            let start = bytes.len();
            // Of an island only the id is needed again.
            if ring.is_hole {
                encode(ring, bytes);
            }
            let size = (bytes.len() - start) as u64;
            bytes[start - size_of::<u64>()..start].copy_from_slice(&size.to_ne_bytes());
        })?;
        if list.count == 0 {
            list.last = list.first;
        }
        list.count += 1;
        list.area += ring.area;
        list.perimeter += ring.perimeter;
        Ok(())
    }

    /// Calls `visit` with the offset of each record's body, its id and the body's size.
    fn walk(&self, list: List, mut visit: impl FnMut(u64, u64, usize) -> io::Result<()>) -> io::Result<()> {
        let mut offset = list.first;
        for _ in 0..list.count {
            let mut head: [[u8; 8]; HEAD_WORDS] = Default::default();
            self.spool.read(offset, head.as_flattened_mut())?;
            let [next, id, size] = head.map(u64::from_ne_bytes);
            visit(offset + size_of_val(&head) as u64, id, size as usize)?;
            offset = next;
        }
        Ok(())
    }
}

struct Parked<'a> {
    nesting: &'a Nesting,
    list: List,
    role: Role,
}

impl fmt::Debug for Parked<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} holes", self.list.count)
    }
}

impl Holes for Parked<'_> {
    fn for_each(&self, visit: &mut dyn FnMut(&Ring) -> io::Result<()>) -> io::Result<()> {
        let Nesting { spool, spare_bytes, spare_vertices, .. } = self.nesting;
        self.nesting.walk(self.list, |offset, id, size| {
            let mut bytes = spare_bytes.take();
            bytes.resize(size, 0);
            spool.read(offset, &mut bytes)?;
            let ring = decode(id, self.role, &bytes, spare_vertices);
            spare_bytes.set(bytes);
            let ring = ring.ok_or_else(|| io::Error::other("a ring that is no hole lies directly in filled ink"))?;
            visit(&ring)?;
            if let Curve::Polyline { vertices, .. } = ring.curve {
                spare_vertices.set(vertices);
            }
            Ok(())
        })
    }
}

/// Triples of numbers: two of measures, then one for a circle or one for each of at least two vertices.
fn encode(ring: &Ring, bytes: &mut Vec<u8>) {
    let mut put = |at: Point, third: f64| bytes.extend([at.x, at.y, third].map(f64::to_ne_bytes).as_flattened());
    put(ring.bounds.min, ring.area);
    put(ring.bounds.max, ring.perimeter);
    match ring.curve {
        Curve::Circle { centre, radius } => put(centre, radius),
        _ => ring.curve.corners().iter().for_each(|vertex| put(vertex.at, vertex.bulge)),
    }
}

fn decode(id: u64, role: Role, bytes: &[u8], spare: &Cell<Vec<Vertex>>) -> Option<Ring> {
    let mut triples = bytes.as_chunks::<8>().0.as_chunks::<3>().0.iter().map(|words| {
        let [x, y, third] = words.map(f64::from_ne_bytes);
        (Point::new(x, y), third)
    });
    let ((min, area), (max, perimeter)) = (triples.next()?, triples.next()?);
    let curve = if triples.len() == 1 {
        triples.next().map(|(centre, radius)| Curve::Circle { centre, radius })?
    } else {
        let mut vertices: Vec<Vertex> = spare.take();
        vertices.clear();
        vertices.extend(triples.map(|(at, bulge)| Vertex { at, bulge }));
        Curve::Polyline { vertices, closed: true }
    };
    Some(Ring { id, curve, is_hole: true, area, perimeter, bounds: Bounds { min, max }, role })
}
