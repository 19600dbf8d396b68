"""Writes one picture in every encoding that runvec reads, with other people's encoders wherever there is one.

    python encoders.py FOLDER    writes the small black and white set that the Rust tests use (tests/fixtures)

Needs libtiff-tools, gdal-bin, imagemagick, netpbm, Pillow, tifffile and numpy.
"""

import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pdf_writer
import tifffile
from PIL import Image

DPI = 300
TILES = "-t -w 32 -l 16"
CONVERT = f"convert -units PixelsPerInch -density {DPI}"

# Each recipe is a shell command, run where the picture lies as plain.pbm, grey.pgm or rgb.ppm and as TIFFs of the same
# names. `{}` is the file to write.
BILEVEL = {
    "text.pbm": "pnmtoplainpnm plain.pbm > {}",
    "packbits.tif": "tiffcp -c packbits -r 5 plain.tif {}",
    "lzw-big-endian.tif": "tiffcp -B -c lzw plain.tif {}",
    "deflate-bigtiff.tif": "tiffcp -8 -c zip plain.tif {}",
    "low-bit-first.tif": "tiffcp -c none -f lsb2msb plain.tif {}",
    "lzw-low-bit-first.tif": "tiffcp -c lzw -f lsb2msb plain.tif {}",
    "g3-1d.tif": "tiffcp -c g3:1d plain.tif {}",
    "g3-2d-fill.tif": "tiffcp -c g3:2d:fill -r 7 plain.tif {}",
    "g4.tif": "tiffcp -c g4 -r 100000 plain.tif {}",
    "g4-strips-low-bit-first.tif": "tiffcp -c g4 -r 8 -f lsb2msb plain.tif {}",
    "g4-black-is-zero.tif": "pnmtotiff -g4 -minisblack plain.pbm > {}",
    "g4-tiles.tif": f"tiffcp -c g4 {TILES} plain.tif {{}}",
    "tiles-bigtiff-big-endian.tif": f"tiffcp -8 -B -c none {TILES} plain.tif {{}}",
    "bilevel.png": "pnmtopng plain.pbm > {}",
    "bilevel-interlaced.png": "pnmtopng -interlace plain.pbm > {}",
    "grey-2.png": f"{CONVERT} plain.pbm -define png:bit-depth=2 -define png:color-type=0 {{}}",
    "transparent-black.png": "pbmmake -black $(pamfile -size plain.pbm) > black.pbm && pnminvert plain.pbm > mask.pbm"
    " && pnmtopng -alpha mask.pbm black.pbm > {}",
    "bilevel.bmp": f"{CONVERT} plain.pbm -type bilevel bmp3:{{}}",
    "os2.bmp": "ppmtobmp -os2 -bpp 4 plain.pbm > {}",
    "rgb565.bmp": f"{CONVERT} plain.pbm -type truecolor -define bmp:subtype=RGB565 {{}}",
    "bilevel.pcx": "ppmtopcx plain.pbm > {}",
    "planes-4.pcx": "ppmtopcx -planes 4 plain.pbm > {}",
    "packed.pcx": "ppmtopcx -packed -stdpalette plain.pbm > {}",
    "rgb.dcx": f"{CONVERT} plain.pbm -type truecolor {{}}",
    "imagemagick.pcx": f"{CONVERT} plain.pbm -type bilevel {{}}",
    "g4.cals": f"{CONVERT} plain.pbm {{}}",
    "float-predictor.tif": "gdal_translate -q -ot Float32 -scale 0 255 0 1 -co COMPRESS=LZW -co PREDICTOR=3 grey.tif {}",
    "signed-32-predictor.tif": "gdal_translate -q -ot Int32 -scale 0 255 -9 9 -co COMPRESS=LZW -co PREDICTOR=2 grey.tif {}",
    "grey-4.tif": f"{CONVERT} plain.pbm -type grayscale -depth 4 -compress lzw {{}}",
}
GREY = {
    "text.pgm": "pnmtoplainpnm grey.pgm > {}",
    "max-1000.pgm": "pamdepth 1000 grey.pgm > {}",
    "grey-white-is-zero.tif": "pnmtotiff -miniswhite -packbits grey.pgm > {}",
    "grey-predictor.tif": "tiffcp -c lzw:2 grey.tif {}",
    "grey-12.tif": f"{CONVERT} grey.pgm -depth 12 -compress zip -define tiff:predictor=1 {{}}",
    "grey-16-predictor.tif": f"{CONVERT} grey.pgm -depth 16 wide.tif && tiffcp -L -c zip:2 wide.tif {{}}",
    "grey-alpha.png": f"{CONVERT} grey.pgm -define png:bit-depth=8 -define png:color-type=4 {{}}",
    "palette.png": f"{CONVERT} grey.pgm -define png:color-type=3 {{}}",
    "palette.pcx": "ppmtopcx -8bit grey.pgm > {}",
    "palette.bmp": "ppmtobmp -bpp 8 grey.pgm > {}",
    "palette.gif": "pamtogif grey.pgm > {}",
    "interlaced.gif": "pamtogif -interlace grey.pgm > {}",
}
COLOUR = {
    "rgb-one-lzw-strip.tif": "tiffcp -c lzw -r 100000 rgb.tif {}",
    "rgb-planar.tif": "tiffcp -p separate -c zip:2 -r 9 rgb.tif {}",
    "rgb-tiles-predictor.tif": f"tiffcp -c lzw:2 {TILES} rgb.tif {{}}",
    "rgb-planar-tiles.tif": f"tiffcp -p separate -c packbits {TILES} rgb.tif {{}}",
    "rgb-16-big-endian.tif": f"{CONVERT} rgb.ppm -type truecolor -depth 16 wide.tif"
    " && tiffcp -B -c lzw:2 wide.tif {}",
    "rgba.tif": f"{CONVERT} rgb.ppm -type truecoloralpha -depth 8 -compress zip {{}}",
    "cmyk.tif": f"{CONVERT} rgb.ppm -colorspace CMYK -depth 8 -compress lzw {{}}",
    "rgb.png": f"{CONVERT} rgb.ppm png24:{{}}",
    "rgba-16-interlaced.png": f"{CONVERT} rgb.ppm -interlace PNG png64:{{}}",
    "rgb.bmp": "ppmtobmp -bpp 24 rgb.ppm > {}",
    "rgba.bmp": f"{CONVERT} rgb.ppm -type truecoloralpha {{}}",
    "rgb.pcx": "ppmtopcx -24bit rgb.ppm > {}",
    "zstd-predictor.tif": "tiffcp -c zstd:2 -r 20 rgb.tif {}",
    "zstd-tiles.tif": f"tiffcp -c zstd {TILES} rgb.tif {{}}",
    "lzma.tif": "tiffcp -c lzma:p1 -r 20 rgb.tif {}",
    "webp-tiles.tif": "gdal_translate -q -co COMPRESS=WEBP -co WEBP_LOSSLESS=YES -co TILED=YES -co BLOCKXSIZE=48"
    " -co BLOCKYSIZE=32 rgb.tif {}",
}
LOSSY = {
    "lossy-grey.jpg": "pnmtojpeg -quality 95 -grey grey.pgm > {}",
    "lossy-rgb.jpg": "pnmtojpeg -quality 95 -restart 1 rgb.ppm > {}",
    "lossy-progressive.jpg": "pnmtojpeg -quality 95 -progressive rgb.ppm > {}",
    "lossy-cmyk.jpg": f"{CONVERT} rgb.ppm -colorspace CMYK -quality 95 {{}}",
    "lossy-jpeg-strips.tif": "tiffcp -c jpeg:95 -r 16 rgb.tif {}",
    "lossy-jpeg-rgb-tiles.tif": f"tiffcp -c jpeg:r:95 {TILES} rgb.tif {{}}",
    "lossy-ycbcr.tif": f"{CONVERT} rgb.ppm -colorspace YCbCr -depth 8 -compress lzw {{}}",
}


def drawing(width: int, height: int) -> Image.Image:
    """A ring, a slanted line, a block on the right edge, and one-pixel lines along the top and the left."""
    y, x = np.mgrid[:height, :width]
    ring = np.abs(np.hypot(x - width * 0.3, y - height * 0.55) - height * 0.3) < 1 + height / 150
    slant = np.abs(x * height - y * width * 0.7 - width * height * 0.2) < width
    block = (x > width * 0.8) & (y > height * 0.2) & (y < height * 0.5)
    return Image.fromarray(~(ring | slant | block | (x == 0) | ((y == 0) & (x < width / 2))))


def run_lengths(row: bytes) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for value in row:
        if runs and runs[-1][1] == value and runs[-1][0] < 255:
            runs[-1] = (runs[-1][0] + 1, value)
        else:
            runs.append((1, value))
    return runs


def msp_version_2(picture: Image.Image) -> bytes:
    """No tool writes it; Pillow reads it back."""
    words = [*struct.unpack("<2H", b"LinS"), *picture.size, 1, 1, 1, 1, *picture.size, *[0] * 6]
    words[12] = int(np.bitwise_xor.reduce(words))
    rows = [
        b"".join(bytes([1, value] if count == 1 else [0, count, value]) for count, value in run_lengths(row.tobytes()))
        for row in np.packbits(np.array(picture), axis=1)
    ]
    return struct.pack(f"<{16 + len(rows)}H", *words, *map(len, rows)) + b"".join(rows)


def grey_bmp(picture: Image.Image, coded: bool) -> bytes:
    """Run-length coded, or else top down. Pillow reads both back."""
    levels = np.array(picture)
    if coded:
        pixels = b"".join(bytes(np.ravel(run_lengths(row.tobytes())).tolist()) + b"\0\0" for row in levels[::-1])
        pixels += b"\0\1"
    else:
        pixels = np.pad(levels, ((0, 0), (0, -picture.width % 4))).tobytes()
    height = picture.height if coded else -picture.height
    info = struct.pack("<IiiHHIIiiII", 40, picture.width, height, 1, 8, coded, len(pixels), 0, 0, 256, 0)
    head = info + b"".join(bytes([level] * 3 + [0]) for level in range(256))
    return b"BM" + struct.pack("<III", 14 + len(head) + len(pixels), 0, 14 + len(head)) + head + pixels


def write_all(picture: Image.Image, folder: Path) -> list[Path]:
    """Every encoding that can hold a picture of this mode (1, L or RGB). The names of lossy ones say so."""
    folder.mkdir(exist_ok=True)
    recipes = COLOUR | LOSSY | (GREY if picture.mode != "RGB" else {}) | (BILEVEL if picture.mode == "1" else {})
    picture.convert("RGB").save(folder / "rgb.ppm")
    picture.convert("L").save(folder / "grey.pgm")
    # This writer puts the directory first, as scanners do.
    tifffile.imwrite(folder / "rgb.tif", np.array(picture.convert("RGB")), resolution=(DPI, DPI), metadata=None)
    colour = picture.convert("RGB")
    colour.save(folder / "lossless.webp", lossless=True)
    colour.save(folder / "rgb.jp2", num_resolutions=3)
    colour.save(folder / "tiles.jp2", tile_size=(32, 24), num_resolutions=2, no_jp2=True)
    for codec in ["predictor", "jp2"]:
        (folder / f"rgb-{codec}.pdf").write_bytes(pdf_writer.scan(colour, codec))
    if picture.mode != "RGB":
        grey = picture.convert("L")
        for codec in ["lzw", "run-length", "text"]:
            (folder / f"grey-{codec}.pdf").write_bytes(pdf_writer.scan(grey, codec, strips=2))
        tifffile.imwrite(folder / "grey.tif", np.array(grey), rowsperstrip=4, byteorder=">", metadata=None)
        grey.convert("P").save(folder / "palette.tif", compression="tiff_lzw")
        for name, coded in [("run-length.bmp", True), ("top-down.bmp", False)]:
            (folder / name).write_bytes(grey_bmp(grey, coded))
            assert Image.open(folder / name).convert("L").tobytes() == grey.tobytes()
    if picture.mode == "1":
        picture.save(folder / "plain.pbm")
        for codec in ["g4", "g3", "jbig2"]:
            (folder / f"{codec}.pdf").write_bytes(pdf_writer.scan(picture, codec))
        tifffile.imwrite(folder / "plain.tif", ~np.array(picture), photometric="miniswhite", metadata=None)
        picture.save(folder / "huffman.tif", compression="tiff_ccitt")
        picture.save(folder / "version-1.msp")
        picture.save(folder / "pillow.pcx")
        (folder / "version-2.msp").write_bytes(msp_version_2(picture))
        assert Image.open(folder / "version-2.msp").tobytes() == picture.tobytes()
    for name, recipe in recipes.items():
        subprocess.run(recipe.format(name), shell=True, cwd=folder, check=True, stderr=subprocess.DEVNULL)
    for scratch in ["wide.tif", "black.pbm", "mask.pbm"] + (["grey.pgm"] if picture.mode == "RGB" else []):
        (folder / scratch).unlink(missing_ok=True)
    if picture.mode == "RGB":
        (folder / "lossy-grey.jpg").unlink()
    return sorted(folder.iterdir())


if __name__ == "__main__":
    write_all(drawing(70, 36), Path(sys.argv[1]))
