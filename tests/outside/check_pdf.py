"""Pages of PDFs come out as `pdftoppm` shows them, and scans in the memory of a TIFF.

Usage: RUNVEC_A0=a0.tif check_pdf.py RUNVEC SHARED. Needs fonts-dejavu-core, poppler-utils, qpdf, libtiff-tools and GNU time.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
from encoders import drawing
from pdf_writer import Stream, document, draw, image, scan
from PIL import Image, ImageOps

Image.MAX_IMAGE_PIXELS = None
RUNVEC, SHARED = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()
DPI = 300
# The picture's size in points.
W, H = 600 * 72 / DPI, 400 * 72 / DPI
BOX = f"/MediaBox[0 0 {W} {H}]"
EXTRA_KB = 4000
# Beyond that for a page that is rendered: its bands, its rows in colour, and the interpreter.
RENDERING_KB = 24000
# It is embedded, since each program has other stand-ins for the standard fonts.
FONT = ("/Font<</E<</Type/Font/Subtype/TrueType/BaseFont/Own/Encoding/WinAnsiEncoding/FirstChar 32/LastChar 126"
        f"/Widths[{'650 ' * 95}]/FontDescriptor<</Type/FontDescriptor/FontName/Own/Flags 32/FontFile2 {{1}}>>>>>>")
LINE = " 2 w 9 9 m 130 80 l S "


def run(*command: object, **options: object) -> subprocess.CompletedProcess:
    return subprocess.run([str(part) for part in command], capture_output=True, check=False, **options)


def mismatch(path: Path, page: int = 1, unit: int = 1, flags: tuple[object, ...] = ()) -> float:
    """The larger share of either picture's ink that is over 2 px from the other's. poppler ignores /UserUnit."""
    done = run(RUNVEC, path, "--page", page, "--mode", "outline", "--despeckle", 0, *flags,
               "--format", "geojson", "-o", "-", "--json")
    assert done.returncode == 0, done.stderr
    # poppler makes up a picture for an annotation that has none.
    hiding = ["-hide-annotations"] if b"no picture of their own" in done.stderr else []
    run("pdftoppm", "-r", DPI * unit, "-gray", "-cropbox", *hiding, "-singlefile", "-f", page, path, "page")
    levels = np.array(Image.open("page.pgm"))
    sheet = json.loads(done.stderr.splitlines()[-1])["sheet"]
    size = np.array([sheet["height_mm"], sheet["width_mm"]]) * DPI / 25.4
    assert abs(size - levels.shape).max() < 1.1, (size, levels.shape)
    ours = np.zeros(levels.shape, "uint8")
    for feature in json.loads(done.stdout)["features"]:
        rings = [np.array(ring) * (1, -1) * DPI / 25.4 + (-0.5, size[0] - 0.5) for ring in feature["geometry"]["coordinates"]]
        cv2.fillPoly(ours, [np.int32(ring * 16) for ring in rings], 1, shift=4)
    dark, shaded = levels < 128, levels < np.median(levels) * 0.9
    far = [cv2.distanceTransform(np.uint8(ink == 0), cv2.DIST_L2, 3) > 2 for ink in (ours, shaded)]
    return max(far[0][dark].mean(), far[1][ours > 0].mean())


def pages() -> Iterator[tuple[str, bytes]]:
    bilevel = drawing(600, 400)
    grey = Image.fromarray(np.where(bilevel, 240, 30).astype("uint8"))
    colour, negative = ImageOps.colorize(grey, "#200040", "#fff8e0"), Image.fromarray(~np.array(bilevel))
    for picture, codecs in [(bilevel, "plain flate g4 g4-ones g3 huffman jbig2 predictor"),
                            (grey, "lzw run-length text jpeg jp2"), (colour, "predictor jpeg jp2")]:
        for codec in codecs.split():
            yield f"{picture.mode} as {codec}", scan(picture, codec, strips=1 + 6 * (codec in ("g4", "jpeg")))
    yield "CMYK JPEG", scan(colour.convert("CMYK"), "jpeg", entries="/Decode[1 0 1 0 1 0 1 0]")
    yield "inverted bits", scan(negative, "g4", entries="/Decode[1 0]")
    yield "inverted colours", scan(ImageOps.invert(colour), "flate", entries="/Decode[1 0 1 0 1 0]")
    yield "a palette", scan(negative, "g4", entries="/ColorSpace[/Indexed/DeviceRGB 1<fff0e0000060>]")
    yield "a stencil", scan(bilevel, "g4", strips=3, entries="/ImageMask true")
    fax, whole = image(bilevel, "g4"), draw(0, W, 0, 0, H, 0, 0)
    for turn in (90, 180, 270):
        yield f"turned by {turn} and cropped", document((f"{BOX}/Rotate {turn}/CropBox[9 7 130 90]", whole, [fax]))
    for name, matrix in [("flipped", (W, 0, 0, -H, 5, H + 9)), ("sideways", (0, W, -H, 0, H + 20, 3)),
                         ("stretched", (W, 0, 0, 2 * H, 0, 0)), ("askew", (W, 9, -6, H, 20, 10))]:
        yield name, document(("/MediaBox[0 0 200 200]", draw(0, *matrix), [fax]))
    yield "askew and clipped", document((BOX, "20 9 100 70 re W n " + draw(0, W, 9, -6, H, 0, 0), [image(grey, "flate")]))
    yield "two at an angle", document(("/MediaBox[0 0 300 200]", whole + draw(0, 0, W, -H, 0, 280, 20), [fax]))
    form = Stream("/Subtype/Form/BBox[0 0 99 99]/Matrix[1 0 0 1 9 4]/Resources<</XObject<</I0 {0}>>>>", whole.encode(), [fax])
    yield "in a form", document((BOX, "/I0 Do", [form]))
    yield "under hidden text", document((BOX, whole + "BT 3 Tr /F 40 Tf 9 9 Td (words) Tj ET", [fax]))
    ground = image(Image.new("RGB", (200, 133), "#f0e8d0"), "jpeg")
    ink, both = Image.new("RGB", (100, 67), "#102050"), whole + draw(1, W, 0, 0, H, 0, 0)
    for name, entry, mask in [("mask", "/Mask {0}", image(bilevel, "jbig2", "/ImageMask true")),
                              ("soft mask", "/SMask {0}", image(negative.convert("L"), "flate"))]:
        yield f"layered, with a {name}", document((BOX, both, [ground, image(ink, "jp2", entry, (mask,))]))
    yield "layered, with a stencil", document((BOX, "0 0 .4 rg " + both, [ground, image(bilevel, "g4", "/ImageMask true")]))
    yield "a colour key", document((BOX, both, [ground, image(grey.point(lambda it: it // 4), "flate", "/Mask[50 70]")]))


def rendered_pages() -> Iterator[tuple[str, bytes]]:
    """Each has the scan /I0, which is under what it draws unless its name says otherwise."""
    bilevel, whole = drawing(600, 400), draw(0, W, 0, 0, H, 0, 0)
    fax, grey = image(bilevel, "g4"), Image.fromarray(np.where(bilevel, 0, 255).astype("uint8"))
    words, disc = "BT /E 30 Tf 9 30 Td (Plan 7) Tj ET ", "20 48 m 20 110 120 110 120 48 c 120 -14 20 -14 20 48 c "
    font = Stream("", Path("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf").read_bytes())
    group = f"/Subtype/Form/BBox[0 0 {W} {H}]/Group<</S/Transparency/CS/DeviceGray>>"
    tint = "[/Separation/Navy/DeviceRGB<</FunctionType 2/Domain[0 1]/C0[1 1 1]/C1[0 0 .3]/N 1>>]"
    ramp = "/ColorSpace/DeviceGray/Function<</FunctionType 2/Domain[0 1]/C0[0]/C1[.1]/N 1>>"
    mesh = "/ShadingType 4/ColorSpace/DeviceGray/BitsPerCoordinate 8/BitsPerComponent 8/BitsPerFlag 8/Decode[0 255 0 255 0 1]"

    def tile(step: float, kind: int = 1) -> Stream:
        entries = f"/PatternType 1/PaintType {kind}/TilingType 1/BBox[0 0 {step} {step}]/XStep {step}/YStep {step}/Resources<<>>"
        return Stream(entries, f"0 0 {step / 3} {step / 2} re f".encode())

    for name, content, objects, more in [
        ("strokes", whole + "3 w 1 J 1 j [9 6] 2 d 9 9 m 70 80 l 130 9 l S 0 w [] 0 d 5 90 m 140 70 l S", [], ""),
        ("text", whole + words + "1 Tr .6 .4 -.4 .6 30 -9 cm " + words, [font], FONT),
        ("a curved clip", disc + "W n " + whole, [], ""),
        ("a clip of text", "7 Tr " + words + whole, [font], FONT),
        ("an askew clip", "q .9 .3 -.3 .9 30 0 cm 0 0 90 60 re W n 1 -.3333 .3333 1 -30 10 cm " + whole + "Q", [], ""),
        ("a small pattern", whole + f"/Pattern cs /P scn {disc} f", [tile(7.2)], "/Pattern<</P {1}>>"),
        ("a large pattern", whole + "/Pattern CS /P SCN 40 w" + LINE[4:], [tile(36)], "/Pattern<</P {1}>>"),
        ("a pattern without colour", whole + f"/C cs 0 /P scn {disc} f", [tile(12, 2)],
         "/Pattern<</P {1}>>/ColorSpace<</C[/Pattern/DeviceGray]>>"),
        ("a gradient", whole + "/S sh", [], f"/Shading<</S<</ShadingType 3/Coords[70 50 9 70 50 20]{ramp}>>>>"),
        ("a mesh", whole + "/S sh", [Stream(mesh, bytes([0, 9, 9, 0, 0, 60, 20, 20, 0, 30, 70, 0]))], "/Shading<</S {1}>>"),
        ("a soft mask", "/G gs " + whole, [Stream(group, f"1 g {disc} f".encode())],
         "/ExtGState<</G<</SMask<</S/Luminosity/G {1}>>>>>>"),
        ("a group that darkens", whole + "/G gs /I1 Do", [Stream(group, f"1 g {disc} f {LINE}".encode())],
         "/ExtGState<</G<</BM/Darken>>>>"),
        ("a spot colour, without the scan", draw(1, W, 0, 0, H, 0, 0), [image(grey, "flate", f"/ColorSpace{tint}")], ""),
        ("a rule beside the scan", "0 0 144 3 re f 1 0 0 1 0 9 cm " + whole, [], ""),
    ]:
        yield name, document((BOX, content, [fax, *objects]), more=more)
    stamp = Stream("/Subtype/Form/BBox[0 0 144 96]/Matrix[0 1 -1 0 0 0]", LINE.encode())
    notes = "/Annots[<</Type/Annot/Subtype/Stamp/Rect[20 9 90 80]/AP<</N {1}>>>>]"
    yield "a stamp, on a page that is turned", document((f"{BOX}/Rotate 90{notes}", whole, [fax, stamp]))


def peak_kb(*arguments: object) -> int:
    return int(run("/usr/bin/time", "-f", "%M", RUNVEC, "-q", *arguments, "-o", "a0.dxf").stderr.split()[-1])


def checks() -> Iterator[tuple[str, bool]]:
    path = Path("scan.pdf")
    for name, data in [*pages(), *rendered_pages()]:
        path.write_bytes(data)
        yield f"{name}: {(wrong := mismatch(path)):.1%} is elsewhere", wrong < 0.01
    fax = image(drawing(600, 400), "g4")
    path.write_bytes(document((f"/MediaBox[0 0 {W / 2} {H / 2}]/UserUnit 2", draw(0, W / 2, 0, 0, H / 2, 0, 0), [fax])))
    yield "in a unit of its own", mismatch(path, unit=2) < 0.01
    path.write_bytes(document((f"{BOX}/Rotate 270", LINE + "20 50 m 20 90 90 90 90 50 c s", [])))
    yield "vectors alone", mismatch(path) < 0.01 and mismatch(path, flags=("--dpi", 600)) < 0.01
    path.write_bytes(document((BOX, draw(0, W, 0, 0, H, 0, 0) + LINE, [fax])))
    for cipher in [("40",), ("128", "--use-aes=y"), ("256",)]:
        for password in ["", "secret"]:
            run("qpdf", "--allow-weak-crypto", "--object-streams=generate", "--encrypt", password, "owner", *cipher, "--", path, "e.pdf")
            holds = b"password" in run(RUNVEC, "e.pdf", "-o", "-").stderr if password else mismatch(Path("e.pdf")) < 0.01
            yield f"encrypted as {cipher} with the password '{password}'", holds
    for real in sorted((SHARED / "pdfs").glob("*.pdf")):
        done = run(RUNVEC, "-", "--page", "all", "-o", f"{real.stem}.dxf", input=real.read_bytes())
        count = int(run("qpdf", "--show-npages", real).stdout)
        yield f"{real.name} from a pipe", done.returncode == 0 and len(list(Path().glob(f"{real.stem}-*.dxf"))) == count
        for page in range(1, min(count, 4) + 1):
            yield f"{real.name}, page {page}: {(wrong := mismatch(real, page)):.1%} is elsewhere", wrong < 0.03
    a0 = os.environ["RUNVEC_A0"]
    path.write_bytes(scan(Image.open(a0), "g4", 400))
    as_tiff, as_pdf = (min(peak_kb(file) for _ in range(2)) for file in (a0, path))
    yield f"an A0 takes {as_pdf} kB as PDF and {as_tiff} kB as TIFF", as_pdf <= as_tiff + EXTRA_KB
    sheet = Image.open(a0)
    wide, high = (side * 72 / 400 for side in sheet.size)
    for kind, entries in [("an image", ""), ("a stencil", "/ImageMask true")]:
        content = draw(0, wide, 0, 0, high, 0, 0) + LINE
        path.write_bytes(document((f"/MediaBox[0 0 {wide} {high}]", content, [image(sheet, "g4", entries)])))
        yield f"an A0 as {kind} under a line takes {(peak := peak_kb(path))} kB", peak <= as_tiff + RENDERING_KB
    spot = "/Subtype/Image/Width {0}/Height {0}/BitsPerComponent 1/ColorSpace[/Separation/Navy/DeviceGray<<>>]"
    symbol = Stream("/Subtype/Form/BBox[0 0 144 96]", LINE.encode() * 2000)
    for what, content, stream, said in [
        ("an image beyond a cap on memory", "/I0 Do", Stream(spot.format(15000), b""), b"system refuses"),
        ("an image beyond the limit", "/I0 Do", Stream(spot.format(40000), b""), b"the limit is"),
        ("a drawing beyond a cap on memory", "/I0 Do " * 2000, symbol, b"system refuses"),
    ]:
        path.write_bytes(document((BOX, content, [stream])))
        done = run("bash", "-c", f"ulimit -v 600000; exec {RUNVEC} {path} --threads 1 -o capped.dxf")
        yield f"{what} is refused", done.returncode == 1 and said in done.stderr
    Image.new("RGB", (6000, 6000), "white").save("one-tile.jp2")
    done = run("bash", "-c", f"ulimit -v 600000; exec {RUNVEC} one-tile.jp2 --threads 1 -o capped.dxf")
    yield "a whole page beyond a cap on memory is refused", done.returncode == 1 and b"system refuses" in done.stderr


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        results = list(checks())
    print(*(f"{'ok' if holds else 'FAILED'}: {what}" for what, holds in results), sep="\n")
    return 0 if all(holds for _, holds in results) else 1


if __name__ == "__main__":
    sys.exit(main())
