"""runvec in QGIS's Processing toolbox."""

from .provider import Plugin


def classFactory(_interface: object) -> Plugin:
    return Plugin()
