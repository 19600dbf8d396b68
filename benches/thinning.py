#!/usr/bin/env python3
"""Print the tables of docs/thinning.md, or write them into it with --update.

    thinning.py PATH/TO/runvec [--tables NAME...] [--seeds N...] [--a0 SHEET] [--work FOLDER] [--update]

vectors   the yardstick's scores of a conversion with each algorithm
measures  the surveys' measures of each skeleton, on the same sheets
speed     time and peak memory of `runvec thin` on the A0 sheet, against scikit-image
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from statistics import mean

from PIL import Image, ImageDraw

ROOT = Path(__file__).resolve().parent.parent
YARDSTICK = ROOT / "tests" / "yardstick"
PRESETS = {"mechanical": "drawing", "cadastral": "parcels", "contours": "contours"}
NOISES = ("scan", "rough")
SCORES = [("mechanical", "primitives"), ("mechanical", "error_px"), ("cadastral", "parcels"),
          ("cadastral", "corner_error_px"), ("contours", "unbroken"), ("contours", "error_px")]
MEASURES = {"connectivity": ".0f", "sensitivity": ".0f", "reduction_rate": ".2f", "thinness": ".4f",
            "unit_width": ".4f", "redundant_pixels": ".0f", "similarity": ".1f", "pieces": ".0f"}
SKELETONIZE = """
import sys, time, numpy, PIL.Image, skimage.morphology
PIL.Image.MAX_IMAGE_PIXELS = None
ink = ~numpy.asarray(PIL.Image.open(sys.argv[1]).convert("1"))
started = time.process_time()
skimage.morphology.skeletonize(ink)
print(time.process_time() - started)
"""


def output(*command: str | Path, stdin: str = "") -> str:
    return subprocess.run(command, input=stdin, check=True, text=True, stdout=subprocess.PIPE).stdout


def draw(path: Path, kind: str, *options: str) -> Path:
    if not path.exists():
        output(sys.executable, YARDSTICK / "sheets.py", kind, path, *options)
    return path


def sheet(work: Path, kind: str, noise: str, seed: int) -> Path:
    return draw(work / f"{kind}-{noise}-300-{seed}.tif", kind, f"--seed={seed}", f"--noise={noise}")


def algorithms(runvec: Path) -> list[str]:
    report = json.loads(output(runvec, "compare", "-", "--json", "-q", stdin="P1 1 1 0"))
    return [row["name"] for row in report["algorithms"]]


def markdown(heads: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [heads, ["---"] + ["--:"] * (len(heads) - 1), *rows])


def converted_score(runvec: Path, scan: Path, preset: str, algorithm: str) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        dxf = Path(folder, "out.dxf")
        output(runvec, scan, "--preset", preset, "--thinning", algorithm, "-q", "-o", dxf)
        return json.loads(output(sys.executable, YARDSTICK / "score.py", scan.with_suffix(".json"), dxf))


def vectors(args: argparse.Namespace) -> str:
    names = args.only or algorithms(args.runvec)
    with ThreadPoolExecutor(args.jobs) as pool:
        runs = {
            (name, kind, noise, seed): pool.submit(
                converted_score, args.runvec, sheet(args.work, kind, noise, seed), PRESETS[kind], name
            )
            for name, kind, noise, seed in product(names, PRESETS, NOISES, args.seeds)
        }

    def cell(name: str, kind: str, figure: str) -> str:
        means = (mean(runs[name, kind, noise, seed].result()[figure] for seed in args.seeds) for noise in NOISES)
        return " / ".join(f"{value:.3f}" for value in means)

    rows = [[f"`{name}`", *(cell(name, *score) for score in SCORES)] for name in names]
    table = markdown(["Algorithm", *(f"{kind} `{figure}`" for kind, figure in SCORES)], rows)
    return f"Noise `scan` / `rough`, 300 dpi, mean of {seeds(args)}.\n\n{table}"


def true_centrelines(scan: Path) -> Path:
    """The strokes of a sheet, drawn one pixel wide."""
    truth = json.loads(scan.with_suffix(".json").read_text())
    image = Image.new("1", tuple(truth["size"]), 1)
    for stroke in truth["strokes"]:
        ImageDraw.Draw(image).line([(int(x), int(y)) for x, y in stroke["points"]], fill=0)
    image.save(scan.with_suffix(".centrelines.pbm"))
    return scan.with_suffix(".centrelines.pbm")


def measures(args: argparse.Namespace) -> str:
    reports = []
    for kind, seed in product(PRESETS, args.seeds):
        scan = sheet(args.work, kind, "scan", seed)
        options = ["--preset", PRESETS[kind], "--reference", true_centrelines(scan), "--json", "-q"]
        reports.append(json.loads(output(args.runvec, "compare", scan, *options))["algorithms"])
    rows = [
        [f"`{runs[0]['name']}`", *(format(mean(run[key] for run in runs), spec) for key, spec in MEASURES.items()),
         f"{sum(run['topology_kept'] for run in runs)} of {len(runs)}"]
        for runs in zip(*reports, strict=True)
    ]
    table = markdown(["Algorithm", *(key.replace("_", " ") for key in MEASURES), "topology kept"], rows)
    return f"Noise `scan`, 300 dpi, mean of the three kinds of sheet and {seeds(args)}.\n\n{table}"


def seeds(args: argparse.Namespace) -> str:
    return f"seed{'s' * (len(args.seeds) > 1)} {', '.join(map(str, args.seeds))}"


def timed(work: Path, *command: str | Path) -> tuple[float, float, str]:
    """Processor seconds, peak megabytes and standard output."""
    printed = output("/usr/bin/time", "-f", "%U %S %M", "-o", work / "time", *command)
    user, system, kibibytes = map(float, (work / "time").read_text().split())
    return user + system, kibibytes * 1024 / 1e6, printed


def speed(args: argparse.Namespace) -> str:
    a0 = args.a0 or draw(args.work / "a0.tif", "a0")
    _, peer_megabytes, printed = timed(args.work, sys.executable, "-c", SKELETONIZE, a0)
    peer, rows = float(printed), []
    for name in algorithms(args.runvec):
        command = [args.runvec, "thin", a0, "--thinning", name, "-q", "-o", args.work / "a0-thin.pbm"]
        seconds, megabytes, _ = min(timed(args.work, *command) for _ in range(3))
        rows.append([f"`{name}`", f"{seconds:.2f}", f"{peer / seconds:.0f}", f"{megabytes:.1f}"])
    rows.append(["scikit-image `skeletonize`", f"{peer:.1f}", "1", f"{peer_megabytes:.0f}"])
    return markdown(["Algorithm", "processor seconds", "times as fast", "peak MB"], rows)


TABLES = {"vectors": vectors, "measures": measures, "speed": speed}


def update(name: str, table: str) -> None:
    page = ROOT / "docs" / "thinning.md"
    place = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    text, found = place.subn(lambda marks: f"{marks[1]}\n{table}\n{marks[2]}", page.read_text(encoding="utf-8"))
    if found != 1:
        sys.exit(f"{page} has no place for the table '{name}'")
    page.write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("runvec", type=lambda text: Path(text).resolve())
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--only", nargs="+", metavar="ALGORITHM", help="the rows of the table of vectors")
    parser.add_argument("--a0", type=Path, help="the yardstick's A0 sheet; drawn if not given")
    parser.add_argument("--work", type=Path, default=Path(tempfile.gettempdir(), "runvec-yardstick"))
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="sheets scored at once")
    parser.add_argument("--update", action="store_true")
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    for name in args.tables:
        table = TABLES[name](args)
        print(table, flush=True)
        if args.update:
            update(name, table)


if __name__ == "__main__":
    main()
