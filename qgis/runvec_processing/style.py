"""Draws each table in its ink and with its pen."""

from __future__ import annotations

from qgis.core import (
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMapLayer,
    QgsMarkerSymbol,
    QgsNullSymbolRenderer,
    QgsPalLayerSettings,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProperty,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsSymbolLayer,
    QgsUnitTypes,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
    QgsWkbTypes,
)

DASHES = (
    "map_get(map('dashed', 'dash', 'dotted', 'dot', 'centre', 'dash dot', 'phantom', 'dash dot dot', 'solid', 'solid'),"
    ' "style")'
)
# The height of a capital in common fonts, as a share of their size.
CAP_HEIGHT = 0.72


def symbol_for(layer: QgsVectorLayer, table: str) -> QgsSymbol:
    columns = layer.fields().names()
    ink = '"color"' if "color" in columns else "'#000000'"
    if table == "parcels":
        symbol = QgsFillSymbol.createSimple({"color": "#b2f2bb", "outline_color": "#2f9e44", "outline_width": "0.2"})
        defined = {QgsSymbolLayer.Property.PropertyFillColor: "set_color_part(coalesce(\"color\", '#b2f2bb'), 'alpha', 110)"}
    elif layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry:
        symbol = QgsFillSymbol.createSimple({"outline_style": "no"})
        defined = {QgsSymbolLayer.Property.PropertyFillColor: ink}
    elif layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry:
        symbol = QgsLineSymbol.createSimple({"line_width_unit": "MapUnit", "capstyle": "round", "joinstyle": "round"})
        defined = {QgsSymbolLayer.Property.PropertyStrokeColor: ink,
                   QgsSymbolLayer.Property.PropertyStrokeWidth: '"width"'}
        if "style" in columns:
            defined[QgsSymbolLayer.Property.PropertyStrokeStyle] = DASHES
    else:
        symbol = QgsMarkerSymbol.createSimple({"size": "1", "outline_style": "no"})
        defined = {QgsSymbolLayer.Property.PropertyFillColor: ink}
    for key, expression in defined.items():
        symbol.symbolLayer(0).setDataDefinedProperty(key, QgsProperty.fromExpression(expression))
    return symbol


def text_labels(columns: list[str]) -> QgsVectorLayerSimpleLabeling:
    """Each string where it stands on the map, at its size and angle."""
    settings = QgsPalLayerSettings()
    settings.fieldName = "text"
    settings.displayAll = True
    font = settings.format()
    font.setSizeUnit(QgsUnitTypes.RenderUnit.RenderMapUnits)
    settings.setFormat(font)
    defined = {
        QgsPalLayerSettings.Property.Size: f'"height" / {CAP_HEIGHT}',
        QgsPalLayerSettings.Property.LabelRotation: '360 - "angle"',
        QgsPalLayerSettings.Property.PositionX: "$x",
        QgsPalLayerSettings.Property.PositionY: "$y",
        QgsPalLayerSettings.Property.Vali: "'Base'",
        QgsPalLayerSettings.Property.Color: '"color"' if "color" in columns else "'#000000'",
    }
    for key, expression in defined.items():
        settings.dataDefinedProperties().setProperty(key, QgsProperty.fromExpression(expression))
    return QgsVectorLayerSimpleLabeling(settings)


class Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, table: str) -> None:
        super().__init__()
        self.table = table

    def postProcessLayer(self, layer: QgsMapLayer, _context: QgsProcessingContext, _feedback: QgsProcessingFeedback) -> None:
        if self.table == "text":
            layer.setRenderer(QgsNullSymbolRenderer())
            layer.setLabeling(text_labels(layer.fields().names()))
            layer.setLabelsEnabled(True)
        else:
            layer.setRenderer(QgsSingleSymbolRenderer(symbol_for(layer, self.table)))
        layer.triggerRepaint()
