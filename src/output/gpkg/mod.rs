//! OGC GeoPackage. SQLite needs a file of its own, so the database is built in a temporary one and copied out.

mod blob;
mod database;
mod schema;

use std::fs::File;
use std::io::{self, Write};

use super::temporary::{Held, Temporary};
use crate::error::temporary_file_error;
use crate::geometry::{Accepts, Ink, Shape, Sheet, Sink};
use database::Database;

pub(super) struct GeoPackage<W> {
    out: W,
    database: Held<Database>,
    file: (File, Temporary),
}

impl<W: Write> GeoPackage<W> {
    pub(super) fn new(out: W) -> io::Result<Self> {
        let file = Temporary::create_in(&std::env::temp_dir()).map_err(temporary_file_error)?;
        Ok(Self { out, database: file.1.hold(Database::open)?, file })
    }
}

impl<W: Write> Sink for GeoPackage<W> {
    fn accepts(&self) -> Accepts {
        Accepts::ALL
    }

    fn begin(&mut self, sheet: &Sheet) -> io::Result<()> {
        self.database.with(|database| database.begin(sheet))
    }

    fn ink(&mut self, ink: &Ink) -> io::Result<()> {
        self.database.with(|database| database.ink(ink))
    }

    fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
        self.database.with(|database| database.shape(shape))
    }

    fn finish(&mut self) -> io::Result<()> {
        self.database.with(Database::finish)?;
        io::copy(&mut self.file.0, &mut self.out)?;
        self.out.flush()
    }
}
