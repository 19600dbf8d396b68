//! Puts shapes into the tables.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use rusqlite::blob::ZeroBlob;
use rusqlite::{Connection, MAIN_DB, params};

use super::blob::{Encoder, Measured};
use super::schema;
use crate::geometry::{Bounds, FLATNESS_PX, Ink, Shape, Sheet, Sink, hex};
use crate::output::features::{Feature, Table, Tables, Value};

struct Layer {
    table: Table,
    /// For a feature, and for its entry in the spatial index.
    inserts: [String; 2],
    extent: Bounds,
}

pub(super) struct Database {
    connection: Connection,
    layers: Vec<Layer>,
    tables: Tables,
    encoder: Encoder,
    blob: Measured,
}

impl Database {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        let connection = Connection::open(path).map_err(io::Error::other)?;
        Ok(Self {
            connection,
            layers: Vec::new(),
            tables: Tables::default(),
            encoder: Encoder::default(),
            blob: Measured::default(),
        })
    }

    /// The index of a table's layer, which is created if need be.
    fn layer(&mut self, table: Table) -> rusqlite::Result<usize> {
        if let Some(index) = self.layers.iter().position(|layer| layer.table == table) {
            return Ok(index);
        }
        let inserts = schema::create_table(&self.connection, table, self.tables, self.encoder.system)?;
        self.layers.push(Layer { table, inserts, extent: Bounds::EMPTY });
        Ok(self.layers.len() - 1)
    }

    /// Inserts the feature whose geometry has just been measured, and returns its row.
    fn insert(&mut self, feature: &Feature<'_>, bounds: Bounds) -> rusqlite::Result<i64> {
        let index = self.layer(feature.table)?;
        let (layer, columns) = (&mut self.layers[index], feature.values.len());
        layer.extent = layer.extent.union(bounds);
        let mut insert = self.connection.prepare_cached(&layer.inserts[0])?;
        for (column, value) in (1..=columns).zip(feature.values.iter().copied()) {
            match value {
                Value::Null => insert.raw_bind_parameter(column, None::<i64>),
                Value::Text(text) => insert.raw_bind_parameter(column, text),
                Value::Color(rgb) => insert.raw_bind_parameter(column, hex(rgb)),
                Value::Integer(number) => insert.raw_bind_parameter(column, number as i64),
                Value::Length(number) | Value::Area(number) | Value::Number(number) => {
                    insert.raw_bind_parameter(column, number)
                }
            }?;
        }
        match self.blob.whole() {
            Some(bytes) => insert.raw_bind_parameter(columns + 1, bytes),
            None => insert.raw_bind_parameter(columns + 1, ZeroBlob(self.blob.length as u64)),
        }?;
        insert.raw_execute()?;
        let (row, Bounds { min, max }) = (self.connection.last_insert_rowid(), bounds);
        self.connection.prepare_cached(&layer.inserts[1])?.execute(params![row, min.x, max.x, min.y, max.y])?;
        Ok(row)
    }
}

impl Sink for Database {
    fn begin(&mut self, sheet: &Sheet) -> io::Result<()> {
        self.encoder.system = schema::create_core(&self.connection, sheet.crs.as_ref()).map_err(io::Error::other)?;
        self.encoder.flatness = FLATNESS_PX * sheet.pixel_size;
        self.tables = Tables::new(sheet);
        let tables = [Table::Lines, Table::Areas, Table::Nodes];
        tables.into_iter().try_for_each(|table| self.layer(table).map(drop)).map_err(io::Error::other)
    }

    fn ink(&mut self, ink: &Ink) -> io::Result<()> {
        self.tables.ink = Some(ink.rgb);
        Ok(())
    }

    fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
        let Some(feature) = self.tables.feature(shape) else { return Ok(()) };
        self.blob.clear();
        let bounds = self.encoder.write(feature.geometry, &mut self.blob)?;
        let row = self.insert(&feature, bounds).map_err(io::Error::other)?;
        if self.blob.whole().is_none() {
            let reserved = self.connection.blob_open(MAIN_DB, feature.table.name(), "geom", row, false);
            let mut reserved = BufWriter::new(reserved.map_err(io::Error::other)?);
            self.encoder.write(feature.geometry, &mut reserved)?;
            reserved.flush()?;
        }
        Ok(())
    }

    fn finish(&mut self) -> io::Result<()> {
        let closed = self.layers.iter().try_for_each(|it| schema::close_table(&self.connection, it.table, it.extent));
        closed.and_then(|()| self.connection.execute_batch("COMMIT")).map_err(io::Error::other)
    }
}
