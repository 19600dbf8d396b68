"""Opens previews in headless Chromium and uses them as a person would.

Usage: check_preview.py RUNVEC [SHARED]. Screenshots go to the folder $RUNVEC_SCREENSHOTS, if that is set.
The A0 sheet $RUNVEC_A0 is tried too, if that is set.
"""

import base64
import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageOps
from playwright.sync_api import Page, sync_playwright
from scipy import ndimage

RUNVEC: str = str(Path(sys.argv[1]).resolve())
SAMPLES: Path = Path(__file__).resolve().parents[2] / "samples"
BRACKET_MM: tuple[float, float] = (2480 * 25.4 / 300, 1748 * 25.4 / 300)
MARKUP_NAME: str = "<!--<script>document.title='x'<img src=x onerror=alert(1)>&amp;\"<\\/script>.tif"
# With a preview the peak varies between 25 and 30 from run to run.
A0_MEGABYTES: int = 40
CHROMIUM_FLAGS: list[str] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


class Viewer:
    """One browser tab. Fails on any script error, dialog or request beyond the page itself."""

    def __init__(self, page: Page, folder: Path) -> None:
        self.page: Page = page
        self.file: Path = folder / "preview.html"
        self.trouble: list[str] = []
        page.on("pageerror", lambda error: self.trouble.append(str(error)))
        page.on("console", lambda message: self.trouble.append(message.text) if message.type == "error" else None)
        page.on("dialog", lambda dialog: (self.trouble.append("a dialog"), dialog.dismiss()))
        page.on("request", lambda request: request.url == self.file.as_uri() or self.trouble.append(request.url))

    def open(self, scan: Path, *options: str) -> float:
        """Converts a scan and shows it. Returns the conversion's peak memory in MB."""
        command: list[str] = [RUNVEC, str(scan), "-q", "-o", os.devnull, "--preview", str(self.file), *options]
        timed = subprocess.run(["/usr/bin/time", "-f", "%M", *command], check=True, stderr=subprocess.PIPE, text=True)
        self.page.goto(self.file.as_uri())
        self.settle()
        return int(timed.stderr) * 1024 / 1e6

    def settle(self) -> None:
        self.page.wait_for_selector("canvas[aria-busy=false]")
        assert not self.trouble, self.trouble

    def canvas(self, fade: int = 50) -> np.ndarray:
        """RGBA; transparent off the sheet."""
        self.page.fill("#fade", str(fade))
        self.settle()
        url: str = self.page.evaluate("document.querySelector('canvas').toDataURL()")
        return np.asarray(Image.open(io.BytesIO(base64.b64decode(url.split(",")[1])))).astype(int)

    def sheet_in_colour(self, fade: int) -> np.ndarray:
        pixels: np.ndarray = self.canvas(fade)
        return pixels[ndimage.find_objects((pixels[..., 3] > 127).astype(int))[0]][..., :3]

    def sheet(self, fade: int) -> np.ndarray:
        """The darkest channel of the sheet alone."""
        return self.sheet_in_colour(fade).min(axis=2)

    def point_at(self, x_mm: float, y_mm: float) -> tuple[float, float]:
        """Moves the mouse to a place on the bracket's sheet, which must be in view whole."""
        rows, columns = ndimage.find_objects((self.canvas()[..., 3] > 127).astype(int))[0]
        left: float = self.page.locator("canvas").bounding_box()["x"] + columns.start
        per_mm: float = (columns.stop - columns.start) / BRACKET_MM[0]
        at: tuple[float, float] = left + x_mm * per_mm, rows.stop - y_mm * per_mm
        self.page.mouse.move(*at)
        return at

    def numbers(self, selector: str) -> list[float]:
        return [float(number) for number in re.findall(r"(?<![\w:])-?\d+\.?\d*", self.page.inner_text(selector))]

    def zoom(self, doublings: int) -> None:
        for _ in range(doublings):
            self.page.mouse.wheel(0, -300)
        self.page.wait_for_timeout(100)
        self.settle()

    def screenshot(self, name: str) -> None:
        self.settle()
        if folder := os.environ.get("RUNVEC_SCREENSHOTS"):
            self.page.screenshot(path=Path(folder) / f"{name}.png")


def check_markup_in_a_name_stays_text(viewer: Viewer, folder: Path) -> None:
    # A name cannot hold a slash, but a path can.
    scan: Path = folder / "<" / "script><b>" / MARKUP_NAME
    scan.parent.mkdir(parents=True)
    shutil.copy(SAMPLES / "bracket.tif", scan)
    viewer.open(scan)
    assert viewer.page.title() == f"{scan} – runvec"
    assert viewer.page.locator("img, b").count() == 0


def check_vectors_lie_on_the_upright_scan(viewer: Viewer, folder: Path) -> None:
    turned_on_the_map: list[float] = [0.08, 0.06, 0.06, -0.08, 512_000, 5_403_000]
    sheared_on_the_map: list[float] = [0.1, 0, 0.03, 0.15, 512_000, 5_403_000]
    for tag, world in (1, None), (2, None), (6, None), (7, None), (1, turned_on_the_map), (8, sheared_on_the_map):
        scan: Path = folder / f"orientation{tag}{'-map' if world else ''}.tif"
        Image.open(SAMPLES / "bracket.tif").save(scan, compression="group4", dpi=(300, 300), tiffinfo={274: tag})
        if world:
            scan.with_suffix(".tfw").write_text("\n".join(map(str, world)))
        viewer.open(scan)
        shown, vectors = viewer.sheet(fade=0), viewer.sheet(fade=100) < 200
        upright: Image.Image = ImageOps.exif_transpose(Image.open(scan)).convert("L")
        expected: np.ndarray = np.asarray(upright.resize(shown.shape[::-1], Image.Resampling.BOX))
        likeness: float = np.corrcoef(ndimage.gaussian_filter([shown, expected], (0, 1, 1)).reshape(2, -1))[0, 1]
        on_ink: float = ndimage.binary_dilation(shown < 200)[vectors].mean()
        traced: float = ndimage.binary_dilation(vectors, iterations=3)[shown < 128].mean()
        assert likeness > 0.9 and on_ink > 0.99 and traced > 0.97, (scan.name, likeness, on_ink, traced)


def check_controls(viewer: Viewer, _: Path) -> None:
    page: Page = viewer.page
    viewer.open(SAMPLES / "bracket.tif")
    viewer.screenshot("bracket")
    plain: np.ndarray = viewer.canvas()
    for switch in "#show-line", "#show-arc", "#show-area", "#show-dashed", "#show-hatch", "#show-end", "#true-width":
        page.click(switch)
        assert (viewer.canvas() != plain).any(), switch
        page.click(switch)
        assert (viewer.canvas() == plain).all(), switch
    page.click("text=Pen width")
    assert (viewer.canvas() != plain).any() and "0.25 mm" in page.inner_text("#pens")
    viewer.screenshot("bracket-pens")
    page.click("text=Kind")

    # The bore has a radius of 11 mm about (50, 102), in a pen of 0.6 mm.
    at: tuple[float, float] = viewer.point_at(50 - 11 / 2**0.5, 102 + 11 / 2**0.5)
    page.mouse.click(*at)
    assert page.text_content("#figures h2") == "circle"
    assert np.allclose(viewer.numbers("#figures dl"), [50, 102, 11, 69.1, 0.6], atol=0.2), viewer.numbers("#figures dl")

    under_pointer: list[float] = viewer.numbers("#pointer")
    viewer.zoom(3)
    page.click("#show-end")
    page.mouse.move(*at)
    assert np.allclose(viewer.numbers("#pointer"), under_pointer, atol=0.2)
    viewer.screenshot("bracket-close")
    close: np.ndarray = viewer.canvas(fade=0)
    page.mouse.down()
    page.mouse.move(at[0] + 40, at[1] + 30, steps=4)
    page.mouse.up()
    assert np.abs(viewer.canvas(fade=0)[30:, 40:] - close[:-30, :-40]).mean() < 0.1
    page.keyboard.press("Escape")
    assert set(np.unique(viewer.canvas(fade=0)[..., :3])) == {0, 255}, "close up, the scan's pixels are sharp"
    for control in "#show-end", "#fit":
        page.click(control)
    assert (viewer.canvas() == plain).all()


def check_doubts_and_differences(viewer: Viewer, folder: Path) -> None:
    sheet = Image.new("1", (1200, 800), 1)
    pen = ImageDraw.Draw(sheet)
    pen.rectangle((100, 200, 1100, 402), outline=0, width=4)
    pen.rectangle((596, 390, 600, 410), fill=1)  # a break, which is bridged: invented ink
    pen.rectangle((300, 100, 303, 103), fill=0)  # dust: lost ink
    for left, side in (200, 8), (900, 10):  # lumps on the line, which no stroke explains
        pen.rectangle((left, 402, left + 3 * side, 402 + side - 1), fill=0)
    sheet.save(folder / "doubts.tif", dpi=(300, 300))
    viewer.open(folder / "doubts.tif", "--units", "px")
    page: Page = viewer.page
    page.click("text=Difference")
    red, _, blue = np.moveaxis(viewer.sheet_in_colour(fade=100), 2, 0)
    for shown, place in (red > blue + 100, (102, 302)), (blue > red + 40, (401, 598)):
        found: np.ndarray = np.argwhere(shown) * 1200 / shown.shape[1]
        assert len(found) and np.abs(found - place).max() < 6, (place, found)
    places: list[list[float]] = []
    for key in "nnp":
        page.keyboard.press(key)
        places.append(viewer.numbers("#figures dl"))
    assert page.text_content("#figures h2") == "Doubtful place" and page.inner_text("#visited").startswith("1 of")
    assert np.allclose([place[0] for place in places], [900, 200, 900], atol=8), places

    viewer.open(SAMPLES / "bracket.tif")
    page.keyboard.press("n")
    page.click("text=Difference")
    viewer.screenshot("bracket-doubt")


def check_maps(viewer: Viewer, _: Path) -> None:
    viewer.open(SAMPLES / "parcels.tif", "--preset", "parcels")
    viewer.page.mouse.click(760, 440)
    viewer.screenshot("parcels")
    assert viewer.page.text_content("#figures h2") == "parcel"
    assert np.allclose(viewer.numbers("#pointer")[:2], [512_085, 5_403_062], atol=15)

    viewer.open(SAMPLES / "contours.png", "--preset", "contours", "--color", "#a5642d")
    plain: np.ndarray = viewer.canvas()
    viewer.page.click("#show-bridge")
    assert (viewer.canvas() != plain).any()
    viewer.screenshot("contours")


def check_an_empty_sheet_shows_its_warning(viewer: Viewer, folder: Path) -> None:
    Image.new("1", (1, 1), 1).save(folder / "white.pbm")
    viewer.open(folder / "white.pbm")
    assert "nothing was found" in viewer.page.inner_text("#warnings")


def check_a0(viewer: Viewer, _: Path) -> None:
    if not (scan := os.environ.get("RUNVEC_A0")):
        print("RUNVEC_A0 is not set, so the A0 sheet is left out")
        return
    megabytes: float = viewer.open(Path(scan))
    viewer.screenshot("a0")
    viewer.page.mouse.move(560, 60)
    viewer.page.mouse.down()
    started: float = time.perf_counter()
    viewer.page.mouse.move(660, 100, steps=50)
    step_ms: float = (time.perf_counter() - started) * 1000 / 50
    viewer.page.mouse.up()
    for name in "a0-nearer", "a0-close":
        viewer.zoom(3)
        viewer.screenshot(name)
    page_megabytes: float = viewer.file.stat().st_size / 1e6
    print(f"A0: {megabytes:.1f} MB peak, page of {page_megabytes:.1f} MB, {step_ms:.0f} ms a drag step")
    assert megabytes <= A0_MEGABYTES


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary, sync_playwright() as playwright:
        folder: Path = Path(temporary)
        browser = playwright.chromium.launch_persistent_context(
            folder / "profile",
            executable_path=shutil.which("chromium") or sys.exit("chromium is not on the PATH"),
            args=CHROMIUM_FLAGS,
            chromium_sandbox=os.geteuid() != 0,
            viewport={"width": 1280, "height": 800},
            offline=True,
        )
        viewer = Viewer(browser.pages[0], folder)
        for check in (
            check_markup_in_a_name_stays_text,
            check_controls,
            check_doubts_and_differences,
            check_an_empty_sheet_shows_its_warning,
            check_a0,
            check_vectors_lie_on_the_upright_scan,
            check_maps,
        ):
            check(viewer, folder)
            print(f"ok: {check.__name__}")
        browser.close()


if __name__ == "__main__":
    main()
