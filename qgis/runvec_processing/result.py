"""Loads a GeoPackage's tables, in place of those of an earlier run."""

from __future__ import annotations

import sqlite3
from contextlib import closing
from pathlib import Path

from qgis.core import QgsProcessingContext, QgsProject, QgsVectorLayer

from .style import Styler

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


def layers_of(path: str, project: QgsProject | None) -> list[QgsVectorLayer]:
    """While any of them is loaded, QGIS goes on reading the old file, and Windows refuses to replace it."""
    layers = project.mapLayers().values() if project else []
    from_files = [it for it in layers if isinstance(it, QgsVectorLayer) and it.providerType() == "ogr"]
    return [it for it in from_files if Path(it.source().split("|")[0]).resolve() == Path(path).resolve()]


def load(path: str, scan_title: str, context: QgsProcessingContext) -> None:
    with closing(sqlite3.connect(path)) as database:
        filled = {name for (name,) in database.execute("SELECT table_name FROM gpkg_contents WHERE min_x IS NOT NULL")}
    for order, (table, title, geometry) in enumerate(LAYERS):
        if table not in filled:
            continue
        details = QgsProcessingContext.LayerDetails(f"{scan_title}: {title}", context.project(), table)
        details.forceName, details.layerSortKey = True, order
        STYLERS.append(Styler(table))
        details.setPostProcessor(STYLERS[-1])
        kind = f"|geometrytype={geometry}" if geometry else ""
        context.addLayerToLoadOnCompletion(f"{path}|layername={table}{kind}", details)
