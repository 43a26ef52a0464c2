"""Volumes with their ranges, and the prognosis of a planned well."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtWidgets import QWidget

from lithoscope.plots.prospects import TITLES
from lithoscope.plots.style import facies_colours
from lithoscope.prospects import Prognosis, Volumetrics
from lithoscope.study.front_page import chance_in_words
from lithoscope.study.steps.products.volumes import millions
from lithoscope_ui.theme import ACCENT, INK, QUIET
from lithoscope_ui.widgets.controls import Chooser, Table, column, label, note, row, stack
from lithoscope_ui.widgets.plot import Key, Layer, Sheet, entitle, name_axes, span
from lithoscope_ui.widgets.tracks import bands

_BAR = "#56b4e9"
_CASES = ("P90", "P50", "P10")


class VolumesPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.quantity, self.table, self.words, self.sheet = Chooser(width=20), Table(), note(), Sheet()
        self._areas, self._sources = (self.sheet.add_plot(down=True, row=k, col=0) for k in range(2))
        self._layers = Layer(self._areas), Layer(self._sources)
        self._found: Volumetrics | str = ""
        self._header = row(self.quantity, label("in million m³"), None)
        stack(
            self,
            column(self._header, self.table, self.words, margin=8, name="paper"),
            column(self.sheet, name="paper"),
        )
        self.quantity.chosen.connect(self._draw)

    def show_volumes(self, found: Volumetrics | str, sampling: float = 1.0, risked: bool = False) -> None:
        """Show volumes, or why there are none."""
        self._found, self._risked = found, risked
        for part in (self._header, self.table, self.sheet):
            part.setVisible(not isinstance(found, str))
        if isinstance(found, str):
            self.words.setText(found)
            return
        rough = f" They rest on 1 trace in {sampling:.0f}; a run takes all." if sampling > 1.05 else ""
        self.words.setText(
            f"P90 is the low case. The cases of the parts do not add up to the survey's.{rough}"
        )
        self.quantity.offer(
            {key: title for key, title in TITLES.items() if getattr(found.survey, key)}, ["net_rock"]
        )
        self._draw()

    def _draw(self) -> None:
        found, key = self._found, self.quantity.key
        assert not isinstance(found, str)
        areas = [
            ("Survey", found.survey),
            *(found.compartments.items() if len(found.compartments) > 1 else ()),
        ]
        areas += found.polygons.items()
        self.table.fill(
            ["Area", *_CASES, *["Chance of charge"] * self._risked],
            [
                [name, *millions(getattr(each, key)), *[f"{each.charge:.0%}"] * self._risked]
                for name, each in areas
            ],
        )
        ranges = [getattr(each, key) for _, each in areas]
        self._bars(
            0,
            [(name, each.p90, each.p10) for (name, _), each in zip(areas, ranges, strict=True)],
            TITLES[key],
        )
        for place, each in enumerate(ranges):
            self._layers[0].line([each.p50 / 1e6] * 2, [place - 0.35, place + 0.35], INK, 2)
        last, whole = found.survey.last
        self._bars(
            1, [(source.capitalize(), *each) for source, each in found.survey.tornado.items()], TITLES[last]
        )
        self._layers[1].line([whole.mean / 1e6] * 2, [-1, len(found.survey.tornado)], INK)
        entitle(self._areas, "From P90 to P10, with the P50")
        entitle(self._sources, "Tornado of the whole survey")

    def _bars(self, number: int, rows: Sequence[tuple[str, float, float]], title: str) -> None:
        plot, layer = (self._areas, self._sources)[number], self._layers[number]
        layer.clear()
        ends = np.array([each[1:] for each in rows]).reshape(-1, 2) / 1e6
        for place, sides in enumerate(ends):
            bands(layer, [(place - 0.3, place + 0.3)], _BAR, sides)
        plot.getAxis("left").setTicks([[(place, each[0]) for place, each in enumerate(rows)]])
        plot.getAxis("left").setWidth(172)
        name_axes(plot, f"{title} [million m³]")
        self.sheet.ci.layout.setRowStretchFactor(number, len(rows) + 4)
        self.sheet.frame(plot, span(ends if number else np.append(ends, 0)), (-0.6, max(len(rows), 2) - 0.4))


class PrognosisPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.prognosis: Prognosis | None = None
        self.headline, self.tops, self.words, self.sheet = (
            label(style="reading", wrap=True),
            Table(),
            note(),
            Sheet(),
        )
        self._facies = self.sheet.add_plot("Probability", "Depth below sea level [m]", down=True)
        self._pay = self.sheet.add_plot("Net pay [m]", "Chance of exceeding")
        self._layers: tuple[Layer, Layer] = Layer(self._facies), Layer(self._pay)
        self._key = Key(self._pay, (-2, 2))
        words = column(self.headline, self.tops, self.words, margin=8, name="paper")
        stack(self, words, column(self.sheet, name="paper"))

    def explain(self, reason: str) -> None:
        self.prognosis = None
        self.headline.clear()
        self.words.setText(reason)
        self.tops.hide()
        self.sheet.hide()

    def show_prognosis(self, found: Prognosis, place: str, cutoff: float, validation: str) -> None:
        self.prognosis, pay = found, found.vertical_pay
        self.headline.setText(
            f"{place}: a {chance_in_words(found.chance_of(cutoff))} chance of {cutoff:g} m of pay or more. "
            f"The P50 is {pay.p50:.0f} m, and P90 to P10 is {pay.p90:.0f} to {pay.p10:.0f} m."
        )
        rows = [
            [t.name, f"{t.tvdss[1]:.0f}", f"{t.tvdss[0]:.0f} to {t.tvdss[2]:.0f}", f"{t.chance:.0%}"]
            for t in found.tops
        ]
        self.tops.fill(["Top", "TVDSS [m]", "80% range", "Chance present"], rows)
        self.words.setText(" ".join([*found.notes, validation]))
        self.sheet.show()
        facies, curve = self._layers
        facies.clear()
        curve.clear()
        depth, colours = found.track.tvdss, facies_colours(found.names)
        bounds = np.cumsum(np.nan_to_num(found.probabilities), axis=1).T
        for colour, low, high in zip(colours, [0 * depth, *bounds], bounds, strict=False):
            facies.area(np.concatenate([low, high[::-1]]), np.concatenate([depth, depth[::-1]]), colour)
        for top in found.tops:
            x, colour = (0.08, ACCENT) if top.name == "first pay" else (0.92, INK)
            facies.line(
                [0, 1, np.nan, x, x], [top.tvdss[1], top.tvdss[1], np.nan, *top.tvdss[::2]], colour, 1.5
            )
            facies.text(x, top.tvdss[1], top.name, colour, (-0.1, 0) if x < 0.5 else (1.15, 1))
        self.sheet.frame(self._facies, (0, 1), depth[[0, -1]])
        metres = np.linspace(0, max(np.percentile(found.pay_draws, 99.5), cutoff) * 1.1, 150)[1:]
        curve.line([cutoff, cutoff], [0, 1], QUIET, dashed=True)
        curve.line(metres, [found.chance_of(each) for each in metres], INK, 1.5)
        curve.dots(cutoff, found.chance_of(cutoff), ACCENT, 9)
        self.sheet.frame(self._pay, (0, metres[-1]), (0, 1.35))
        self._pay.getAxis("left").setTicks([[(share / 4, f"{share / 4:.0%}") for share in range(5)]])
        self._key.name(
            {name.replace("_", " "): colour for name, colour in zip(found.names, colours, strict=True)}
        )
