"""Draws a report's figures: in a second process while the study goes on, and not at all if the last run did.

Drawing is Python's own work, so a thread would only take turns with the study. A figure that cannot be sent to
the other process, or that fails there, is drawn in this one.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from lithoscope.compiled.parallel import cores
from lithoscope.engine.fingerprint import digest, software
from lithoscope.study.memory import Memory

Draw = Callable[[], Any]

AHEAD = True
"""Whether a second process may be started."""

_SERVE = """
import gc, pickle, signal, sys
gc.set_threshold(50_000)
signal.signal(signal.SIGINT, signal.SIG_IGN)
asked, answers, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
sys.path[:] = pickle.load(asked)
from lithoscope.plots.style import png
while True:
    sent = pickle.load(asked)
    try:
        drawn = png(pickle.loads(sent)())
    except Exception:
        drawn = None
    pickle.dump(drawn, answers)
    answers.flush()
"""


@dataclass
class _Drawing:
    """``key`` is None unless the figure follows from plain data alone."""

    draw: Draw
    key: str | None
    png: bytes | None = None
    taken: bool = False


class Drawings:
    """A context in which figures are drawn. With ``ahead``, that starts as soon as each is expected."""

    def __init__(self, memory: Memory, *, ahead: bool) -> None:
        self._memory, self._ahead = memory, ahead and AHEAD and cores() > 1 and bool(sys.executable)
        self._known: dict[int, _Drawing] = {}
        self._wanted: list[_Drawing] = []
        self._changed, self._closed = threading.Condition(), False
        self._thread = threading.Thread(target=self._feed, name="lithoscope-figures", daemon=True)
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        if self._ahead:
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify()
            if self._process:
                self._process.kill()
        if self._ahead:
            self._thread.join()

    def expect(self, figures: Sequence[Draw]) -> None:
        """These are the report's figures so far."""
        if self._ahead:
            self._want(figures)

    def finish(self, figures: Sequence[Draw]) -> Callable[[Draw], bytes]:
        """Draw what is left of these figures, and give what finds the PNG of each."""
        from lithoscope.plots.style import png

        self._want(figures)
        for drawing in [*(each for each in self._wanted if not each.key), *reversed(self._wanted)]:
            with self._changed:
                free, drawing.taken = not drawing.taken, True
            if free:
                self._done(drawing, png(drawing.draw()))
        with self._changed:
            self._closed = True
            self._changed.notify()
        if self._ahead:
            self._thread.join()
        return lambda draw: self._known[id(draw)].png or png(draw())

    def _want(self, figures: Sequence[Draw]) -> None:
        for draw in figures:
            if id(draw) not in self._known:
                seismic: list[object] = []
                key = digest([software(), draw], seismic)
                drawn = self._memory.recall(key) if key and not seismic else None
                self._known[id(draw)] = _Drawing(draw, None if seismic else key, drawn, taken=bool(drawn))
        with self._changed:
            self._wanted = [self._known[id(draw)] for draw in figures]
            self._changed.notify()

    def _done(self, drawing: _Drawing, png: bytes | None) -> None:
        drawing.png = png
        if drawing.key and png:
            self._memory.keep(drawing.key, png)

    def _next(self) -> _Drawing | None:
        with self._changed:
            while not self._closed:
                for drawing in (each for each in self._wanted if each.key and not each.taken):
                    drawing.taken = True
                    self._process = self._process or _start()
                    return drawing
                self._changed.wait()
        return None

    def _feed(self) -> None:
        with suppress(OSError, EOFError, pickle.PickleError, TypeError, AttributeError):
            while drawing := self._next():
                process: Any = self._process
                pickle.dump(pickle.dumps(drawing.draw), process.stdin)
                process.stdin.flush()
                self._done(drawing, pickle.load(process.stdout))
        if self._process:
            self._process.kill()
            with suppress(OSError), self._process:
                pass


def _start() -> "subprocess.Popen[bytes]":
    process: Any = subprocess.Popen(
        [sys.executable, "-P", "-c", _SERVE],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    pickle.dump(sys.path, process.stdin)
    return process
