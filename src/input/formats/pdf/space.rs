//! Colour spaces, as far as they bear on what is dark and what is which ink. Profiles are not applied.

use std::sync::Arc;

use hayro_syntax::object::Object;
use hayro_syntax::page::Resources;

use super::encoded::Document;
use crate::error::{Error, Result};

/// A name may lead to a palette, and that to its base.
const MAX_DEPTH: u32 = 4;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Space {
    Grey,
    Rgb,
    Cmyk,
    /// Only the lightness counts.
    Lab,
    /// Black ink alone. Any other spot colour is left to the renderer, which knows its tint.
    Black,
    Indexed(Arc<[[u8; 3]]>),
}

impl Space {
    pub(super) fn with_channels(channels: usize) -> Option<Self> {
        [Self::Grey, Self::Rgb, Self::Cmyk].into_iter().find(|space| space.channels() == channels)
    }

    pub(super) fn read(object: &Object<'_>, resources: &Resources<'_>, document: Document<'_>) -> Result<Self> {
        Self::follow(object, resources, document, 0)
            .ok_or_else(|| Error::unsupported("the colour space of an image in the PDF is not read"))
    }

    fn follow(object: &Object<'_>, resources: &Resources<'_>, document: Document<'_>, depth: u32) -> Option<Self> {
        let parts: Vec<Object<'_>> = match object {
            _ if depth == MAX_DEPTH => return None,
            Object::Array(parts) => parts.iter().take(4).collect(),
            name => vec![name.clone()],
        };
        let follow = |object: &Object<'_>| Self::follow(object, resources, document, depth + 1);
        let [Object::Name(name), rest @ ..] = &parts[..] else { return None };
        match (&name[..], rest) {
            (b"DeviceGray" | b"G" | b"CalGray", _) => Some(Self::Grey),
            (b"DeviceRGB" | b"RGB" | b"CalRGB", _) => Some(Self::Rgb),
            (b"DeviceCMYK" | b"CMYK", _) => Some(Self::Cmyk),
            (b"Lab", _) => Some(Self::Lab),
            (b"ICCBased", [Object::Stream(profile)]) => Self::with_channels(profile.dict().get("N")?),
            (b"Separation", [ink, ..]) => Self::of_inks(std::slice::from_ref(ink)),
            (b"DeviceN", [Object::Array(inks), ..]) => Self::of_inks(&Vec::from_iter(inks.iter().take(2))),
            (b"Indexed" | b"I", [base, _, table]) => {
                let base = follow(base)?;
                let table = match table {
                    Object::String(bytes) => bytes.as_bytes().to_vec(),
                    Object::Stream(stream) => document.read(stream, 256 * base.channels() as u64).ok()?,
                    _ => return None,
                };
                let color = |entry: &[u8]| {
                    let values = entry.iter().map(|&level| f64::from(level) / 255.0 * base.full(8));
                    base.color(&values.collect::<Vec<_>>())
                };
                Some(Self::Indexed(table.chunks_exact(base.channels()).map(color).collect()))
            }
            _ => follow(&resources.get_color_space(name)?),
        }
    }

    fn of_inks(inks: &[Object<'_>]) -> Option<Self> {
        matches!(inks, [Object::Name(ink)] if matches!(&ink[..], b"Black" | b"All")).then_some(Self::Black)
    }

    pub(super) fn channels(&self) -> usize {
        match self {
            Self::Grey | Self::Black | Self::Indexed(_) => 1,
            Self::Rgb | Self::Lab => 3,
            Self::Cmyk => 4,
        }
    }

    /// What the greatest sample of this depth stands for, unless the image says otherwise.
    pub(super) fn full(&self, bits: u8) -> f64 {
        match self {
            Self::Indexed(_) => 2f64.powi(bits.into()) - 1.0,
            Self::Lab => 100.0,
            _ => 1.0,
        }
    }

    /// `values` has one for each channel.
    pub(super) fn color(&self, values: &[f64]) -> [u8; 3] {
        let light = match self {
            Self::Indexed(palette) => {
                return palette.get((values[0] + 0.5) as usize).or(palette.last()).copied().unwrap_or([0; 3]);
            }
            Self::Grey => [values[0]; 3],
            Self::Rgb => [values[0], values[1], values[2]],
            Self::Cmyk => [0, 1, 2].map(|channel| (1.0 - values[channel]) * (1.0 - values[3])),
            Self::Lab => [values[0] / 100.0; 3],
            Self::Black => [1.0 - values[0]; 3],
        };
        light.map(|share| (share * 255.0 + 0.5) as u8)
    }
}
