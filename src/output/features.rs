//! Shapes as the features of a GIS: tables that are the same in GeoJSON and GeoPackage.

use smallvec::{SmallVec, smallvec};

use crate::choice::Choice;
use crate::geometry::{Area, Curve, Point, Role, Shape, Sheet};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Table {
    Lines,
    Areas,
    Nodes,
    Parcels,
    Lettering,
    Hatching,
    Text,
}

impl Table {
    pub(super) fn name(self) -> &'static str {
        ["lines", "areas", "nodes", "parcels", "lettering", "hatching", "text"][self as usize]
    }
}

/// A name and an SQL type.
pub(super) type Column = (&'static str, &'static str);

/// Makes features, with the columns that the run calls for.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tables {
    has_text: bool,
    /// The colour of the ink in hand, if the inks are traced apart.
    pub(super) ink: Option<[u8; 3]>,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Value<'a> {
    Null,
    Text(&'a str),
    Color([u8; 3]),
    Integer(u64),
    Length(f64),
    Area(f64),
    /// One whose precision does not depend on the size of a pixel.
    Number(f64),
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Geometry<'a> {
    Point(Point),
    Line(&'a Curve),
    Polygon(&'a Area<'a>),
}

pub(super) struct Feature<'a> {
    pub(super) table: Table,
    pub(super) geometry: Geometry<'a>,
    /// One for each column of the table.
    pub(super) values: SmallVec<[Value<'a>; 7]>,
}

impl Tables {
    pub(super) fn new(sheet: &Sheet) -> Self {
        Self { has_text: sheet.has_text, ink: sheet.inks.first().map(|ink| ink.rgb) }
    }

    pub(super) fn columns(self, table: Table) -> impl Iterator<Item = Column> {
        const LINE: [Column; 5] = [
            ("width", "REAL"),
            ("length", "REAL"),
            ("from_node", "INTEGER"),
            ("to_node", "INTEGER"),
            ("style", "TEXT"),
        ];
        const TEXT: [Column; 5] =
            [("text", "TEXT"), ("height", "REAL"), ("width", "REAL"), ("angle", "REAL"), ("confidence", "REAL")];
        let own: &[Column] = match table {
            Table::Lines | Table::Hatching => &LINE,
            Table::Areas => &[("area", "REAL"), ("perimeter", "REAL")],
            Table::Parcels => &[("area", "REAL"), ("perimeter", "REAL"), ("label", "TEXT"), ("color", "TEXT")],
            Table::Lettering => &[("width", "REAL")],
            Table::Nodes => &[("node", "INTEGER"), ("degree", "INTEGER")],
            Table::Text => &TEXT,
        };
        let of_text = match table {
            Table::Lines => Some(("label", "TEXT")),
            Table::Lettering => Some(("is_read", "INTEGER")),
            _ => None,
        };
        let color = (self.ink.is_some() && table != Table::Parcels).then_some(("color", "TEXT"));
        own.iter().copied().chain(of_text.filter(|_| self.has_text)).chain(color)
    }

    pub(super) fn feature(self, shape: Shape<'_>) -> Option<Feature<'_>> {
        let is_read = |role: Role| Some(Value::Integer((role == Role::LetteringRead).into()));
        let (table, geometry, mut values, of_text): (_, _, SmallVec<_>, _) = match shape {
            Shape::Stroke(stroke) if stroke.role.is_lettering() => (
                Table::Lettering,
                Geometry::Line(&stroke.curve),
                smallvec![Value::Length(stroke.width)],
                is_read(stroke.role),
            ),
            Shape::Area(area) if area.outline.role.is_lettering() => {
                (Table::Lettering, Geometry::Polygon(area), smallvec![Value::Null], is_read(area.outline.role))
            }
            Shape::Node(node) if node.role.is_lettering() => return None,
            Shape::Stroke(stroke) => {
                let [from, to] = stroke.nodes.map_or([Value::Null; 2], |nodes| nodes.map(Value::Integer));
                let style = Value::Text(stroke.line_type.map_or("solid", |line_type| line_type.style.names()[0]));
                let values =
                    smallvec![Value::Length(stroke.width), Value::Length(stroke.curve.length()), from, to, style];
                let (table, label) = match stroke.role {
                    Role::Hatching => (Table::Hatching, None),
                    _ => (Table::Lines, Some(stroke.label.as_deref().map_or(Value::Null, Value::Text))),
                };
                (table, Geometry::Line(&stroke.curve), values, label)
            }
            Shape::Node(node) => {
                let values = smallvec![Value::Integer(node.id), Value::Integer(node.degree.into())];
                (Table::Nodes, Geometry::Point(node.at), values, None)
            }
            // An isolated point is a node that no line reaches.
            Shape::Dot(dot) => (Table::Nodes, Geometry::Point(dot.at), smallvec![Value::Null, Value::Integer(0)], None),
            Shape::Area(area) => (
                Table::Areas,
                Geometry::Polygon(area),
                smallvec![Value::Area(area.area), Value::Length(area.perimeter)],
                None,
            ),
            Shape::Parcel(area) => {
                let (label, wash) =
                    (area.label.map_or(Value::Null, Value::Text), area.wash.map_or(Value::Null, Value::Color));
                let values = smallvec![Value::Area(area.area), Value::Length(area.perimeter), label, wash];
                return Some(Feature { table: Table::Parcels, geometry: Geometry::Polygon(area), values });
            }
            Shape::Text(text) => {
                let [height, width] = [text.height, text.width].map(Value::Length);
                let [angle, confidence] = [text.angle_degrees, text.confidence].map(Value::Number);
                (
                    Table::Text,
                    Geometry::Point(text.at),
                    smallvec![Value::Text(&text.string), height, width, angle, confidence],
                    None,
                )
            }
            Shape::Ring(_) | Shape::Bridge(_) | Shape::Nested(_) => return None,
        };
        values.extend(of_text.filter(|_| self.has_text).into_iter().chain(self.ink.map(Value::Color)));
        Some(Feature { table, geometry, values })
    }
}
