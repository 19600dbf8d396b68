"""A raster layer as a file that the program reads, with the place where QGIS shows each of its pixels."""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsCoordinateTransformContext,
    QgsProcessingFeedback,
    QgsRasterBlockFeedback,
    QgsRasterFileWriter,
    QgsRasterLayer,
    QgsRasterPipe,
    QgsRectangle,
)

from .program import Failure

# GDAL's drivers whose pixels are simply those of the file. A PDF's are not: GDAL renders its whole page.
SAME_PIXELS = {"BMP", "CALS", "GIF", "GTiff", "JP2ECW", "JP2KAK", "JP2OpenJPEG", "JPEG", "PNG", "PNM", "WEBP"}
TIFF_OPTIONS = ["COMPRESS=DEFLATE", "ZLEVEL=1", "BIGTIFF=IF_SAFER"]
# Pixels along the longer side, for a web map that has no size of its own.
SERVED_SIDE = 4096

# GDAL's six numbers, from the corner of a pixel to the map.
Transform = tuple[float, ...]
# What `runvec info --json` says of a file, or nothing if it cannot read it.
Describe = Callable[[str], dict[str, Any]]


class Raster:
    """Layers belong to the main thread, so all that is needed of one is taken when this is made."""

    def __init__(self, layer: QgsRasterLayer, wanted: QgsRectangle) -> None:
        self.source, self.system, self.extent = layer.source(), layer.crs(), layer.extent()
        self.size = layer.width(), layer.height()
        self.is_gdals, self.pipe = layer.providerType() == "gdal", QgsRasterPipe()
        for stage in filter(None, [layer.dataProvider(), layer.renderer()]):
            self.pipe.set(stage.clone())
        if min(self.size) <= 0:
            if wanted.isEmpty():
                raise Failure("This layer has no size of its own, so choose an extent.")
            pixel = max(wanted.width(), wanted.height()) / SERVED_SIDE
            self.extent, self.size = wanted, (math.ceil(wanted.width() / pixel), math.ceil(wanted.height() / pixel))

    def as_stored(self) -> str | None:
        return str(Path(self.source).absolute()) if self.is_gdals and Path(self.source).is_file() else None

    def as_shown(self, folder: Path, describe: Describe, feedback: QgsProcessingFeedback) -> tuple[str, Transform]:
        """The layer's own file if the program reads the same pixels from it, and otherwise a copy in the folder."""
        copy, file = str(folder / "pixels.tif"), self.as_stored()
        dataset = opened(self.source) if self.is_gdals else None
        if dataset is None:
            self.export(copy, feedback)
            return copy, self.upright(*self.size)
        seen, driver = describe(file) if file else {}, dataset.GetDriver().ShortName
        options = {"format": "GTiff", "creationOptions": TIFF_OPTIONS, "callback": lambda *_: int(not feedback.isCanceled())}
        transform = self.transform(dataset)
        if transform is None:
            # QGIS bends such a raster with GDAL's warper too.
            bounds = self.extent.xMinimum(), self.extent.yMinimum(), self.extent.xMaximum(), self.extent.yMaximum()
            written(lambda: gdal.Warp(copy, dataset, outputBounds=bounds, width=self.size[0], height=self.size[1],
                                      dstAlpha=True, **options))
            return copy, self.upright(*self.size)
        width, height = dataset.RasterXSize, dataset.RasterYSize
        if file and driver in SAME_PIXELS and (seen.get("width"), seen.get("height")) == (width, height):
            return file, transform
        tags = []
        if driver == "PDF" and seen.get("dpi"):
            # GDAL's own choice is often coarser than the scan.
            dpi = max(seen["dpi"])
            dataset = opened(self.source, f"DPI={dpi}") or dataset
            tags = [f"TIFFTAG_XRESOLUTION={dpi}", f"TIFFTAG_YRESOLUTION={dpi}", "TIFFTAG_RESOLUTIONUNIT=2"]
        written(lambda: gdal.Translate(copy, dataset, metadataOptions=tags, **options))
        steps = (1, width / dataset.RasterXSize, height / dataset.RasterYSize) * 2
        return copy, tuple(number * step for number, step in zip(transform, steps))

    def upright(self, width: int, height: int) -> Transform:
        extent = self.extent
        return extent.xMinimum(), extent.width() / width, 0, extent.yMaximum(), 0, -extent.height() / height

    def transform(self, dataset: gdal.Dataset) -> Transform | None:
        """None if the raster is bent into its place."""
        stated: Transform | None = dataset.GetGeoTransform(can_return_null=True)
        if stated not in (None, (0, 1, 0, 0, 0, 1)):
            return stated
        if dataset.GetGCPCount():
            exact: Transform | None = gdal.GCPsToGeoTransform(dataset.GetGCPs(), 0)
            return exact
        return None if dataset.GetMetadata("RPC") else stated or self.upright(dataset.RasterXSize, dataset.RasterYSize)

    def export(self, path: str, feedback: QgsProcessingFeedback) -> None:
        """What only QGIS can open, in the colours that it gives it."""
        writer, progress = QgsRasterFileWriter(path), QgsRasterBlockFeedback()
        writer.setCreateOptions(TIFF_OPTIONS)
        feedback.canceled.connect(progress.cancel)
        outcome = writer.writeRaster(self.pipe, *self.size, self.extent, self.system, QgsCoordinateTransformContext(), progress)
        if outcome != QgsRasterFileWriter.WriterError.NoError:
            raise Failure(f"The pixels of {self.source} cannot be read. {' '.join(progress.errors())}")


def opened(source: str, *options: str) -> gdal.Dataset | None:
    """Whether GDAL raises or returns None is a setting that any plugin may change."""
    name, *more = source.split("|option:")
    try:
        return gdal.OpenEx(name, gdal.OF_RASTER, open_options=[*more, *options])
    except RuntimeError:
        return None


def written(write: Callable[[], gdal.Dataset | None]) -> None:
    try:
        if write() is not None:
            return
    except RuntimeError:
        pass
    raise Failure(f"The raster's pixels cannot be copied: {gdal.GetLastErrorMsg()}")


def world_file(transform: Transform) -> str:
    """A world file gives the middle of the first pixel."""
    x, across_x, down_x, y, across_y, down_y = transform
    numbers = across_x, across_y, down_x, down_y, x + (across_x + down_x) / 2, y + (across_y + down_y) / 2
    return "".join(f"{number!r}\n" for number in numbers)
