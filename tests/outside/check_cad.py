"""CAD output as ezdxf, GDAL and OpenCASCADE read it, and every format's memory on the A0 of $RUNVEC_A0.

Usage: check_cad.py RUNVEC SHARED
"""

import math
import os
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import all_kinds
import ezdxf
from ezdxf import recover
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.IGESControl import IGESControl_Reader
from PIL import Image

RUNVEC, SHARED = sys.argv[1], Path(sys.argv[2])
SAMPLES = Path(__file__).resolve().parents[2] / "samples"


def convert(scan: Path | str, out: Path, *flags: str) -> Path:
    subprocess.run([RUNVEC, scan, "--quiet", "-o", out, *flags], check=True)
    return out


def audit(dxf: Path) -> int:
    """Returns the number of entities, on which ezdxf and GDAL must agree."""
    document, auditor = recover.readfile(dxf)
    assert not auditor.errors and not auditor.fixes, [entry.message for entry in auditor.errors + auditor.fixes]
    count = len(document.modelspace())
    report = subprocess.run(["ogrinfo", "-so", "-al", dxf], check=True, capture_output=True, text=True)
    assert f"Feature Count: {count}\n" in report.stdout and "ERROR" not in report.stderr, (count, report)
    return count


def length(entity: ezdxf.entities.DXFGraphic) -> float:
    match entity.dxftype():
        case "LINE":
            return entity.dxf.start.distance(entity.dxf.end)
        case "CIRCLE":
            return math.tau * entity.dxf.radius
        case "ARC":
            return math.radians((entity.dxf.end_angle - entity.dxf.start_angle) % 360) * entity.dxf.radius
        case "ELLIPSE" | "SPLINE":
            return sum(start.distance(end) for start, end in pairwise(entity.flattening(1e-4)))
        case "LWPOLYLINE":
            return sum(map(length, entity.virtual_entities()))
    return 0


def iges_length(path: Path) -> float:
    """In millimetres, whatever the file's unit."""
    reader, properties = IGESControl_Reader(), GProp_GProps()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    BRepGProp.LinearProperties_s(reader.OneShape(), properties)
    return properties.Mass()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        dxf, iges = Path(folder, "out.dxf"), Path(folder, "out.igs")
        patents = sorted((SHARED / "scans").glob("patent_*.tif"))
        assert len(patents) == 5
        for scan in patents:
            for flags in ([], ["--mode", "outline"], ["--dxf-version", "r12"]):
                assert audit(convert(scan, dxf, *flags)) > 100
        assert audit(convert(SAMPLES / "parcels.tif", dxf, "--preset", "parcels")) > 10
        Image.new("1", (50, 50), 1).save(blank := Path(folder, "blank.pbm"))
        assert audit(convert(blank, dxf)) == audit(convert(blank, dxf, "--dxf-version", "r12")) == 0
        kinds = all_kinds.draw(Path(folder, "kinds.tif"))
        for flags in ["--plain"], ["--dxf-version", "r12"], ["--join", "--deskew"], []:
            audit(convert(kinds, dxf, *flags))
            entities = ezdxf.readfile(dxf).modelspace()
            styles = {entry.dxf.name: entry.dxf.description for entry in entities.doc.linetypes}
            found = {name for it in entities for name in (it.dxftype(), it.dxf.layer, styles.get(it.dxf.linetype))}
            new = {"ELLIPSE", "SPLINE", "HATCHING", "LETTERING", "dashed", "centre", "phantom", "dotted"}
            lacking = {"--plain": new, "--dxf-version": new - {"HATCHING", "LETTERING"}, "--join": {"SPLINE"}}
            assert new - found == (lacking[flags[0]] if flags else set()), (flags, found)
        assert abs(iges_length(convert(kinds, iges)) / sum(map(length, entities)) - 1) < 1e-4
        print("every DXF audits clean and reads in GDAL")

        for flags, factor in (([], 1), (["--units", "in"], 1), (["--scale", "1:5"], 5)):
            expected = sum(map(length, ezdxf.readfile(convert(SAMPLES / "bracket.tif", dxf)).modelspace())) * factor
            found = iges_length(convert(SAMPLES / "bracket.tif", iges, *flags))
            print(f"IGES {flags}: {found:.2f} mm of {expected:.2f}")
            assert abs(found / expected - 1) < 1e-4
        svg = ElementTree.parse(convert(SAMPLES / "bracket.tif", Path(folder, "out.svg"))).getroot()
        assert abs(float(svg.get("width").removesuffix("mm")) - 210) < 0.1

        for extension in ("dxf", "dxb", "igs", "svg", "geojson", "gpkg"):
            for mode in ("centerline", "outline"):
                command = [RUNVEC, os.environ["RUNVEC_A0"], "-q", "--mode", mode, "-o", f"{folder}/a0.{extension}"]
                run = subprocess.run(["time", "-f", "%M", *command], check=True, capture_output=True, text=True)
                megabytes = int(run.stderr) * 1024 / 1e6
                print(f"A0 to {extension}, {mode}: {megabytes:.1f} MB")
                assert megabytes <= 38


if __name__ == "__main__":
    main()
