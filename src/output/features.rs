//! Shapes as the features of a GIS: tables that are the same in GeoJSON and GeoPackage.

use crate::choice::Choice;
use crate::geometry::{Area, Curve, Point, Role, Shape};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Table {
    Lines,
    Areas,
    Nodes,
    Parcels,
    Lettering,
    Hatching,
}

impl Table {
    pub(super) fn name(self) -> &'static str {
        ["lines", "areas", "nodes", "parcels", "lettering", "hatching"][self as usize]
    }

    /// Names and SQL types, in the order of a feature's values.
    pub(super) fn columns(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Lines | Self::Hatching => &[
                ("width", "REAL"),
                ("length", "REAL"),
                ("from_node", "INTEGER"),
                ("to_node", "INTEGER"),
                ("style", "TEXT"),
            ],
            Self::Areas | Self::Parcels => &[("area", "REAL"), ("perimeter", "REAL")],
            Self::Lettering => &[("width", "REAL")],
            Self::Nodes => &[("node", "INTEGER"), ("degree", "INTEGER")],
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Value {
    Null,
    /// One of our own, which needs no escaping.
    Name(&'static str),
    Integer(u64),
    Length(f64),
    Area(f64),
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
    /// One for each column of the table, then padding.
    pub(super) values: [Value; 5],
}

impl<'a> Feature<'a> {
    pub(super) fn of(shape: Shape<'a>) -> Option<Self> {
        let two = |first: Value, second: Value| [first, second, Value::Null, Value::Null, Value::Null];
        let (table, geometry, values) = match shape {
            Shape::Stroke(stroke) if stroke.role == Role::Lettering => {
                (Table::Lettering, Geometry::Line(&stroke.curve), two(Value::Length(stroke.width), Value::Null))
            }
            Shape::Area(area) if area.outline.role == Role::Lettering => {
                (Table::Lettering, Geometry::Polygon(area), [Value::Null; 5])
            }
            Shape::Node(node) if node.role == Role::Lettering => return None,
            Shape::Stroke(stroke) => {
                let [from, to] = stroke.nodes.map_or([Value::Null; 2], |nodes| nodes.map(Value::Integer));
                let style = Value::Name(stroke.line_type.map_or("solid", |line_type| line_type.style.names()[0]));
                let values = [Value::Length(stroke.width), Value::Length(stroke.curve.length()), from, to, style];
                (
                    if stroke.role == Role::Hatching { Table::Hatching } else { Table::Lines },
                    Geometry::Line(&stroke.curve),
                    values,
                )
            }
            Shape::Node(node) => (
                Table::Nodes,
                Geometry::Point(node.at),
                two(Value::Integer(node.id), Value::Integer(node.degree.into())),
            ),
            // An isolated point is a node that no line reaches.
            Shape::Dot(dot) => (Table::Nodes, Geometry::Point(dot.at), two(Value::Null, Value::Integer(0))),
            Shape::Area(area) | Shape::Parcel(area) => {
                let table: Table = if matches!(shape, Shape::Area(_)) { Table::Areas } else { Table::Parcels };
                (table, Geometry::Polygon(area), two(Value::Area(area.area), Value::Length(area.perimeter)))
            }
            Shape::Ring(_) | Shape::Bridge(_) | Shape::Nested(_) => return None,
        };
        Some(Self { table, geometry, values })
    }
}
