"""The algorithm: a raster layer in, a GeoPackage and its styled layers out."""

from __future__ import annotations

import json
import shlex
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
    QgsRasterLayer,
    QgsRectangle,
)

from . import program
from .style import Styler

PROGRAM_SETTING = "RUNVEC_PROGRAM"
PRESETS = ["parcels", "contours", "drawing"]
# From the bottom of the map to its top: the table, its layer's title, and the kind of geometry where it has two.
LAYERS = [
    ("parcels", "parcels", ""),
    ("areas", "areas", ""),
    ("hatching", "hatching", ""),
    ("lines", "lines", ""),
    ("lettering", "lettering, outlines", "Polygon"),
    ("lettering", "lettering, strokes", "LineString"),
    ("text", "text", ""),
]
# QGIS takes a post-processor over, but does not keep its Python side alive.
STYLERS: list[Styler] = []

Parameters = dict[str, Any]


class Digitize(QgsProcessingAlgorithm):
    def name(self) -> str:
        return "digitize"

    def displayName(self) -> str:
        return "Digitize a scanned map"

    def shortHelpString(self) -> str:
        return (
            "Traces a scanned map into lines, parcels and lettering, in the raster's own place. Inks are empty to take all "
            "ink as one, 'auto' for each ink of the sheet, or a list such as 'brown=#a45c4d blue=#41b3ed'."
        )

    def createInstance(self) -> Digitize:
        return Digitize()

    def initAlgorithm(self, _configuration: Parameters | None = None) -> None:
        more = QgsProcessingParameterString("FLAGS", "More flags for runvec", optional=True)
        more.setFlags(more.flags() | QgsProcessingParameterDefinition.FlagAdvanced)
        for parameter in [
            QgsProcessingParameterRasterLayer("INPUT", "Scanned map"),
            QgsProcessingParameterExtent("EXTENT", "Extent", optional=True),
            QgsProcessingParameterEnum("PRESET", "What is on the sheet", [it.capitalize() for it in PRESETS], defaultValue=0),
            QgsProcessingParameterString("INKS", "Inks: auto, or colours as #rrggbb or name=#rrggbb", optional=True),
            QgsProcessingParameterBoolean("TEXT", "Read the lettering", defaultValue=False),
            more,
            QgsProcessingParameterFileDestination("OUTPUT", "Result", "GeoPackage (*.gpkg)"),
        ]:
            self.addParameter(parameter)

    def prepareAlgorithm(self, parameters: Parameters, context: QgsProcessingContext, _feedback: QgsProcessingFeedback) -> bool:
        """Layers belong to the main thread, so all that is needed of one is taken here."""
        layer: QgsRasterLayer | None = self.parameterAsRasterLayer(parameters, "INPUT", context)
        if layer is None or not Path(layer.source()).is_file():
            raise QgsProcessingException("The scanned map must be a file. Export the layer as a GeoTIFF first.")
        self.scan, self.title = str(Path(layer.source()).absolute()), layer.name()
        self.system = layer.crs().authid()
        self.extent = self.parameterAsExtent(parameters, "EXTENT", context, layer.crs())
        # QGIS shows a raster that has no georeferencing in pixels, with y running down from 0.
        self.is_placed = layer.extent() != QgsRectangle(0, -layer.height(), layer.width(), 0)
        self.configured = ProcessingConfig.getSetting(PROGRAM_SETTING) or ""
        return True

    def processAlgorithm(self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Parameters:
        output = self.parameterAsFileOutput(parameters, "OUTPUT", context)
        with tempfile.TemporaryDirectory() as folder:
            try:
                flags = [*self.tracing(parameters, context), *self.placing(Path(folder))]
                command = [program.find(self.configured), self.scan, f"--output={output}", "--format=gpkg", *flags]
                feedback.pushCommandInfo(shlex.join(command))
                summary = program.run([*command, "--json", "--progress"], feedback)
            except (program.Failure, ValueError) as failure:
                raise QgsProcessingException(str(failure)) from failure
        if summary is None:
            return {}
        feedback.pushInfo(", ".join(f"{count} {kind.replace('_', ' ')}" for kind, count in summary["counts"].items() if count))
        self.load(output, context)
        return {"OUTPUT": output}

    def tracing(self, parameters: Parameters, context: QgsProcessingContext) -> list[str]:
        inks = self.parameterAsString(parameters, "INKS", context).replace(",", " ").split()
        # With a name, a single ink gets the column `color` too.
        if len(inks) == 1 and inks[0].lower() != "auto" and "=" not in inks[0]:
            inks = [f"ink={inks[0]}"]
        return [
            f"--preset={PRESETS[self.parameterAsEnum(parameters, 'PRESET', context)]}",
            *(f"--color={ink}" for ink in inks),
            *(["--text"] if self.parameterAsBoolean(parameters, "TEXT", context) else []),
            *shlex.split(self.parameterAsString(parameters, "FLAGS", context)),
        ]

    def placing(self, folder: Path) -> list[str]:
        flags = [f"--crs={self.system}"] if self.system.startswith("EPSG:") else []
        if not self.is_placed:
            (folder / "pixels.wld").write_text("1\n0\n0\n-1\n0.5\n-0.5\n")
            flags.append(f"--world={folder / 'pixels.wld'}")
        if not self.extent.isNull() and not self.extent.isEmpty():
            west, south, east, north = self.extent.xMinimum(), self.extent.yMinimum(), self.extent.xMaximum(), self.extent.yMaximum()
            ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
            (folder / "extent.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
            flags.append(f"--crop={folder / 'extent.geojson'}")
        return flags

    def load(self, output: str, context: QgsProcessingContext) -> None:
        with closing(sqlite3.connect(output)) as database:
            filled = {name for (name,) in database.execute("SELECT table_name FROM gpkg_contents WHERE min_x IS NOT NULL")}
        for order, (table, title, geometry) in enumerate(LAYERS):
            if table not in filled:
                continue
            details = QgsProcessingContext.LayerDetails(f"{self.title}: {title}", context.project(), table)
            details.forceName, details.layerSortKey = True, order
            STYLERS.append(Styler(table))
            details.setPostProcessor(STYLERS[-1])
            kind = f"|geometrytype={geometry}" if geometry else ""
            context.addLayerToLoadOnCompletion(f"{output}|layername={table}{kind}", details)
