//! Formats that are known and not read: what to call them, and how to get them in.

use crate::error::Error;
use crate::input::sink::needs_feature;

/// Bytes from the start of a file that tell these formats apart.
pub(super) const TELLING_BYTES: u64 = 512;

const MAGICK: &str = "pipe it in with ImageMagick's `convert FILE pnm:- | runvec -`";
const GDAL: &str = "make a GeoTIFF of it with `gdal_translate FILE FILE.tif`";
const UNPACK: &str = "unpack it first";
const VECTORS: &str = "it is a vector drawing already, not a scan";

/// Each format's signature, where it is, and the name and the advice.
const UNREAD: &[(&[u8], usize, &str, &str)] = &[
    (b"\x1F\x8B", 0, "gzip", "pipe it in with `zcat FILE | runvec -`"),
    (b"BZh", 0, "bzip2", "pipe it in with `bzcat FILE | runvec -`"),
    (b"\xFD7zXZ", 0, "xz", "pipe it in with `xzcat FILE | runvec -`"),
    (b"\x28\xB5\x2F\xFD", 0, "a Zstandard archive", "pipe it in with `zstdcat FILE | runvec -`"),
    (b"PK\x03\x04", 0, "a ZIP archive", UNPACK),
    (b"7z\xBC\xAF", 0, "a 7-Zip archive", UNPACK),
    (b"Rar!", 0, "a RAR archive", UNPACK),
    (b"ustar", 257, "a tar archive", UNPACK),
    (b"AT&TFORM", 0, "DjVu", "pipe a page in with `ddjvu -format=pnm -page=1 FILE | runvec -`"),
    (b"\x97JB2", 0, "JBIG2 outside a PDF", "make a PBM of it with `jbig2dec`"),
    (b"%!PS", 0, "PostScript", "render it with `gs -q -r400 -sDEVICE=pgmraw -o - FILE | runvec - --dpi 400`"),
    (b"\xC5\xD0\xD3\xC6", 0, "EPS", "render it with `gs -q -r400 -sDEVICE=pgmraw -o - FILE | runvec - --dpi 400`"),
    (b"P7\n", 0, "PAM", MAGICK),
    (b"ftypavi", 4, "AVIF", MAGICK),
    (b"ftyphei", 4, "HEIC", MAGICK),
    (b"ftypmif1", 4, "HEIF", MAGICK),
    (b"\xFF\x0A", 0, "JPEG XL", "make a PNG of it with `djxl`"),
    (b"JXL ", 4, "JPEG XL", "make a PNG of it with `djxl`"),
    (b"II\xBC", 0, "JPEG XR", MAGICK),
    (b"8BPS", 0, "Photoshop's PSD", MAGICK),
    (b"gimp xcf", 0, "GIMP's XCF", MAGICK),
    (b"\x59\xA6\x6A\x95", 0, "Sun raster", MAGICK),
    (b"DICM", 128, "DICOM", MAGICK),
    (b"msid", 0, "MrSID", GDAL),
    (b"e\x02", 0, "ECW", GDAL),
    (b"e\x03", 0, "ECW", GDAL),
    (b"EHFA_HEADER", 0, "Erdas Imagine", GDAL),
    (b"NITF", 0, "NITF", GDAL),
    (b"\x08\x09", 0, "Intergraph raster", GDAL),
    (b"<VRTDataset", 0, "GDAL's VRT", GDAL),
    (b"SQLite format 3", 0, "GeoPackage or MBTiles", GDAL),
    (b"AC10", 0, "DWG", VECTORS),
    (b"AutoCAD Binary DXF", 0, "DXF", VECTORS),
    (b"(DWF V", 0, "DWF", VECTORS),
];

/// Formats that a build reads if it has their feature.
const OPTIONAL: &[(&[u8], usize, &str, &str)] = &[
    (b"%PDF", 0, "PDF", "pdf"),
    (b"GIF8", 0, "GIF", "gif"),
    (b"WEBP", 8, "WebP", "webp"),
    (b"jP  ", 4, "JPEG 2000", "jpeg2000"),
    (b"\xFF\x4F\xFF\x51", 0, "JPEG 2000", "jpeg2000"),
];

pub(super) fn refuse(start: &[u8]) -> Error {
    let find = |table: &[(&[u8], usize, &'static str, &'static str)]| {
        let found =
            table.iter().find(|(signature, at, ..)| start.get(*at..).is_some_and(|it| it.starts_with(signature)));
        found.map(|&(_, _, name, what_helps)| (name, what_helps))
    };
    if let Some((name, feature)) = find(OPTIONAL) {
        return needs_feature(name, feature);
    }
    let text = String::from_utf8_lossy(start);
    let as_text = [("<svg", "SVG"), ("\nSECTION", "DXF")].into_iter().find(|(mark, _)| text.contains(mark));
    Error::unsupported(match find(UNREAD).or(as_text.map(|(_, name)| (name, VECTORS))) {
        Some((name, advice)) => format!("{name} is not read; {advice}"),
        None => {
            "the format is not recognized; runvec reads TIFF, PDF, PNG, JPEG, JPEG 2000, WebP, GIF, PNM, BMP, PCX, \
                 DCX, MSP and CALS"
                .to_owned()
        }
    })
}
