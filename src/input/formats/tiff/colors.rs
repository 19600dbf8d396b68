//! What a page's samples mean.

use super::compression::Compression;
use crate::error::{Error, Result};
use crate::input::formats::directory::{Directory, Tag};
use crate::input::pixels::{Alpha, Colors, Number, PixelFormat};
use crate::raster::scanline::Rgba;

/// Samples in a pixel: CMYK with alpha and spot colours stays well below.
const MAX_SAMPLES: u64 = 16;
/// The weights of red and blue in luma, by ITU-R BT.601.
const USUAL_LUMA_WEIGHTS: [f32; 2] = [0.299, 0.114];

pub(super) fn pixel_format(directory: &Directory, compression: Compression) -> Result<PixelFormat> {
    let samples = directory.integer(Tag::SamplesPerPixel)?.unwrap_or(1);
    let depths = directory.integers(Tag::BitsPerSample)?;
    let bits = depths.first().copied().unwrap_or(1);
    let (number, is_depth_read) = match directory.integer(Tag::SampleFormat)? {
        None | Some(1 | 4) => (Number::Unsigned, matches!(bits, 1..=16 | 32 | 64)),
        Some(2) => (Number::Signed, matches!(bits, 8 | 16 | 32 | 64)),
        Some(3) => (Number::Float, matches!(bits, 16 | 32 | 64)),
        Some(_) => return Err(Error::unsupported("TIFF with complex samples is not read")),
    };
    if !is_depth_read || depths.iter().take(samples as usize).any(|&depth| depth != bits) {
        return Err(Error::unsupported(format!(
            "the TIFF has samples of {bits} bits; only samples of one depth, of 1 to 16, 32 or 64 bits, are read"
        )));
    }
    let colors = match directory.integer(Tag::Photometric)? {
        Some(0) => Colors::WhiteIsZero,
        // A mask on its own is a picture of what it lets through.
        Some(4) if directory.integer(Tag::NewSubfileType)?.is_none_or(|kind| kind & 4 == 0) => Colors::WhiteIsZero,
        // The first sample of L*a*b* is the lightness.
        Some(1 | 4 | 8 | 9) => Colors::BlackIsZero,
        Some(2) => Colors::Rgb,
        Some(3) if bits > 16 || number != Number::Unsigned => Colors::BlackIsZero,
        Some(3) => Colors::Palette(palette(directory, 1 << bits)?),
        Some(5) if samples < 4 => Colors::WhiteIsZero,
        Some(5) => Colors::Cmyk,
        Some(6) if samples < 3 => Colors::BlackIsZero,
        // The JPEG decoder does the conversion.
        Some(6) if compression == Compression::Jpeg && directory.integer(Tag::PlanarConfiguration)? != Some(2) => {
            Colors::Rgb
        }
        Some(6) => Colors::YCbCr(match directory.reals(Tag::YCbCrCoefficients)?[..] {
            [red, _, blue] => [red as f32, blue as f32],
            _ => USUAL_LUMA_WEIGHTS,
        }),
        Some(code) => return Err(Error::unsupported(format!("TIFF with photometric type {code} is not read"))),
        None if samples >= 3 => Colors::Rgb,
        None if bits == 1 => Colors::WhiteIsZero,
        None => Colors::BlackIsZero,
    };
    if !(colors.channels() as u64..=MAX_SAMPLES).contains(&samples) {
        return Err(Error::bad_file(format!("the TIFF header claims {samples} samples in a pixel")));
    }
    let extras = directory.integers(Tag::ExtraSamples)?;
    let first_extra = (samples as usize).saturating_sub(extras.len()).max(colors.channels());
    let alpha = (first_extra..samples as usize).zip(extras).find_map(|(index, meaning)| match meaning {
        1 => Some(Alpha::Premultiplied(index)),
        2 => Some(Alpha::Straight(index)),
        _ => None,
    });
    // Old writers of RGBA leave the fourth sample unexplained.
    let is_bare_rgba = colors == Colors::Rgb && samples == 4 && directory.count(Tag::ExtraSamples) == 0;
    let alpha = alpha.unwrap_or(if is_bare_rgba { Alpha::Straight(3) } else { Alpha::Opaque });
    let no_data = String::from_utf8_lossy(&directory.bytes(Tag::GdalNoData)?).trim_matches(['\0', ' ']).parse().ok();
    Ok(PixelFormat { samples: samples as usize, alpha, number, no_data, ..PixelFormat::new(colors, bits as u8) })
}

fn palette(directory: &Directory, colors: usize) -> Result<Vec<Rgba>> {
    let map = directory.integers(Tag::ColorMap)?;
    let stored = map.len() / 3;
    if stored == 0 {
        return Err(Error::bad_file("the TIFF has palette colours but no palette"));
    }
    // Some writers store 8 bits where the format wants 16.
    let shift: u32 = if map.iter().all(|&level| level < 256) { 0 } else { 8 };
    let level = |channel: usize, index: usize| (map[channel * stored + index] >> shift) as u8;
    Ok((0..stored.min(colors)).map(|index| [level(0, index), level(1, index), level(2, index), 255]).collect())
}
