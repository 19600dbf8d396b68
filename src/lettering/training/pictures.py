"""Strings as the recognizer gets them from a scan: the marks that were taken for the word in black, all other ink in grey."""

import random

import cv2
import numpy as np
import strings
from fonts import BASELINE, CAP, ORIGIN, ROWS, Font

# These are `src/lettering/reader/crop.rs`'s: the picture's rows, those that the word fills, how much it is stretched
# sideways, the margin at its ends in heights, and the level of other ink.
HEIGHT, FILLED, STRETCH, MARGIN, OTHER_INK = 32, 22, 1.25, 1.0, 0.4
PAD = 72
# What reads as something when it is upside down, or on its side.
TWO_WAY = set("0689HINOSXZloszxnupdbqMW1-+/=×%Ø:.,'\"()[]<>#*° ")
SIDEWAYS = set("HINZOoXx0-+×=/lUCcnuMWE3Ø1")
NOISE = cv2.GaussianBlur(np.random.default_rng(0).standard_normal((600, 2400), "float32"), (0, 0), 0.8) / 0.35


def write(planes: np.ndarray, text: str, font: Font, rng: random.Random, spacing: float, grey: set[int]) -> list[tuple[float, float]]:
    """Gives each letter's first and last column."""
    x, spans, wobble = float(PAD), [], rng.choice([0, 0, 0, 0.6, 1.2])
    space = rng.uniform(9, 22) + max(spacing, 0) * 1.5
    for index, letter in enumerate(text):
        glyph, advance = font.glyphs.get(letter, (None, space))
        left, top = int(x + rng.gauss(0, wobble / 2)) - ORIGIN, int(16 + np.clip(rng.gauss(0, wobble), -4, 4))
        if glyph is not None:
            place = planes[int(index in grey), top : top + ROWS, left : left + glyph.shape[1]]
            np.maximum(place, glyph[:, : place.shape[1]], out=place)
        spans.append((x, x + advance))
        x += advance + spacing
    return spans


def linework(plane: np.ndarray, rng: random.Random, left: float, right: float) -> None:
    """What is taken for a word by mistake."""
    pen, kind = rng.randint(1, 4), rng.randrange(7)
    step, slant, size = rng.randint(9, 30), rng.choice([0, 0, rng.uniform(-1.2, 1.2)]), rng.randint(12, 22)
    for x in range(int(left), int(right), step if kind < 2 else 2 * size + rng.randint(0, 9)):
        y, turn = 46 + rng.randint(-3, 3) * (kind > 1), rng.uniform(0, 360)
        points = np.int32([(x + rng.randint(-size, size), y + rng.randint(-size, size)) for _ in range(rng.randint(3, 6))])
        if kind == 0:
            cv2.line(plane, (int(x - slant * size), y - size), (int(x + slant * size), y + size), 255, pen)
        elif kind == 1:
            cv2.polylines(plane, [np.int32([(x, y), (x + step // 4, y - size), (x + 3 * step // 4, y + size), (x + step, y)])], False, 255, pen)
        elif kind == 2:
            cv2.ellipse(plane, (x, y), (size, rng.randint(3, size)), turn, 0, rng.choice([90, 150, 200, 360]), 255, pen)
            cv2.polylines(plane, [points[: rng.choice([1, 2, 3])]], False, 255, pen)
        elif kind == 3:
            cv2.fillPoly(plane, [points[:3]], 255)
            cv2.polylines(plane, [points[2:]], False, 255, pen)
        elif kind == 4:
            for radius in range(size, 3, -rng.randint(5, 20)):
                corners = cv2.ellipse2Poly((x, y), (radius, radius), rng.choice([0, 45]), 0, 360, rng.choice([10, 10, 60, 90, 120]))
                cv2.polylines(plane, [corners], True, 255, pen)
            if rng.random() < 0.5:
                cv2.drawMarker(plane, (x, y), 255, rng.choice([cv2.MARKER_CROSS, cv2.MARKER_TILTED_CROSS]), 2 * size, pen)
        else:
            cv2.polylines(plane, [points if kind == 5 else points // 12 * 12], rng.random() < 0.3, 255, pen)


def stray_lines(planes: np.ndarray, rng: random.Random, left: float, right: float) -> None:
    for _ in range(rng.choices([0, 1, 2, 4], [8, 6, 3, 1])[0]):
        x, y, angle = rng.choice([
            (left, rng.choice([BASELINE + 16 + rng.uniform(0, 12), BASELINE - CAP + 16 - rng.uniform(0, 12), rng.uniform(20, 70)]), 0),
            (rng.choice([left - rng.uniform(0, 25), right + rng.uniform(0, 25), rng.uniform(left, right)]), 46, np.pi / 2),
            (rng.uniform(left - 20, right + 20), rng.uniform(10, 80), rng.uniform(0, np.pi)),
        ])
        way, pen = np.array([np.cos(angle), np.sin(angle)]), rng.randint(1, 4)
        cv2.line(planes[1], np.int32((x, y) - 900 * way), np.int32((x, y) + 900 * way), 255, pen)
        if rng.random() < 0.2:
            # A stub of the line that stayed with a letter.
            middle = np.array([rng.uniform(left, right), y]) if angle == 0 else np.array([x, y])
            cv2.line(planes[0], np.int32(middle - rng.uniform(0, 6) * way), np.int32(middle + rng.uniform(0, 6) * way), 255, pen)
    if rng.random() < 0.2:
        # A dimension line, with or without its arrowhead, or a leader, that ends beside the word.
        side, y, gap = rng.choice([-1, 1]), rng.randint(36, 62), rng.randint(5, 25)
        x = int(right + gap if side > 0 else left - gap)
        cv2.line(planes[1], (x, y), (x + 99 * side, y + rng.choice([0, 0, rng.randint(-90, 90)])), 255, rng.randint(1, 3))
        if rng.random() < 0.4:
            cv2.fillPoly(planes[1], [np.int32([(x, y - 6), (x, y + 6), (x + 36 * side, y)])], 255)
    if rng.random() < 0.08:
        x = rng.choice([left - rng.uniform(28, 45), right + rng.uniform(28, 45)])
        linework(planes[1], rng, x, x + 1)
    if rng.random() < 0.04:
        cv2.circle(planes[1], (int((left + right) / 2), 46), int((right - left) / 2 + rng.uniform(12, 30)), 255, rng.randint(1, 3))


def neighbour(plane: np.ndarray, rng: random.Random, font: Font, left: float, right: float) -> bool:
    """Adds a symbol beside the word, or a raised digit. Says whether it was the digit, which plain text cannot show."""
    if rng.random() < 0.25:
        small = cv2.resize(font.glyphs[rng.choice("12345567")][0], None, fx=0.68, fy=0.68, interpolation=cv2.INTER_AREA)
        top, start = rng.randint(12, 20), int(right) - 5
        place = plane[top : top + small.shape[0], start : start + small.shape[1]]
        np.maximum(place, small[:, : place.shape[1]], out=place)
        return True
    radius, pen = rng.randint(5, 12), rng.randint(1, 3)
    x, y = int(rng.choice([left - radius - rng.uniform(4, 16), right + radius + rng.uniform(4, 16)])), rng.randint(44, 56)
    cv2.circle(plane, (x, y), radius, 255, pen if radius > 7 else rng.choice([pen, -1]))
    if rng.random() < 0.7:
        cv2.line(plane, (x, y + rng.choice([-radius, 0, radius])), (x, y + radius + rng.randint(0, 12)), 255, pen)
    return False


def compose(rng: random.Random, font: Font, is_hard: bool) -> tuple[np.ndarray, str, list[tuple[float, float]], int]:
    """The two planes, the text, its letters' columns, and the quarter turns to give it."""
    text = "".join(letter for letter in strings.text(rng, is_hard) if letter in font.glyphs or letter == " ")
    text, fate = " ".join(text.split()) or "0", rng.random()
    planes = np.zeros((2, ROWS + 32, 2 * PAD + 48 * len(text) + 60), "uint8")
    if fate < 0.07:
        spans = [(PAD, PAD + rng.choice([1, 1, rng.uniform(10, 48 * len(text))]))]
        linework(planes[0], rng, *spans[0])
        stray_lines(planes, rng, *spans[0])
        return planes, strings.REJECT, [], 0
    turns = 2 if fate < 0.13 and not set(text) <= TWO_WAY else rng.choice([1, 3]) if fate < 0.145 and text[0] not in SIDEWAYS else 0
    text = text[0] if turns % 2 else text
    grey = {index for index, letter in enumerate(text) if rng.random() < (0.15 if letter in ".,-'\"°:_" else 0.03)}
    if len(text) > 1 and rng.random() < 0.16:
        count = rng.choice([1, 1, 2, 4])
        grey |= set(range(count)) if rng.random() < 0.5 else set(range(len(text) - count, len(text)))
    if not any(letter.isalnum() and index not in grey for index, letter in enumerate(text)):
        grey = set()
    spans = write(planes, text, font, rng, rng.choice([0, 0, 0, rng.uniform(-2.5, 1), rng.uniform(0, 6)]), grey)
    black = [index for index, letter in enumerate(text) if index not in grey and letter != " "]
    # A word that is all grey is another word.
    first, last = text.rfind(" ", 0, black[0]) + 1, (text + " ").find(" ", black[-1])
    stray_lines(planes, rng, spans[0][0], spans[-1][1])
    if rng.random() < 0.15:
        # The line above or below.
        other = np.zeros_like(planes)
        write(other, strings.text(rng)[: len(text)], font, rng, 0, set())
        shift = rng.choice([-1, 1]) * rng.randint(40, 50)
        np.maximum(planes[1], cv2.warpAffine(other[0], np.float32([[1, 0, rng.randint(-30, 30)], [0, 1, shift]]), other.shape[:0:-1]), out=planes[1])
    if rng.random() < 0.1:
        # A part of a letter that was taken for a line.
        x, y = int(rng.uniform(spans[0][0], spans[-1][1])), rng.randint(26, 60)
        part = (slice(y, y + 6), slice(x - 14, x + 14)) if rng.random() < 0.5 else (slice(None), slice(x, x + 6))
        planes[1][part], planes[0][part] = np.maximum(planes[1][part], planes[0][part]), 0
    is_refused = turns > 0
    if is_hard and rng.random() < 0.08 and not grey and text[-1] not in ".,:°*'\"":
        is_refused |= neighbour(planes[rng.randrange(2)], rng, font, spans[0][0], spans[-1][1])
    return planes, strings.REJECT if is_refused else text[first:last], [] if is_refused else spans[first:last], turns


def wear(picture: np.ndarray, rng: random.Random, scale: float) -> None:
    """Leaves the crumbs of broken letters out of the word, and adds dust."""
    _, parts, sizes, _ = cv2.connectedComponentsWithStats(np.uint8(picture == 255))
    is_crumb = np.array([size < 30 * scale**2 and rng.random() < 0.5 for size in sizes[:, cv2.CC_STAT_AREA]])
    picture[is_crumb[parts] & (parts > 0)] = 255 * OTHER_INK
    for _ in range(rng.randint(0, picture.size // 1500)):
        x, y, side = rng.randrange(picture.shape[1]), rng.randrange(picture.shape[0]), rng.choice([1, 1, 2, 2, max(2, round(3 * scale))])
        picture[y : y + side, x : x + side] = np.maximum(picture[y : y + side, x : x + side], int(255 * OTHER_INK))


def sample(rng: random.Random, font: Font, is_hard: bool) -> tuple[np.ndarray, str] | None:
    planes, label, spans, turns = compose(rng, font, is_hard)
    scale = rng.choice([1, 1, rng.uniform(0.38, 0.7), rng.uniform(0.6, 1.3), rng.uniform(0.6, 1.3)])
    wide = scale * rng.choice([1, 1, rng.uniform(0.7, 1.25)])
    slant = rng.choices([0, rng.gauss(0, 0.05), rng.uniform(0.1, 0.4)], [5, 2, 2])[0]
    tilt = rng.gauss(0, 0.07 / (1 + len(label) / 2)) * rng.choice([0.2, 1, 2])
    middle, size = (spans[0][0] + spans[-1][1]) / 2 if spans else PAD, (int(planes.shape[2] * wide), int(planes.shape[1] * scale))
    matrix = np.float32([[wide, -slant * wide, slant * wide * 46], [tilt * scale, scale, -tilt * scale * middle]])
    blur, grain = rng.uniform(0.5, 1.25) * max(scale, 0.6), rng.choice([0.02, 0.05, 0.07, 0.1])
    is_worn = is_hard and rng.random() < 0.3
    grain = rng.uniform(0.06, 0.18) if is_worn else grain
    top, left = rng.randrange(NOISE.shape[0] - size[1]), rng.randrange(NOISE.shape[1] - size[0])
    tones = [cv2.GaussianBlur(cv2.warpAffine(plane, matrix, size), (0, 0), blur) for plane in planes]
    level = 255 * (rng.uniform(0.28, 0.58) * min(1, tones[0].max() / 235) + grain * NOISE[top : top + size[1], left : left + size[0]])
    black = (tones[0] > level) & (tones[0] > 20)
    picture = np.where(black, np.uint8(255), (np.maximum(*tones) > level) * np.uint8(255 * OTHER_INK))
    if is_worn:
        wear(picture, rng, scale)
        black = picture == 255
    picture, black = np.rot90(picture, turns), np.rot90(black, turns)
    x, y, width, height = cv2.boundingRect(np.ascontiguousarray(black, "uint8"))
    if height < 8 or width > 22 * height:
        return None
    side, rim = round(MARGIN * height), round((HEIGHT - FILLED) / 2 / FILLED * height)
    picture = cv2.copyMakeBorder(np.ascontiguousarray(picture), rim, rim, side, side, cv2.BORDER_CONSTANT)
    picture = picture[y : y + height + 2 * rim, x : x + width + 2 * side]
    # A word that runs out of the picture cannot be read whole.
    if spans:
        is_whole = [x - side <= (start + 3) * wide and (end - 3) * wide <= x + width + side for start, end in spans]
        kept = "".join(letter for letter, is_in in zip(label, is_whole) if is_in).strip()
        label = strings.REJECT * (not is_whole[0]) + kept + strings.REJECT * (not is_whole[-1])
    columns = round(picture.shape[1] * FILLED * STRETCH / height)
    return cv2.resize(picture, (columns, HEIGHT), interpolation=cv2.INTER_AREA), label
