#!/usr/bin/env python3
"""Run runvec and Potrace in turn on the same pixels, and print times, ratios and peak memory.

    speed.py PATH/TO/runvec [--scans SCAN...] [--tiled SCAN...]... [--a0 A0.tif] [--part NAME...] [--check]

Parts: sheets (the --scans as they are, an A0 tiled from each --tiled, and the yardstick's A0), presets (the same sheets
with other settings), tones (a grey and a colour A0), roll (ten A0 sheets, piped), fine (the A0 at 1200 dpi), hard (noise,
screens and the like), text (an A0 with 2,000 strings), inks (an A0 in four inks). Needs potrace, libtiff's tools and
GNU time. With --check, exits 1 if a bound on memory or the lead over Potrace does not hold.
"""
import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

Image.MAX_IMAGE_PIXELS = None
YARDSTICK = Path(__file__).resolve().parent.parent / "tests" / "yardstick"
WIDTH, HEIGHT, DPI = 13228, 18708, 400
SETTINGS = {"drawing": [], "parcels": ["--preset", "parcels"], "contours": ["--preset", "contours"],
            "outline": ["--mode", "outline"]}
GENERATED = "The yardstick's A0"
Command = list[str | Path]


@dataclass
class Cost:
    seconds: float
    megabytes: float


class Bench:
    def __init__(self, runvec: Path, work: Path, runs: int) -> None:
        self.runvec, self.work, self.runs = runvec, work, runs
        self.broken: list[str] = []

    def once(self, command: Command, feed: Iterable[bytes] = ()) -> Cost:
        report = self.work / "peak"
        started = time.perf_counter()
        with subprocess.Popen(["time", "-f", "%M", "-o", report, *command],
                              stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as child:
            child.stdin.writelines(feed)
        if child.returncode:
            sys.exit(f"failed: {' '.join(map(str, command))}")
        return Cost(time.perf_counter() - started, int(report.read_text()) * 1024 / 1e6)

    def medians(self, commands: dict[str, Command]) -> dict[str, Cost]:
        """Runs them in turn, round after round, so that a busy spell of the machine falls on all."""
        rounds = [[self.once(command) for command in commands.values()] for _ in range(self.runs)]
        return {name: Cost(statistics.median(it.seconds for it in costs), max(it.megabytes for it in costs))
                for name, *costs in zip(commands, *rounds)}

    def convert(self, scan: Path | str, *flags: str) -> Command:
        return [self.runvec, scan, "--quiet", "-o", self.work / "out.dxf", *flags]

    def piped(self, width: int, height: int, dpi: int, rows: Iterable[bytes], flags: list[str]) -> Cost:
        header = [f"P4 {width} {height}\n".encode()]
        command = [self.runvec, "-", "--quiet", "--invert", "no", "--dpi", str(dpi), *flags]
        return self.once(command, (part for parts in (header, rows) for part in parts))

    def require(self, holds: bool, claim: str) -> None:
        if not holds:
            self.broken.append(claim)


def table(title: str, *columns: str) -> Callable[..., None]:
    print(f"\n{title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}")
    return lambda *cells: print(f"| {' | '.join(cells)} |", flush=True)


def against_potrace(bench: Bench, sheets: dict[str, Path]) -> dict[str, tuple[Cost, Cost]]:
    """Returns the costs of runvec with its defaults and of Potrace, for each sheet."""
    row = table("Bilevel sheets", "Sheet", "Seconds", "Peak MB", "Potrace, seconds", "Potrace, MB", "Times as fast")
    pbm, found = bench.work / "sheet.pbm", {}
    for name, sheet in sheets.items():
        Image.open(sheet).save(pbm)
        ours, potrace = found[name] = tuple(bench.medians({
            "runvec": bench.convert(sheet),
            "Potrace": ["potrace", "-b", "dxf", pbm, "-o", bench.work / "potrace.dxf"],
        }).values())
        row(name, f"{ours.seconds:.2f}", f"{ours.megabytes:.1f}", f"{potrace.seconds:.2f}", f"{potrace.megabytes:.0f}",
            f"{potrace.seconds / ours.seconds:.1f}")
    return found


def presets(bench: Bench, sheets: dict[str, Path]) -> None:
    settings = {name: flags for name, flags in SETTINGS.items() if flags} | {
        "`--plain`": ["--plain"], "`--threads 1`": ["--threads", "1"]}
    row = table("Other settings, in seconds and MB", "Sheet", *settings)
    for name, sheet in sheets.items():
        costs = bench.medians({setting: bench.convert(sheet, *flags) for setting, flags in settings.items()})
        row(name, *(f"{it.seconds:.2f}, {it.megabytes:.0f}" for it in costs.values()))


def tones(bench: Bench, sheet: Path) -> None:
    """The sheet as a scanner gives it: soft edges, on paper with a grain."""
    soft = Image.open(sheet).convert("L").filter(ImageFilter.BoxBlur(1)).point(lambda level: 40 + level * 3 // 4)
    grain = np.random.default_rng(1).integers(0, 8, (257, WIDTH), dtype=np.uint8)
    grey = Image.fromarray(np.asarray(soft) + np.resize(grain, (HEIGHT, WIDTH)))
    colour = Image.merge("RGB", [grey.point(lambda level, less=less: level - less) for less in (0, 4, 16)])
    row = table("Grey and colour A0 sheets in TIFF", "Sheet", "Seconds", "Peak MB", "libtiff decoding only, seconds")
    path = bench.work / "tones.tif"
    for name, image, compression in (("Grey", grey, "raw"), ("Grey, LZW", grey, "tiff_lzw"), ("Colour", colour, "raw"),
                                     ("Colour, Deflate", colour, "tiff_adobe_deflate"), ("Colour, JPEG", colour, "jpeg")):
        image.save(path, compression=compression, dpi=(DPI, DPI))
        ours, libtiff = bench.medians({"runvec": bench.convert(path),
                                       "libtiff": ["tiffinfo", "-M", "0", "-D", path]}).values()
        row(name, f"{ours.seconds:.2f}", f"{ours.megabytes:.1f}", f"{libtiff.seconds:.2f}")


def tiled(scans: list[Path], path: Path) -> Path:
    """Fills an A0 with the scans, row after row, pixel for pixel."""
    tiles = [Image.open(scan).convert("1", dither=Image.Dither.NONE) for scan in scans]
    sheet, placed, top = Image.new("1", (WIDTH, HEIGHT), 1), 0, 0
    while top < HEIGHT:
        tile, left = tiles[placed % len(tiles)], 0
        while left < WIDTH:
            sheet.paste(tile, (left, top))
            left += tile.width
        placed, top = placed + 1, top + tile.height
    sheet.save(path, compression="group4", dpi=(DPI, DPI), tiffinfo={262: 0, 278: HEIGHT})
    return path


def roll(bench: Bench, ink: np.ndarray) -> None:
    rows = np.packbits(ink, axis=1).tobytes()
    row = table("Ten A0 sheets in a roll against one, piped as PBM", "Setting", "Times as long", "More MB")
    for name, flags in SETTINGS.items():
        # In turn, so that a busy spell of the machine falls on both.
        runs = [[bench.piped(WIDTH, sheets * HEIGHT, DPI, [rows] * sheets, flags) for sheets in (1, 10)]
                for _ in range(3)]
        growth = statistics.median(ten.megabytes - one.megabytes for one, ten in runs)
        row(name, f"{statistics.median(ten.seconds / one.seconds for one, ten in runs):.1f}", f"{growth:+.1f}")
        bench.require(growth <= 2, f"a roll takes {growth:.1f} MB more as {name}")


def fine(bench: Bench, ink: np.ndarray) -> None:
    rows = [np.packbits(line.repeat(3)).tobytes() * 3 for line in ink]
    cost = bench.piped(3 * WIDTH, 3 * HEIGHT, 3 * DPI, rows, [])
    table("The A0 enlarged to 1200 dpi, piped as PBM", "Seconds", "Peak MB")(
        f"{cost.seconds:.2f}", f"{cost.megabytes:.1f}")
    bench.require(cost.megabytes <= 96, f"1200 dpi takes {cost.megabytes:.1f} MB")


def hard(bench: Bench) -> None:
    def spiral(x: np.ndarray, y: np.ndarray, height: int) -> np.ndarray:
        x, y = x - WIDTH / 2, (y - height / 2) * WIDTH / height
        return (np.hypot(x, y) / 120 + np.arctan2(y, x) / (2 * np.pi)) % 1 < 0.25

    sheets: dict[str, Callable[[np.ndarray, np.ndarray, int], np.ndarray]] = {
        "50% noise": lambda x, y, _: np.random.default_rng(int(y[0, 0])).random((y.size, x.size)) < 0.5,
        "15% noise": lambda x, y, _: np.random.default_rng(int(y[0, 0])).random((y.size, x.size)) < 0.15,
        "checkerboard": lambda x, y, _: (x + y) % 2 == 0,
        "halftone": lambda x, y, _: np.cos(x * 0.6) + np.cos(y * 0.6) > np.sin(x / 900) * 1.5,
        "halftone at 45 degrees": lambda x, y, _: np.cos((x + y) * 0.5) + np.cos((x - y) * 0.5) > np.sin(x / 900) * 1.5,
        "fine grid": lambda x, y, _: (x % 12 < 2) | (y % 12 < 2),
        "spiral": spiral,
        "3,307 vertical lines": lambda x, y, _: (x % 4 < 2) & (y >= 0),
        "solid black": lambda x, y, _: x + y >= 0,
    }
    row = table("Hard sheets of an A0's width, 1,000 and 4,000 rows", "Sheet", "Seconds", "Peak MB")
    for name, draw in sheets.items():
        costs = []
        for height in (1000, 4000):
            bands = (np.arange(top, top + 500)[:, None] for top in range(0, height, 500))
            rows = [np.packbits(draw(np.arange(WIDTH)[None], y, height), axis=1).tobytes() for y in bands]
            costs.append(bench.piped(WIDTH, height, DPI, rows, []))
        row(name, " / ".join(f"{it.seconds:.2f}" for it in costs), " / ".join(f"{it.megabytes:.0f}" for it in costs))


def text(bench: Bench) -> None:
    sheet, random = Image.new("1", (WIDTH, HEIGHT)), np.random.default_rng(1)
    draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(56)
    for left, top in ((x * 520 + 60, y * 230 + 60) for y in range(80) for x in range(25)):
        draw.rectangle((left, top, left + 520, top + 230), outline=1, width=5)
        draw.text((left + 50, top + 80), f"{random.choice(['PART ', 'R', 'M8 x ', ''])}{random.integers(9999) / 10}", 1, font)
    rows, row = sheet.tobytes(), table("An A0 with 2,000 strings, piped as PBM", "Sheets", "Seconds", "Peak MB")
    plain, one, three = (bench.piped(WIDTH, count * HEIGHT, DPI, [rows] * count, flags)
                        for count, flags in ((1, []), (1, ["--text"]), (3, ["--text"])))
    for name, cost in ("One, without `--text`", plain), ("One", one), ("Three in a roll", three):
        row(name, f"{cost.seconds:.2f}", f"{cost.megabytes:.1f}")
    bench.require(one.seconds <= 10 and one.megabytes <= 64, f"--text takes {one}")
    bench.require(three.megabytes <= one.megabytes + 2, f"--text takes {three.megabytes:.1f} MB on a roll")


def inks(bench: Bench) -> None:
    band = Image.new("RGB", (WIDTH, HEIGHT // 12), (246, 242, 230))
    draw, x = ImageDraw.Draw(band), np.arange(0, WIDTH, 8)
    for top in range(60, band.height - 60, 40):
        draw.line(np.c_[x, top + 50 * np.sin(x / 170 + top / 300)].ravel().tolist(), (170, 105, 50), 3)
    for left, color in zip(range(0, WIDTH, 90), [(25, 25, 25), (40, 150, 220), (20, 150, 60)] * WIDTH):
        draw.line((left, 0, left + 300, band.height), color, 4)
    feed = [f"P6 {WIDTH} {12 * band.height} 255\n".encode(), *[band.tobytes()] * 12]
    row = table("An A0 in four inks, piped as PPM", "Inks", "Seconds", "Peak MB")
    for name, flags in ("Together", []), ("`--color auto`", ["--color", "auto"]):
        cost = bench.once(bench.convert("-", "--dpi", str(DPI), "--preset", "contours", *flags), feed)
        row(name, f"{cost.seconds:.2f}", f"{cost.megabytes:.1f}")
        bench.require(cost.megabytes <= 64, f"four inks take {cost.megabytes:.1f} MB")


def main() -> None:
    parts = ["sheets", "presets", "tones", "roll", "fine", "hard", "text", "inks"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("runvec", type=Path)
    parser.add_argument("--scans", type=Path, nargs="+", default=[], help="real scans, each measured as it is")
    parser.add_argument("--tiled", type=Path, nargs="+", action="append", default=[], help="real scans to tile an A0 from")
    parser.add_argument("--a0", type=Path, help="the yardstick's A0 sheet, if it is drawn already")
    parser.add_argument("--part", nargs="+", choices=parts, default=parts)
    parser.add_argument("--runs", type=int, default=7)
    parser.add_argument("--check", action="store_true")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(args.runvec.resolve(), Path(folder), args.runs)
        a0 = args.a0 or bench.work / "a0.tif"
        if not args.a0:
            subprocess.run([sys.executable, YARDSTICK / "sheets.py", "a0", a0], check=True)
        sheets = {scan.stem: scan for scan in args.scans}
        for number, scans in enumerate(args.tiled):
            sheets[f"A0 tiled from {scans[0].stem}"] = tiled(scans, bench.work / f"tiled-{number}.tif")
        sheets[GENERATED] = a0
        if "sheets" in args.part:
            ours, potrace = against_potrace(bench, sheets)[GENERATED]
            bench.require(ours.megabytes <= 30, f"the A0 takes {ours.megabytes:.1f} MB")
            bench.require(2.5 * ours.seconds <= potrace.seconds, "less than 2.5 times as fast as Potrace")
        if "presets" in args.part:
            presets(bench, sheets)
        if "tones" in args.part:
            tones(bench, a0)
        for name, part in (("roll", roll), ("fine", fine)):
            if name in args.part:
                part(bench, ~np.asarray(Image.open(a0)))
        for name, part in (("hard", hard), ("text", text), ("inks", inks)):
            if name in args.part:
                part(bench)
    if args.check and bench.broken:
        sys.exit("; ".join(bench.broken))


if __name__ == "__main__":
    main()
