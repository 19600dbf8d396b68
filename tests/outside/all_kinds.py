"""Draws an A5 sheet at 300 dpi with every kind of entity and layer that a drawing can give."""

from pathlib import Path

import cv2
import numpy as np
from PIL import Image


def draw(path: Path) -> Path:
    sheet = np.full((1748, 2480), 255, np.uint8)

    def stroke(x: np.ndarray, y: np.ndarray, pen: int = 3) -> None:
        cv2.polylines(sheet, [np.int32(np.c_[x, y] * 16)], False, 0, pen, cv2.LINE_8, 4)

    def ellipse(x: float, y: float, start: float, sweep: float) -> None:
        t = np.linspace(start, start + sweep, 300)
        turned = (260 * np.cos(t) + 140j * np.sin(t)) * np.exp(0.5j)
        stroke(x + turned.real, y + turned.imag)

    cv2.rectangle(sheet, (120, 120), (2360, 1628), 0, 5)
    ellipse(500, 450, 0, 2 * np.pi)
    ellipse(1150, 450, 0.4, 4)
    x = np.linspace(250, 1400, 400)
    stroke(x, 900 + 70 * np.sin(x / 90) + 25 * np.sin(x / 41))
    for y, pattern in (1150, [36, 16]), (1250, [90, 15, 12, 15]), (1350, [90, 15, 12, 15, 12, 15]), (1450, [0, 14]):
        ends = np.cumsum([250, *pattern * (1100 // sum(pattern)), pattern[0]])
        for dash in ends.reshape(-1, 2):
            stroke(dash, np.full(2, y), 2)
    for start in np.arange(20) * np.pi / 10:
        t = np.linspace(start, start + 0.22, 9)
        stroke(1900 + 220 * np.cos(t), 500 + 220 * np.sin(t), 2)
    cv2.rectangle(sheet, (1600, 900), (2200, 1100), 0, 5)
    for left in range(1420, 2200, 40):
        stroke(x := np.clip([left, left + 200], 1600, 2200), 1100 - (x - left), 2)
    cv2.putText(sheet, "SECTION A", (1620, 1300), cv2.FONT_HERSHEY_SIMPLEX, 2, 0, 3)
    Image.fromarray(sheet > 127).save(path, dpi=(300, 300))
    return path
