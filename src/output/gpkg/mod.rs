//! OGC GeoPackage. SQLite needs a file of its own, so the database is built in a temporary one and copied out.

mod blob;
mod schema;

use std::fs::File;
use std::io::{self, BufWriter, Write};

use rusqlite::blob::ZeroBlob;
use rusqlite::{Connection, MAIN_DB, params};

use super::features::{Feature, Table, Value};
use super::temporary::Temporary;
use crate::geometry::{Bounds, FLATNESS_PX, Shape, Sheet, Sink};
use blob::{Encoder, Measured};

struct Layer {
    table: Table,
    /// For a feature, and for its entry in the spatial index.
    inserts: [String; 2],
    extent: Bounds,
}

pub(super) struct GeoPackage<W> {
    out: W,
    /// Closed before its file is removed, as Windows requires.
    database: Connection,
    file: (File, Temporary),
    layers: Vec<Layer>,
    encoder: Encoder,
    blob: Measured,
}

impl<W: Write> GeoPackage<W> {
    pub(super) fn new(out: W) -> io::Result<Self> {
        let file: (File, Temporary) = Temporary::create_in(&std::env::temp_dir())?;
        let database = Connection::open(file.1.path()).map_err(io::Error::other)?;
        Ok(Self { out, database, file, layers: Vec::new(), encoder: Encoder::default(), blob: Measured::default() })
    }

    /// The index of a table's layer, which is created if need be.
    fn layer(&mut self, table: Table) -> rusqlite::Result<usize> {
        if let Some(index) = self.layers.iter().position(|layer| layer.table == table) {
            return Ok(index);
        }
        let inserts: [String; 2] = schema::create_table(&self.database, table, self.encoder.system)?;
        self.layers.push(Layer { table, inserts, extent: Bounds::EMPTY });
        Ok(self.layers.len() - 1)
    }

    /// Inserts the feature whose geometry has just been measured, and returns its row.
    fn insert(&mut self, feature: &Feature<'_>, bounds: Bounds) -> rusqlite::Result<i64> {
        let index: usize = self.layer(feature.table)?;
        let (layer, columns) = (&mut self.layers[index], feature.table.columns().len());
        layer.extent = layer.extent.union(bounds);
        let mut insert = self.database.prepare_cached(&layer.inserts[0])?;
        for (column, value) in (1..=columns).zip(feature.values) {
            match value {
                Value::Null => insert.raw_bind_parameter(column, None::<i64>),
                Value::Integer(number) => insert.raw_bind_parameter(column, number as i64),
                Value::Length(number) | Value::Area(number) => insert.raw_bind_parameter(column, number),
            }?;
        }
        match self.blob.whole() {
            Some(bytes) => insert.raw_bind_parameter(columns + 1, bytes),
            None => insert.raw_bind_parameter(columns + 1, ZeroBlob(self.blob.length as u64)),
        }?;
        insert.raw_execute()?;
        let (row, Bounds { min, max }) = (self.database.last_insert_rowid(), bounds);
        self.database.prepare_cached(&layer.inserts[1])?.execute(params![row, min.x, max.x, min.y, max.y])?;
        Ok(row)
    }
}

impl<W: Write> Sink for GeoPackage<W> {
    fn begin(&mut self, sheet: &Sheet) -> io::Result<()> {
        self.encoder.system = schema::create_core(&self.database, sheet.crs.as_ref()).map_err(io::Error::other)?;
        self.encoder.flatness = FLATNESS_PX * sheet.pixel_size;
        let tables: [Table; 3] = [Table::Lines, Table::Areas, Table::Nodes];
        tables.into_iter().try_for_each(|table| self.layer(table).map(drop)).map_err(io::Error::other)
    }

    fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
        let Some(feature) = Feature::of(shape) else { return Ok(()) };
        self.blob.clear();
        let bounds: Bounds = self.encoder.write(feature.geometry, &mut self.blob)?;
        let row: i64 = self.insert(&feature, bounds).map_err(io::Error::other)?;
        if self.blob.whole().is_none() {
            let reserved = self.database.blob_open(MAIN_DB, feature.table.name(), "geom", row, false);
            let mut reserved = BufWriter::new(reserved.map_err(io::Error::other)?);
            self.encoder.write(feature.geometry, &mut reserved)?;
            reserved.flush()?;
        }
        Ok(())
    }

    fn finish(&mut self) -> io::Result<()> {
        let closed = self.layers.iter().try_for_each(|it| schema::close_table(&self.database, it.table, it.extent));
        closed.and_then(|()| self.database.execute_batch("COMMIT")).map_err(io::Error::other)?;
        io::copy(&mut self.file.0, &mut self.out)?;
        self.out.flush()
    }
}
