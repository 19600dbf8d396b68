"""The glyphs that the recognizer learns from: typefaces under the OFL or the Apache licence, and Hershey's stroke fonts."""

import io
import subprocess
import tarfile
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from fontTools.ttLib import TTFont
from PIL import Image, ImageDraw, ImageFont

# Pixels: a capital's height, and a glyph's picture with the row of its baseline and the column of its origin.
CAP, ROWS, BASELINE, ORIGIN = 32, 64, 46, 10

# npm's @fontsource packages, by how often each kind is drawn.
FONTSOURCE = {
    0.36: "arimo barlow barlow-condensed barlow-semi-condensed overpass roboto roboto-condensed open-sans lato jost"
    " libre-franklin news-cycle share-tech saira-semi-condensed quicksand nunito varela-round dosis b612 questrial"
    " ibm-plex-sans source-sans-3 archivo-narrow didact-gothic m-plus-rounded-1c gidole",
    0.06: "cousine share-tech-mono b612-mono courier-prime cutive-mono overpass-mono special-elite",
    0.11: "tinos old-standard-tt libre-bodoni libre-baskerville eb-garamond stix-two-text besley playfair-display",
    0.14: "architects-daughter patrick-hand kalam coming-soon handlee neucha gloria-hallelujah comic-neue mali itim"
    " klee-one shadows-into-light-two delius gaegu bad-script marck-script",
    0.02: "allerta-stencil stardos-stencil saira-stencil-one sirin-stencil",
}
STYLES = ["300-normal", "400-normal", "700-normal", "400-italic"]
# Debian's fonts-routed-gothic, fonts-opendin and hershey-fonts-data.
STENCILS = (0.17, ["/usr/share/fonts/truetype/routed-gothic", "/usr/share/fonts/truetype/opendin"])
HERSHEY = (0.14, "/usr/share/hershey-fonts", "futural rowmans rowmand futuram timesr timesi rowmant")


@dataclass
class Font:
    weight: float
    # Each letter's picture and its advance.
    glyphs: dict[str, tuple[np.ndarray, float]]


def from_outlines(data: bytes, letters: str) -> dict[str, tuple[np.ndarray, float]]:
    known = TTFont(io.BytesIO(data)).getBestCmap()
    probe = ImageFont.truetype(io.BytesIO(data), 200)
    font = probe.font_variant(size=200 * CAP / -probe.getbbox("H", anchor="ls")[1])
    glyphs = {}
    for letter in (letter for letter in letters if ord(letter) in known):
        picture = Image.new("L", (int(font.getlength(letter)) + 2 * ORIGIN, ROWS))
        ImageDraw.Draw(picture).text((ORIGIN, BASELINE), letter, 255, font, anchor="ls")
        if picture.getbbox():
            glyphs[letter] = np.array(picture), font.getlength(letter)
    return glyphs


def from_strokes(path: Path, letters: str, pen: int) -> dict[str, tuple[np.ndarray, float]]:
    """A line has a glyph's sides and then its points, as letters counted from R. Capitals run from -12 to 9."""
    scale, fine, glyphs = (CAP - pen / 2) / 21, 2, {}
    for code, line in enumerate(path.read_text().splitlines()[:95], ord(" ")):
        left, right = (ord(side) - ord("R") for side in line[8:10])
        picture = np.zeros((ROWS * fine, (int((right - left) * scale) + 2 * ORIGIN) * fine), "uint8")
        for stroke in line[10:].split(" R"):
            points = (np.array([ord(it) - ord("R") for it in stroke]).reshape(-1, 2) - (left, 9)) * scale
            cv2.polylines(picture, [np.int32((points + (ORIGIN, BASELINE - pen / 4)) * fine)], False, 255, pen)
        if chr(code) in letters and picture.any():
            glyphs[chr(code)] = cv2.resize(picture, None, fx=1 / fine, fy=1 / fine, interpolation=cv2.INTER_AREA), (right - left) * scale
    return glyphs


def with_diameter(glyphs: dict[str, tuple[np.ndarray, float]], radius: int, rise: int) -> dict[str, tuple[np.ndarray, float]]:
    """Drafting fonts draw the sign as a true circle with a long stroke."""
    pen = max(2, int((glyphs["H"][0][BASELINE - 6] > 127).sum() / 2))
    picture, x, y = np.zeros((ROWS, 2 * radius + 2 * ORIGIN + 8), "uint8"), ORIGIN + radius + 4, BASELINE - CAP // 2
    cv2.circle(picture, (x, y), radius, 255, min(pen, 4) - 1, cv2.LINE_AA)
    cv2.line(picture, (x - 27 + rise, y + rise), (x + 27 - rise, y - rise), 255, min(pen, 4) - 1, cv2.LINE_AA)
    return glyphs | {"Ø": (picture, 2 * radius + 8)}


def load(folder: Path, letters: str) -> list[Font]:
    """Fetches what `folder` does not have yet."""
    groups = []
    for weight, names in FONTSOURCE.items():
        groups.append((weight, []))
        for name in names.split():
            if not any(folder.glob(f"fontsource-{name}-5*.tgz")):
                subprocess.run(["npm", "pack", "--silent", f"@fontsource/{name}@5"], cwd=folder, check=True)
            with tarfile.open(next(folder.glob(f"fontsource-{name}-5*.tgz"))) as package:
                wanted = [f"package/files/{name}-latin-{style}.woff" for style in STYLES]
                groups[-1][1].extend(from_outlines(package.extractfile(file).read(), letters)
                                     for file in wanted if file in package.getnames())
    files = [file for place in STENCILS[1] for file in sorted(Path(place).glob("*.ttf"))]
    groups.append((STENCILS[0], [from_outlines(file.read_bytes(), letters) for file in files]))
    groups.append((HERSHEY[0], [from_strokes(Path(HERSHEY[1], f"{name}.jhf"), letters, pen)
                                for name in HERSHEY[2].split() for pen in (3, 5, 8)[: 3 if name[-1] in "ls" else 2]]))
    fonts = [Font(weight / len(group), glyphs) for weight, group in groups for glyphs in group]
    for index, font in enumerate(fonts):
        if index % 2 or "Ø" not in font.glyphs:
            font.glyphs = with_diameter(font.glyphs, 10 + index % 5, 14 + index % 3 * 2)
    return fonts
