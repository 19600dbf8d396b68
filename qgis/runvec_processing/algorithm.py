"""The algorithm: a raster layer in, a GeoPackage and its styled layers out."""

from __future__ import annotations

import json
import os
import shlex
import tempfile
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
)
from qgis.PyQt.QtCore import QThread

from . import program, result
from .raster import Raster, world_file

PROGRAM_SETTING = "RUNVEC_PROGRAM"
PRESETS = ["parcels", "contours", "drawing"]
# With one of these among the user's flags, the program places the result, not QGIS.
PLACING_FLAGS = {"--world", "--gcp", "--no-georef", "--transform"}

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
        more.setFlags(more.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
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
        if layer is None or not layer.isValid():
            raise QgsProcessingException("The scanned map cannot be opened.")
        self.title, self.output = layer.name(), self.parameterAsFileOutput(parameters, "OUTPUT", context)
        self.extent = self.parameterAsExtent(parameters, "EXTENT", context, layer.crs())
        try:
            self.raster = Raster(layer, self.extent)
        except program.Failure as failure:
            raise QgsProcessingException(str(failure)) from failure
        loaded = result.layers_of(self.output, context.project())
        if any(it.isEditable() for it in loaded):
            raise QgsProcessingException(f"{self.output} is being edited. Stop editing it, or choose another result.")
        # A result that is loaded stays so until the new one is complete.
        self.written = f"{self.output}.new" if loaded else self.output
        self.configured, self.is_done = ProcessingConfig.getSetting(PROGRAM_SETTING) or "", False
        return True

    def processAlgorithm(self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Parameters:
        with tempfile.TemporaryDirectory() as folder:
            try:
                runvec, flags = program.find(self.configured), self.tracing(parameters, context)
                scan = self.placing(runvec, {flag.split("=")[0] for flag in flags}, Path(folder), feedback)
                command = [runvec, *scan, f"--output={self.written}", "--format=gpkg", *flags]
                feedback.pushCommandInfo(shlex.join(command))
                summary = program.run([*command, "--json", "--progress"], feedback)
            except (program.Failure, ValueError) as failure:
                if feedback.isCanceled():
                    return {}
                raise QgsProcessingException(str(failure)) from failure
        if summary is None:
            return {}
        feedback.pushInfo(", ".join(f"{count} {kind.replace('_', ' ')}" for kind, count in summary["counts"].items() if count))
        self.is_done = True
        return {"OUTPUT": self.output}

    def postProcessAlgorithm(self, context: QgsProcessingContext, _feedback: QgsProcessingFeedback) -> Parameters:
        if not self.is_done:
            return {}
        if self.written != self.output:
            # Within a model this may be another thread, which must leave the project alone.
            if (project := context.project()).thread() == QThread.currentThread():
                project.removeMapLayers([it.id() for it in result.layers_of(self.output, project)])
            try:
                os.replace(self.written, self.output)
            except OSError as error:
                raise QgsProcessingException(f"The result is in {self.written}, since {error}") from error
        result.load(self.output, self.title, context)
        return {"OUTPUT": self.output}

    def tracing(self, parameters: Parameters, context: QgsProcessingContext) -> list[str]:
        inks = self.parameterAsString(parameters, "INKS", context).replace(",", " ").split()
        # With a name, a single ink gets the column `color` too.
        if len(inks) == 1 and inks[0].lower() != "auto" and "=" not in inks[0]:
            inks = [f"ink={inks[0]}"]
        return [
            f"--preset={PRESETS[self.parameterAsEnum(parameters, 'PRESET', context)]}",
            *(f"--color={ink}" for ink in inks),
            *(["--text"] if self.parameterAsBoolean(parameters, "TEXT", context) else []),
            *program.split(self.parameterAsString(parameters, "FLAGS", context)),
        ]

    def placing(self, runvec: str, given: set[str], folder: Path, feedback: QgsProcessingFeedback) -> list[str]:
        """The file to trace, and the flags that put it in its place."""
        system, stored = self.raster.system, self.raster.as_stored()
        if given & PLACING_FLAGS and stored and program.describe(runvec, stored):
            flags = [stored]
        else:
            scan, transform = self.raster.as_shown(folder, lambda file: program.describe(runvec, file), feedback)
            (folder / "place.wld").write_text(world_file(transform))
            flags = [scan] if given & PLACING_FLAGS else [scan, f"--world={folder / 'place.wld'}"]
        if system.authid().startswith("EPSG:") and not given & {"--crs", "--no-georef"}:
            flags.append(f"--crs={system.authid()}")
        elif system.isValid():
            # The program looks for it beside the world file.
            (folder / "place.prj").write_text(system.toWkt() or system.toWkt(system.WktVariant.WKT_PREFERRED), "utf-8")
        if not self.extent.isNull() and not self.extent.isEmpty():
            west, south, east, north = self.extent.xMinimum(), self.extent.yMinimum(), self.extent.xMaximum(), self.extent.yMaximum()
            ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
            (folder / "extent.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
            flags.append(f"--crop={folder / 'extent.geojson'}")
        return flags
