"""The part of check_qgis.py that runs in QGIS's Python.    in_qgis.py RUNVEC PLUGIN.zip"""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from processing.core.Processing import Processing
from processing.core.ProcessingConfig import ProcessingConfig
from processing.gui.Postprocessing import handleAlgorithmResults
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsMapLayer,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsRasterDataProvider,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QImage

from qgis import utils

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
NAME = """St. Mary's "old" sheet"""


def run(scan: QgsRasterLayer, cancels: bool = False, clears: bool = True,
        **parameters: object) -> tuple[dict[str, QgsVectorLayer], str, list[float]]:
    """The layers that were loaded, the log and the progress."""
    project, context, feedback, progress = QgsProject.instance(), QgsProcessingContext(), QgsProcessingFeedback(), []
    project.removeMapLayers([it.id() for it in project.mapLayers().values() if isinstance(it, QgsVectorLayer) and clears])
    context.setProject(project)
    feedback.progressChanged.connect(feedback.cancel if cancels else progress.append)
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("runvec:digitize")
    algorithm.run({"INPUT": scan, "OUTPUT": str(Path(f"{NAME}.gpkg").absolute()), **parameters}, context, feedback)
    shown = progress.copy()
    handleAlgorithmResults(algorithm, context, feedback)
    layers = {it.name().removeprefix(f"{NAME}: "): it for it in project.mapLayers().values() if isinstance(it, QgsVectorLayer)}
    return layers, feedback.textLog(), shown


def raster(sample: str, *sidecars: str) -> QgsRasterLayer:
    for name in sample, *sidecars:
        shutil.copy(SAMPLES / name, NAME + Path(name).suffix)
    return QgsProject.instance().addMapLayer(QgsRasterLayer(str(Path(NAME + Path(sample).suffix).absolute()), NAME))


def render(scan: QgsRasterLayer, layers: list[QgsMapLayer]) -> QImage:
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setOutputSize(QSize(scan.width(), scan.height()))
    settings.setExtent(scan.extent())
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage()


def check_inks() -> None:
    scan = raster("contours.png")
    layers, _, progress = run(scan, PRESET=1, INKS="auto")
    assert len({it["color"] for it in layers["lines"].getFeatures()}) == 3 and len(progress) > 10 and progress[-1] == 100
    drawn, true = render(scan, list(layers.values())), render(scan, [scan])
    pairs = [(drawn.pixelColor(x, y), true.pixelColor(x, y)) for x in range(0, scan.width(), 3) for y in range(0, scan.height(), 3)]
    alike = [abs(one.red() - other.red()) + abs(one.blue() - other.blue()) < 110 for one, other in pairs if other.lightness() < 135]
    assert len(alike) > 2000 and sum(alike) > 0.9 * len(alike), (sum(alike), len(alike))
    print(f"ok: {sum(alike) / len(alike):.3f} of the raster's ink is drawn in its colour")


def check_parcels() -> None:
    scan = raster("parcels.tif", "parcels.tfw", "parcels.prj")
    layers, log, _ = run(scan, TEXT=True)
    assert layers["parcels"].featureCount() == 28 and layers["parcels"].crs().authid() == "EPSG:25832", log
    assert scan.extent().contains(layers["parcels"].extent()) and layers["text"].labelsEnabled()
    if picture := os.environ.get("RUNVEC_PICTURE"):
        render(scan, [layers["text"], layers["lines"], layers["parcels"], scan]).save(picture)
    half = scan.extent()
    half.setXMaximum(half.center().x())
    layers, log, _ = run(scan, EXTENT=half, FLAGS="--units in")
    assert abs(layers["lines"].extent().xMaximum() - half.xMaximum()) < 0.2 and "--units and --scale have no effect" in log, log
    print("ok: parcels, an extent and a warning")


def on_ink(scan: QgsRasterLayer, lines: QgsVectorLayer) -> float:
    """The share of the lines' vertices that are within 2 px of ink, as QGIS draws the raster."""
    shown, extent = render(scan, [scan]), scan.extent()
    pixel = max(extent.width() / shown.width(), extent.height() / shown.height())
    places = [(int((at.x() - extent.center().x()) / pixel + shown.width() / 2),
               int((extent.center().y() - at.y()) / pixel + shown.height() / 2))
              for line in lines.getFeatures() for at in line.geometry().vertices()]
    near = [[(x + i, y + j) for i in range(-2, 3) for j in range(-2, 3)] for x, y in places]
    return sum(any(shown.valid(*at) and shown.pixelColor(*at).lightness() < 200 for at in each) for each in near) / len(near)


def check_places() -> None:
    """Rasters that the program reads otherwise than GDAL does, or not at all."""
    def made(command: str, name: str) -> QgsRasterLayer:
        subprocess.run(command.format(name), shell=True, check=True, stdout=subprocess.DEVNULL)
        return QgsRasterLayer(name if name.startswith("/vsi") else os.path.abspath(name), NAME)

    grey = made(f"gdal_translate -a_srs EPSG:25832 -srcwin 200 200 900 700 -expand gray '{SAMPLES / 'parcels.tif'}' {{}}", "grey.tif")
    bent = " ".join(f"-gcp {x} {y} {x + y * y / 9000} {x * x / 9000 - y}" for x in range(0, 901, 300) for y in range(0, 701, 350))
    turned = "printf '1\\n0.3\\n0.3\\n-1\\n500\\n900\\n' >turned.wld"
    virtual = QgsRasterDataProvider.VirtualRasterParameters()
    virtual.crs, virtual.extent, virtual.width, virtual.height = grey.crs(), grey.extent(), grey.width(), grey.height()
    band = QgsRasterDataProvider.VirtualRasterInputLayers()
    band.name, band.uri, band.provider = "grey", grey.source(), "gdal"
    virtual.formula, virtual.rInputLayers = '"grey@1" * 2', [band]
    for kind, scan in {
        "a format that only GDAL reads": made("gdal_translate -of HFA grey.tif {}", "other.img"),
        "a codec that only GDAL reads": made("gdal_translate -co COMPRESS=LERC grey.tif {}", "lerc.tif"),
        "a VRT": made("gdal_translate -of VRT -srcwin 100 50 700 600 grey.tif {}", "part.vrt"),
        "a file in an archive": made("gzip -k grey.tif", f"/vsigzip/{os.path.abspath('grey.tif.gz')}"),
        "a geospatial PDF": made("gdal_translate -of PDF -co DPI=300 -co MARGIN=20 grey.tif {}", "geo.pdf"),
        "a turned raster": made(f"gdal_translate --config GDAL_PAM_ENABLED NO -of PNG grey.tif {{}}; {turned}", "turned.png"),
        "a raster upside down": made("gdal_translate -a_ullr 100 200 1000 900 grey.tif {}", "flipped.tif"),
        "a bent raster": made(f"gdal_translate {bent} grey.tif {{}}", "bent.tif"),
        "a layer of QGIS's own": QgsRasterLayer(QgsRasterDataProvider.encodeVirtualRasterProviderUri(virtual), NAME, "virtualraster"),
    }.items():
        layers, log, _ = run(scan, PRESET=2)
        assert "lines" in layers and layers["lines"].featureCount() >= 5, (kind, log)
        share = on_ink(scan, layers["lines"])
        assert share > 0.95, (kind, share)
        print(f"ok: {share:.3f} of the vertices are on the ink of {kind}")
    for system in ["+proj=tmerc +lon_0=11.5 +x_0=7000 +ellps=bessel", "+proj=eqearth +lon_0=11.5 +datum=WGS84"]:
        grey.setCrs(QgsCoordinateReferenceSystem(f"PROJ:{system}"))
        found = run(grey)[0]["lines"].crs().toProj()
        assert set(system.split()) <= set(found.split()), found
    print("ok: systems without a code")


def check_second_run() -> None:
    scan = raster("parcels.tif", "parcels.tfw", "parcels.prj")
    run(scan)
    assert run(scan, clears=False, INKS="#12")[0]["parcels"].featureCount() == 28
    half = scan.extent()
    half.setXMaximum(half.center().x())
    layers = run(scan, clears=False, EXTENT=half)[0]
    loaded = [it for it in QgsProject.instance().mapLayers().values() if isinstance(it, QgsVectorLayer)]
    assert len(loaded) == len(layers), loaded
    assert len(list(layers["parcels"].getFeatures())) < 28
    layers["lines"].startEditing()
    assert "is being edited" in run(scan, clears=False)[1]
    layers["lines"].rollBack()
    print("ok: a second run replaces the first, unless it fails or the first is being edited")


def check_flags() -> None:
    split = sys.modules["runvec_processing.program"].split
    assert split(r'''--gcp C:\O'Neil\a.points --world "D:\old maps\#1.tfw" ''') == [
        "--gcp", r"C:\O'Neil\a.points", "--world", r"D:\old maps\#1.tfw"]
    assert split("--color '#a45c4d' --crop='a b'") == ["--color", "#a45c4d", "--crop=a b"]


def check_failures() -> None:
    scan = raster("contours.png")
    Path(f"{NAME}.gpkg").unlink()
    layers, log, _ = run(scan, INKS="#12")
    assert not layers and "a colour is" in log, log
    # A stand-in that would run for a minute.
    Path("slow").write_text("#!/bin/sh\necho 'progress: 1%'\nexec sleep 60\n")
    Path("slow").chmod(0o755)
    ProcessingConfig.setSettingValue("RUNVEC_PROGRAM", str(Path("slow").absolute()))
    layers, log, _ = run(scan, cancels=True)
    assert not layers and "status" not in log, log
    Path("slow").unlink()
    assert "cargo install" in run(scan)[1] and not Path(f"{NAME}.gpkg").exists()
    print("ok: an error, Cancel, and a missing program")


def main() -> None:
    application = QgsApplication([], False)
    application.initQgis()
    Processing.initialize()
    zipfile.ZipFile(sys.argv[2]).extractall("plugins")
    sys.path.append(os.path.abspath("plugins"))
    utils.plugin_paths = [sys.path[-1]]
    utils.updateAvailablePlugins()
    assert utils.loadPlugin("runvec_processing") and utils.startProcessingPlugin("runvec_processing")
    os.environ["PATH"] = f"{Path(sys.argv[1]).parent}:{os.environ['PATH']}"
    check_inks()
    check_parcels()
    check_places()
    check_second_run()
    check_flags()
    check_failures()
    # QGIS's objects cannot be torn down in Python's order.
    sys.stdout.flush()
    os._exit(0)


if __name__ == "__main__":
    main()
