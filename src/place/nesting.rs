//! Rings that wait for the ring round them to close.
//!
//! The rings in each open region form a linked list in a [`Spool`], so memory holds only the ends of one list for each
//! region that crosses the current row, and joining two regions costs one write.

use std::cell::{Cell, RefCell};
use std::{fmt, io};

use rustc_hash::FxHashMap;

use crate::geometry::record::{Fields, Record, WORD_BYTES};
use crate::geometry::{Area, Bounds, Curve, Holes, Nested, Region, Ring, Role, Shape, Sink, Vertex};
use crate::pool::Pool;
use crate::spool::Spool;

/// A record starts with these 8-byte words: the next record, the ring's id, and how many follow.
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
    spare_vertices: RefCell<Pool<Vertex>>,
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
            let mut record = Record(bytes);
            [next, ring.id].into_iter().for_each(|word| record.word(word));
            // Of an island only the id is needed again.
            record.counted(std::convert::identity, |record| {
                if ring.is_hole {
                    encode(ring, record)
                }
            });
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
            let [next, id, words] = self.spool.read_words::<HEAD_WORDS>(offset)?;
            visit(offset + (HEAD_WORDS * WORD_BYTES) as u64, id, words as usize * WORD_BYTES)?;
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
            let ring = decode(id, self.role, Fields::new(&bytes), &mut spare_vertices.borrow_mut());
            spare_bytes.set(bytes);
            let ring = ring.ok_or_else(|| io::Error::other("a ring that is no hole lies directly in filled ink"))?;
            visit(&ring)?;
            if let Curve::Polyline { vertices, .. } = ring.curve {
                spare_vertices.borrow_mut().give_back(vertices);
            }
            Ok(())
        })
    }
}

fn encode(ring: &Ring, record: &mut Record<'_>) {
    let Bounds { min, max } = ring.bounds;
    record.reals([min.x, min.y, max.x, max.y, ring.area, ring.perimeter]);
    record.curve(&ring.curve);
}

fn decode(id: u64, role: Role, mut fields: Fields<'_>, pool: &mut Pool<Vertex>) -> Option<Ring> {
    (!fields.is_empty()).then(|| {
        let (bounds, area, perimeter) =
            (Bounds { min: fields.point(), max: fields.point() }, fields.real(), fields.real());
        Ring { id, curve: fields.curve(pool), is_hole: true, area, perimeter, bounds, role }
    })
}
