//! The sections of a DXF before and after its entities.

use std::io::Write;

use super::Version;
use super::groups::{Groups, HANDLE_SEED, Handle};
use super::line_types::LineTypes;
use crate::geometry::{Bounds, Ink, Point, Sheet, Units};
use crate::output::buffer::Decimals;
use crate::output::cad::Layer;

/// The opening view is this many times the sheet, to leave a margin.
const VIEW_MARGIN: f64 = 1.05;
/// The view's width over its height. A window is seldom narrower, so the whole sheet shows.
const VIEW_ASPECT: f64 = 1.3;
const SPACES: [&str; 2] = ["*Model_Space", "*Paper_Space"];

impl<W: Write> Groups<W> {
    /// Everything up to the first entity. Returns the owner of the entities.
    pub(super) fn opening(&mut self, sheet: &Sheet) -> Handle {
        self.header(sheet);
        if self.version == Version::R2000 {
            self.section("CLASSES").text(0, "ENDSEC");
        }
        self.section("TABLES");
        self.view_table(sheet.bounds);
        self.style_tables(sheet);
        let spaces = if self.version == Version::R2000 { self.block_table() } else { [0; 2] };
        self.text(0, "ENDSEC").section("BLOCKS");
        if self.version == Version::R2000 {
            self.blocks(spaces);
        }
        self.text(0, "ENDSEC").section("ENTITIES");
        spaces[0]
    }

    /// Everything after the last entity.
    pub(super) fn closing(&mut self) {
        self.text(0, "ENDSEC");
        if self.version == Version::R2000 {
            let root = self.section("OBJECTS").object("DICTIONARY", 0);
            // The next object gets the next handle.
            self.subclass("AcDbDictionary").integer(281, 1).text(3, "ACAD_GROUP").handle(350, root + 1);
            self.object("DICTIONARY", root);
            self.subclass("AcDbDictionary").integer(281, 1).text(0, "ENDSEC");
        }
        self.text(0, "EOF");
    }

    fn section(&mut self, name: &str) -> &mut Self {
        self.text(0, "SECTION").text(2, name)
    }

    fn header(&mut self, sheet: &Sheet) {
        let Bounds { min, max } = sheet.bounds;
        let release = if self.version == Version::R12 { "AC1009" } else { "AC1015" };
        self.section("HEADER").text(9, "$ACADVER").text(1, release);
        self.text(9, "$DWGCODEPAGE").text(3, "ANSI_1252");
        self.text(9, "$EXTMIN").point(10, min).text(30, "0.0").text(9, "$EXTMAX").point(10, max).text(30, "0.0");
        self.text(9, "$LIMMIN").point(10, min).text(9, "$LIMMAX").point(10, max);
        if self.version == Version::R2000 {
            let (units, metric) = match sheet.units {
                Some(Units::Mm) => (4, 1),
                Some(Units::In) => (1, 0),
                Some(Units::Px) | None => (0, 1),
            };
            self.text(9, "$INSUNITS").integer(70, units).text(9, "$MEASUREMENT").integer(70, metric);
            self.text(9, "$LWDISPLAY").integer(290, 1).text(9, "$HANDSEED").handle(5, HANDLE_SEED);
        }
        self.text(0, "ENDSEC");
    }

    fn table(&mut self, name: &str, records: usize) -> Handle {
        let handle = self.new_handle();
        self.text(0, "TABLE").text(2, name);
        if self.version == Version::R2000 {
            self.handle(5, handle).handle(330, 0);
        }
        self.subclass("AcDbSymbolTable").integer(70, records as u64);
        handle
    }

    fn record(&mut self, table: Handle, kind: &str, class: &str, name: &str) -> &mut Self {
        self.object(kind, table);
        self.subclass("AcDbSymbolTableRecord").subclass(class).text(2, name).integer(70, 0)
    }

    fn view_table(&mut self, sheet: Bounds) {
        let (zero, one, decimals) = (Point::default(), Point::new(1.0, 1.0), self.decimals);
        let table = self.table("VPORT", 1);
        self.record(table, "VPORT", "AcDbViewportTableRecord", "*ACTIVE");
        self.point(10, zero).point(11, one).point(12, sheet.min.lerp(sheet.max, 0.5));
        self.point(13, zero).point(14, one).point(15, one);
        self.point(16, zero).text(36, "1.0").point(17, zero).text(37, "0.0");
        self.real(40, VIEW_MARGIN * sheet.height().max(sheet.width() / VIEW_ASPECT), decimals);
        self.real(41, VIEW_ASPECT, Decimals::default()).text(42, "50.0");
        for code in [43, 44, 50, 51] {
            self.text(code, "0.0");
        }
        // View mode, smoothness of circles, fast zoom, axes icon, and no snap or grid.
        for (code, value) in (71..).zip([0, 1000, 1, 3, 0, 0, 0, 0]) {
            self.integer(code, value);
        }
        self.text(0, "ENDTAB");
    }

    fn style_tables(&mut self, sheet: &Sheet) {
        let inks: Vec<Option<&Ink>> =
            if sheet.inks.is_empty() { vec![None] } else { sheet.inks.iter().map(Some).collect() };
        let mut layers = vec![("0".to_owned(), 7)];
        for (ink, &layer) in inks.into_iter().flat_map(|ink| Layer::of(sheet).iter().map(move |layer| (ink, layer))) {
            // A negative colour switches a layer off.
            let record =
                (layer.name_in(ink), i32::from(layer.colour(ink)) * if layer == Layer::LetteringRead { -1 } else { 1 });
            if !layers.contains(&record) {
                layers.push(record);
            }
        }
        let modern = self.version == Version::R2000;
        let line_types: &[&str] = if modern { &["ByBlock", "ByLayer", "Continuous"] } else { &["CONTINUOUS"] };
        let broken = Vec::from_iter(LineTypes::of(sheet).iter().filter(|_| modern && !sheet.is_plain));
        let table = self.table("LTYPE", line_types.len() + broken.len());
        for name in line_types {
            self.record(table, "LTYPE", "AcDbLinetypeTableRecord", name);
            self.text(3, "").integer(72, 65).integer(73, 0).text(40, "0.0");
        }
        for (name, line_type) in broken {
            self.record(table, "LTYPE", "AcDbLinetypeTableRecord", name).text(3, &line_type.style.to_string());
            self.integer(72, 65).integer(73, line_type.pattern().count() as u64).real(
                40,
                line_type.period(),
                Decimals::default(),
            );
            for (length, sign) in line_type.pattern().zip([1.0, -1.0].into_iter().cycle()) {
                self.real(49, sign * length, Decimals::default()).integer(74, 0);
            }
        }
        let table = self.text(0, "ENDTAB").table("LAYER", layers.len());
        for (name, colour) in &layers {
            self.record(table, "LAYER", "AcDbLayerTableRecord", name);
            self.text(62, &colour.to_string()).text(6, line_types[line_types.len() - 1]);
            if modern {
                // The default lineweight, and no plot style.
                self.text(370, "-3").handle(390, 0);
            }
        }
        let table = self.text(0, "ENDTAB").table("STYLE", 1);
        self.record(table, "STYLE", "AcDbTextStyleTableRecord", "STANDARD");
        self.text(40, "0.0").text(41, "1.0").text(50, "0.0").integer(71, 0).text(42, "2.5").text(3, "txt").text(4, "");
        self.text(0, "ENDTAB").table("VIEW", 0);
        self.text(0, "ENDTAB").table("UCS", 0);
        let table = self.text(0, "ENDTAB").table("APPID", 1);
        self.record(table, "APPID", "AcDbRegAppTableRecord", "ACAD").text(0, "ENDTAB");
        if modern {
            let table = self.table("DIMSTYLE", 1);
            self.subclass("AcDbDimStyleTable");
            self.record(table, "DIMSTYLE", "AcDbDimStyleTableRecord", "STANDARD").text(0, "ENDTAB");
        }
    }

    fn block_table(&mut self) -> [Handle; 2] {
        let table = self.table("BLOCK_RECORD", SPACES.len());
        let spaces = SPACES.map(|name| {
            let handle: Handle = self.object("BLOCK_RECORD", table);
            self.subclass("AcDbSymbolTableRecord").subclass("AcDbBlockTableRecord").text(2, name);
            handle
        });
        self.text(0, "ENDTAB");
        spaces
    }

    fn blocks(&mut self, spaces: [Handle; 2]) {
        for (in_paper_space, (name, owner)) in (0..).zip(SPACES.into_iter().zip(spaces)) {
            self.object("BLOCK", owner);
            self.subclass("AcDbEntity").integer(67, in_paper_space).text(8, "0").subclass("AcDbBlockBegin");
            self.text(2, name).integer(70, 0).point(10, Point::default()).text(30, "0.0").text(3, name).text(1, "");
            self.object("ENDBLK", owner);
            self.subclass("AcDbEntity").integer(67, in_paper_space).text(8, "0").subclass("AcDbBlockEnd");
        }
    }
}
