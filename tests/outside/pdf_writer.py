"""Writes small PDFs of scans, with each image coded by Pillow, libtiff or zlib."""

import base64
import io
import itertools
import struct
import zlib
from dataclasses import dataclass, field

import numpy as np
from PIL import Image

SPACES = {"1": "/DeviceGray", "L": "/DeviceGray", "RGB": "/DeviceRGB", "CMYK": "/DeviceCMYK"}


@dataclass
class Stream:
    """`entries` names each of `parts` as `{0}`, `{1}` and so on."""

    entries: str
    data: bytes
    parts: list["Stream"] = field(default_factory=list)


def saved(picture: Image.Image, kind: str, **options: object) -> bytes:
    file = io.BytesIO()
    picture.save(file, kind, **options)
    return file.getvalue()


def tiff_strip(picture: Image.Image, compression: str) -> bytes:
    data = saved(picture, "TIFF", compression=compression, strip_size=1 << 40)
    tags = Image.open(io.BytesIO(data)).tag_v2
    return data[tags[273][0] :][: tags[279][0]]


def png_rows(picture: Image.Image) -> bytes:
    data, at, rows = saved(picture, "PNG"), 8, b""
    while at < len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        rows += data[at + 8 :][:size] if kind == b"IDAT" else b""
        at += size + 12
    return rows


def fax(picture: Image.Image, compression: str) -> bytes:
    """libtiff codes ones as black, and Pillow's ones are white."""
    return tiff_strip(Image.fromarray(~np.array(picture)), compression)


def jbig2(picture: Image.Image) -> bytes:
    """A page with one generic region, coded as G4."""
    page = struct.pack(">IIIIBH", *picture.size, 0, 0, 0, 0)
    region = struct.pack(">IIIIBB", *picture.size, 0, 0, 0, 1) + fax(picture, "group4")
    return b"".join(struct.pack(">IBBBI", number, kind, 0, 1, len(body)) + body
                    for number, (kind, body) in enumerate([(48, page), (38, region)]))


def image(picture: Image.Image, codec: str, entries: str = "", parts: tuple[Stream, ...] = ()) -> Stream:
    width, height = picture.size
    bits, channels = 1 if picture.mode == "1" else 8, len(picture.getbands())
    rows = f"/Columns {width}/Colors {channels}/BitsPerComponent {bits}"
    coding, code = {
        "plain": ("", picture.tobytes),
        "flate": ("/Filter/FlateDecode", lambda: zlib.compress(picture.tobytes())),
        "predictor": (f"/Filter/FlateDecode/DecodeParms<</Predictor 15{rows}>>", lambda: png_rows(picture)),
        "lzw": ("/Filter/LZWDecode", lambda: tiff_strip(picture, "tiff_lzw")),
        "run-length": ("/Filter/RunLengthDecode", lambda: tiff_strip(picture, "packbits") + b"\x80"),
        "text": ("/Filter[/ASCII85Decode/FlateDecode]", lambda: base64.a85encode(zlib.compress(picture.tobytes())) + b"~>"),
        "g4": (f"/Filter/CCITTFaxDecode/DecodeParms<</K -1/Columns {width}>>", lambda: fax(picture, "group4")),
        "g4-ones": (f"/Filter/CCITTFaxDecode/DecodeParms<</K -1/Columns {width}/BlackIs1 true>>",
                    lambda: tiff_strip(picture, "group4")),
        "g3": (f"/Filter/CCITTFaxDecode/DecodeParms<</Columns {width}/EndOfLine true>>", lambda: fax(picture, "group3")),
        "huffman": (f"/Filter/CCITTFaxDecode/DecodeParms<</Columns {width}/EncodedByteAlign true>>",
                    lambda: fax(picture, "tiff_ccitt")),
        "jbig2": ("/Filter/JBIG2Decode", lambda: jbig2(picture)),
        "jpeg": ("/Filter/DCTDecode", lambda: saved(picture, "JPEG", quality=95)),
        "jp2": ("/Filter/JPXDecode", lambda: saved(picture, "JPEG2000")),
    }[codec]
    space = "" if "/ImageMask" in entries or "/ColorSpace" in entries else f"/ColorSpace{SPACES[picture.mode]}"
    head = f"/Type/XObject/Subtype/Image/Width {width}/Height {height}/BitsPerComponent {bits}"
    return Stream(head + space + coding + entries, code(), list(parts))


def draw(index: int, *matrix: float) -> str:
    return f"q {' '.join(f'{number:.4f}' for number in matrix)} cm /I{index} Do Q "


def document(*pages: tuple[str, str, list[Stream]], more: str = "") -> bytes:
    """Each page is its entries, its operators and its objects, which those call /I0, /I1 and so on.

    The entries, and `more` resources, name the objects as `{0}`, `{1}` and so on.
    """
    objects = [b"<</Type/Catalog/Pages 2 0 R>>", b""]

    def add(body: bytes) -> str:
        objects.append(body)
        return f"{len(objects)} 0 R"

    def add_stream(stream: Stream) -> str:
        entries = stream.entries.format(*map(add_stream, stream.parts))
        return add(f"<<{entries}/Length {len(stream.data)}>>\nstream\n".encode() + stream.data + b"\nendstream")

    kids = []
    for entries, content, streams in pages:
        references = [add_stream(stream) for stream in streams]
        named = "".join(f"/I{index} {reference}" for index, reference in enumerate(references))
        font = "" if "/Font" in more else "/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>"
        resources = f"/XObject<<{named}>>{font}{more.format(*references)}"
        contents = add_stream(Stream("", content.encode()))
        kids.append(add(f"<</Type/Page/Parent 2 0 R{entries.format(*references)}/Resources<<{resources}>>/Contents {contents}>>".encode()))
    objects[1] = f"<</Type/Pages/Count {len(kids)}/Kids[{' '.join(kids)}]>>".encode()
    file, index = b"%PDF-1.6\n", "0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        index += f"{len(file):010} 00000 n \n"
        file += b"%d 0 obj\n%b\nendobj\n" % (number, body)
    size = len(objects) + 1
    return file + f"xref\n0 {size}\n{index}trailer\n<</Size {size}/Root 1 0 R>>\nstartxref\n{len(file)}\n%%EOF\n".encode()


def scan(picture: Image.Image, codec: str, dpi: int = 300, strips: int = 1, entries: str = "") -> bytes:
    """A page that is one picture."""
    width, height = (side * 72 / dpi for side in picture.size)
    cuts = np.linspace(0, picture.height, strips + 1).astype(int)
    spans = list(itertools.pairwise(cuts))
    content = "".join(draw(index, width, 0, 0, (end - top) * 72 / dpi, 0, height - end * 72 / dpi)
                      for index, (top, end) in enumerate(spans))
    parts = [image(picture.crop((0, top, picture.width, end)), codec, entries) for top, end in spans]
    return document((f"/MediaBox[0 0 {width:.4f} {height:.4f}]", content, parts))
