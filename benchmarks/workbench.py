"""Times the workbench's redraw after a slider or a polygon moves, with 200,000 points on show, and in a tie.

    python benchmarks/workbench.py [--size WIDTH HEIGHT] [--moves N] [--cube-gb SIZE] [--tie STUDY.toml]

A redraw runs from the change of the control until all the plots of the view are painted.
It needs no display. The status is 1 if the 95th percentile of processor time exceeds 100 ms.
With --tie it times only the tie, of that study's first well.
With --cube-gb it times the opening of a SEG-Y cube of that size instead:
a sparse file, which takes a sixteenth of that on disk.
"""

import argparse
import struct
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from lithoscope.study.demo import write_field
from lithoscope.synthetic import make_field
from lithoscope_ui.application import settle, start_qt
from lithoscope_ui.window import Workbench

POINTS, LIMIT_MS = 200_000, 100
CORNERS = [[4100, 1.5], [5000, 1.45], [5400, 1.65], [5200, 1.85], [4600, 1.9], [4100, 1.75]]


def redraws(window: Workbench, move: Callable[[int], None], count: int) -> np.ndarray:
    """Processor time and elapsed time in ms, ``[move, 2]``."""
    times = []
    for step in range(1, count + 1):
        start = np.array([time.process_time(), time.perf_counter()])
        move(step)
        QApplication.processEvents()
        window.repaint()
        times.append([time.process_time(), time.perf_counter()] - start)
    return np.array(times) * 1e3


def measure(window: Workbench, count: int) -> dict[str, np.ndarray]:
    view = window.show_view("Template")
    settle(window)
    points = view.linked.samples.shape[1]
    assert points >= POINTS, f"only {points} points are on show"
    print(f"{points:,} points in a window of {window.width()} x {window.height()}")

    track = view.rock.sliders["clay"].track
    track.setSliderDown(True)
    results = {"slider": redraws(window, lambda step: track.setValue(5 + step % 20), count)}
    track.setSliderDown(False)
    window.session.edit("Draw", {("template", "classes", 0): {"name": "pay", "polygon": CORNERS}})
    settle(window)
    polygon = view.polygons[0]
    corner = polygon.getHandles()[2]

    def pull(step: int) -> None:
        polygon.movePoint(corner, (5400 + 40 * (step % 20), 1.65), finish=False)

    return results | {"polygon": redraws(window, pull, count)}


def measure_tie(window: Workbench, count: int) -> dict[str, np.ndarray]:
    """Each step of a drag moves the logs, and makes the synthetics and their correlations again."""
    view = window.show_view("Wells")
    view.tabs.setCurrentWidget(tie := view.tie)
    settle(window)
    canvas, middle, results = tie.plots.synthetic.plot.vb, (tie.top.value() + tie.base.value()) / 2, {}
    for tool in ("Shift", "Stretch"):
        tie.tools.use(tool)
        strokes = [np.array([[1, middle], [1, middle + 0.5 * (step % 20) - 4]]) for step in range(count + 1)]
        results[tool.lower()] = redraws(
            window, lambda step, s=strokes: canvas.stroked.emit(s[step], False), count
        )
    phase = tie.phase.track
    phase.setSliderDown(True)
    return results | {"phase": redraws(window, lambda step: phase.setValue(step % 40), count)}


def write_sparse_cube(path: Path, gigabytes: float) -> None:
    """Traces of 16,000 samples, of which only the first hundred are not holes in the file."""
    samples = 16_000
    side, size = int(np.sqrt(gigabytes * 1e9 / (4 * samples))), 240 + 4 * samples
    header = bytearray(b" " * 3200 + bytes(400))
    struct.pack_into(">hxxhxxh", header, 3216, 1000, samples, 5)
    record = bytearray(240) + np.sin(np.arange(1, 101) / 3).astype(">f4").tobytes()
    with path.open("wb", buffering=0) as file:
        file.write(header)
        for row in range(side * side):
            struct.pack_into(">ii", record, 188, 1 + row // side, 1 + row % side)
            file.seek(len(header) + row * size)
            file.write(record)
        file.truncate(len(header) + side * side * size)


def time_opening(window: Workbench, folder: Path, gigabytes: float) -> int:
    write_sparse_cube(folder / "cube.sgy", gigabytes)
    (folder / "study.toml").write_text('stacks = [{ path = "cube.sgy", angle = 10 }]')
    window.open(None)
    settle(window)
    start = np.array([time.process_time(), time.perf_counter()])

    def report(what: str) -> None:
        processor, elapsed = [time.process_time(), time.perf_counter()] - start
        print(f"{what} after {processor:.1f} s of processor time ({elapsed:.1f} s elapsed)")

    window.data.section.loaded.connect(lambda: report("Section"), Qt.ConnectionType.SingleShotConnection)
    window.open(folder / "study.toml")
    settle(window)
    report("Map and all else")
    return int(window.data.section.traces is None)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--size", type=int, nargs=2, default=(1920, 1080))
    parser.add_argument("--moves", type=int, default=60)
    parser.add_argument("--cube-gb", type=float)
    parser.add_argument("--tie", type=Path)
    options = parser.parse_args()
    start_qt(off_screen=True)
    window = Workbench()
    with tempfile.TemporaryDirectory() as folder:
        try:
            window.resize(*options.size)
            window.show()
            if options.cube_gb:
                return time_opening(window, Path(folder), options.cube_gb)
            results: dict[str, np.ndarray] = {}
            window.open(options.tie or write_field(make_field(shape=(60, 68)), Path(folder)))
            if not options.tie:
                window.session.edit("", {("facies", "method"): "quadratic"})
                results = measure(window, options.moves)
            results |= measure_tie(window, options.moves)
        finally:
            window.shut_down()
    print(f"{'ms':<8}{'median':>8}{'95th':>8}{'most':>8}{'median elapsed':>16}")
    for name, times in results.items():
        median, high, most = np.percentile(times[:, 0], [50, 95, 100])
        print(f"{name:<8}{median:8.0f}{high:8.0f}{most:8.0f}{np.median(times[:, 1]):16.0f}")
    return int(any(np.percentile(times[:, 0], 95) > LIMIT_MS for times in results.values()))


if __name__ == "__main__":
    raise SystemExit(main())
