//! The tables that OGC GeoPackage 1.2 prescribes. No text of the user's goes into SQL but as a bound value.

use rusqlite::{Connection, params};

use crate::geometry::{Bounds, Crs};
use crate::output::features::{Table, Tables};

const UNDEFINED_CARTESIAN: i32 = -1;
/// For a system that is known only by its well-known text.
const OWN_SYSTEM: i32 = 100_000;

const UNDEFINED: &str = "undefined";
/// Every GeoPackage defines WGS 84, in both versions of well-known text if it has the column.
const WGS_84: [&str; 2] = [
    concat!(
        r#"GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],"#,
        r#"UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]"#
    ),
    concat!(
        r#"GEODCRS["WGS 84",DATUM["World Geodetic System 1984",ELLIPSOID["WGS 84",6378137,298.257223563]],"#,
        r#"CS[ellipsoidal,2],AXIS["latitude",north],AXIS["longitude",east],ANGLEUNIT["degree",0.0174532925199433],"#,
        r#"ID["EPSG",4326]]"#
    ),
];

const CORE: &str = "
PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10200;
PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -1500;
BEGIN;
CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY,
  organization TEXT NOT NULL, organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
  description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name),
  column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
  srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id), z TINYINT NOT NULL, m TINYINT NOT NULL,
  PRIMARY KEY (table_name, column_name));
CREATE TABLE gpkg_extensions (table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL,
  definition TEXT NOT NULL, scope TEXT NOT NULL, UNIQUE (table_name, column_name, extension_name));
";

/// The column `definition` holds only the first version of well-known text. This extension adds one for the second.
const WKT_2: &str = "
ALTER TABLE gpkg_spatial_ref_sys ADD COLUMN definition_12_063 TEXT NOT NULL;
INSERT INTO gpkg_extensions VALUES ('gpkg_spatial_ref_sys', 'definition_12_063', 'gpkg_crs_wkt',
  'http://www.geopackage.org/spec120/#extension_crs_wkt', 'read-write');
";

/// Opens the one transaction, and returns the id of the reference system.
pub(super) fn create_core(database: &Connection, crs: Option<&Crs>) -> rusqlite::Result<i32> {
    database.execute_batch(CORE)?;
    let wkt_2 = crs.and_then(Crs::wkt_2);
    if wkt_2.is_some() {
        database.execute_batch(WKT_2)?;
    }
    let define = |name: &str, id: i32, authority: &str, [first, second]: [&str; 2]| {
        let values = params![name, id, authority, first, second];
        let (more, values) = if wkt_2.is_some() { (", ?5", values) } else { ("", &values[..4]) };
        database.execute(
            &format!("INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?3, ?2, ?4, NULL{more})"),
            values,
        )
    };
    define("Undefined Cartesian SRS", UNDEFINED_CARTESIAN, "NONE", [UNDEFINED; 2])?;
    define("Undefined geographic SRS", 0, "NONE", [UNDEFINED; 2])?;
    define("WGS 84", 4326, "EPSG", WGS_84)?;
    let Some(crs) = crs else { return Ok(UNDEFINED_CARTESIAN) };
    let code: Option<i32> = crs.epsg().and_then(|code| code.try_into().ok());
    let (id, authority) = code.map_or((OWN_SYSTEM, "NONE"), |code| (code, "EPSG"));
    let versions = [crs.wkt().filter(|_| wkt_2.is_none()), wkt_2];
    define(&crs.to_string(), id, authority, versions.map(|wkt| wkt.unwrap_or(UNDEFINED)))?;
    Ok(id)
}

/// Returns the statements that insert a feature and its entry in the spatial index.
pub(super) fn create_table(
    database: &Connection,
    table: Table,
    tables: Tables,
    system: i32,
) -> rusqlite::Result<[String; 2]> {
    let (name, kind) = (
        table.name(),
        ["LINESTRING", "POLYGON", "POINT", "POLYGON", "GEOMETRY", "LINESTRING", "POINT"][table as usize],
    );
    let columns: String = tables.columns(table).map(|(name, kind)| format!("{name} {kind}, ")).collect();
    // The geometry comes last, where SQLite can reserve a large one without holding it.
    database.execute_batch(&format!(
        "CREATE TABLE {name} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, {columns}geom {kind});
         CREATE VIRTUAL TABLE rtree_{name}_geom USING rtree(id, minx, maxx, miny, maxy);
         INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, srs_id)
           VALUES ('{name}', 'features', '{name}', '1970-01-01T00:00:00.000Z', {system});
         INSERT INTO gpkg_geometry_columns VALUES ('{name}', 'geom', '{kind}', {system}, 0, 0);
         INSERT INTO gpkg_extensions VALUES ('{name}', 'geom', 'gpkg_rtree_index',
           'http://www.geopackage.org/spec120/#extension_rtree', 'write-only');"
    ))?;
    Ok([
        format!("INSERT INTO {name} VALUES (NULL, {}?)", "?, ".repeat(tables.columns(table).count())),
        format!("INSERT INTO rtree_{name}_geom VALUES (?, ?, ?, ?, ?)"),
    ])
}

/// Records the extent, and adds the triggers that keep the index right when a GIS edits the table.
pub(super) fn close_table(database: &Connection, table: Table, extent: Bounds) -> rusqlite::Result<()> {
    let name = table.name();
    if extent.min.x <= extent.max.x {
        database.execute(
            "UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ? WHERE table_name = ?",
            params![extent.min.x, extent.min.y, extent.max.x, extent.max.y, name],
        )?;
    }
    let index = format!("rtree_{name}_geom");
    let (filled, empty) =
        ("NEW.geom NOT NULL AND NOT ST_IsEmpty(NEW.geom)", "(NEW.geom IS NULL OR ST_IsEmpty(NEW.geom))");
    let remove = format!("DELETE FROM {index} WHERE id = OLD.fid;");
    let add = format!(
        "INSERT OR REPLACE INTO {index}
         VALUES (NEW.fid, ST_MinX(NEW.geom), ST_MaxX(NEW.geom), ST_MinY(NEW.geom), ST_MaxY(NEW.geom));"
    );
    database.execute_batch(&format!(
        "CREATE TRIGGER {index}_insert AFTER INSERT ON {name} WHEN {filled} BEGIN {add} END;
         CREATE TRIGGER {index}_update1 AFTER UPDATE OF geom ON {name} WHEN OLD.fid = NEW.fid AND {filled} BEGIN {add} END;
         CREATE TRIGGER {index}_update2 AFTER UPDATE OF geom ON {name} WHEN OLD.fid = NEW.fid AND {empty} BEGIN {remove} END;
         CREATE TRIGGER {index}_update3 AFTER UPDATE ON {name} WHEN OLD.fid != NEW.fid AND {filled} BEGIN {remove} {add} END;
         CREATE TRIGGER {index}_update4 AFTER UPDATE ON {name} WHEN OLD.fid != NEW.fid AND {empty}
           BEGIN DELETE FROM {index} WHERE id IN (OLD.fid, NEW.fid); END;
         CREATE TRIGGER {index}_delete AFTER DELETE ON {name} WHEN OLD.geom NOT NULL BEGIN {remove} END;"
    ))
}
