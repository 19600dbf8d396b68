"""The part of check_qgis.py that runs in QGIS's Python.    in_qgis.py RUNVEC PLUGIN.zip"""

import os
import shutil
import sys
import zipfile
from pathlib import Path

from processing.core.Processing import Processing
from processing.core.ProcessingConfig import ProcessingConfig
from processing.gui.Postprocessing import handleAlgorithmResults
from qgis.core import (
    QgsApplication,
    QgsMapLayer,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QImage

from qgis import utils

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
NAME = """St. Mary's "old" sheet"""


def run(scan: QgsRasterLayer, cancels: bool = False, **parameters: object) -> tuple[dict[str, QgsVectorLayer], str, list[float]]:
    """The layers that were loaded, the log and the progress."""
    project, context, feedback, progress = QgsProject.instance(), QgsProcessingContext(), QgsProcessingFeedback(), []
    project.removeMapLayers([it.id() for it in project.mapLayers().values() if isinstance(it, QgsVectorLayer)])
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
    check_failures()
    # QGIS's objects cannot be torn down in Python's order.
    sys.stdout.flush()
    os._exit(0)


if __name__ == "__main__":
    main()
