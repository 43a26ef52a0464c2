"""Our colour tables, which follow the report's figures, and how a cube asks the host for one."""

from dataclasses import dataclass

from lithoscope_opendtect.host.text import document


@dataclass(frozen=True)
class ColourTable:
    """Evenly spaced colours. ``limits`` are the values at its ends, where they do not depend on the data."""

    name: str
    colours: str
    limits: tuple[float, float] | None = None
    stepped: bool = False
    fades_below: float = 0.0
    """The part of the table over which it turns from clear to opaque."""
    clear_above: float = 1.0
    symmetric: bool = False

    def keys(self) -> dict[str, object]:
        colours = ["`".join(map(str, bytes.fromhex(colour))) for colour in self.colours.split()]
        keys: dict[str, object] = {
            "Name": self.name,
            "Marker color": "0`0`0`0",
            "Undef color": "255`255`255`255",
            "Nr segments": len(colours) * self.stepped,
        }
        count = len(colours)
        stops = (
            [((k + edge) / count, rgb) for k, rgb in enumerate(colours) for edge in (0.001 * bool(k), 1)]
            if self.stepped  # The host takes a step's colour from its middle.
            else [(k / (count - 1), rgb) for k, rgb in enumerate(colours)]
        )
        keys |= {f"Value-Color.{k}": f"{at:.6g}`{rgb}`0" for k, (at, rgb) in enumerate(stops)}
        fade = (
            [(0, 255), (self.fades_below / 2, 255), (self.fades_below, 0)] if self.fades_below else [(0, 0)]
        )
        end = (
            [(1, 0)]
            if self.clear_above == 1
            else [(self.clear_above - 0.01, 0), (self.clear_above, 255), (1, 255)]
        )
        return keys | {f"Transparency.{k}": f"{at:g}`{clear}" for k, (at, clear) in enumerate([*fade, *end])}

    def scale(self) -> dict[str, object]:
        """How the host is to spread values over it."""
        low, high = self.limits or (1e30, 1e30)
        return {
            "Type": "Fixed" if self.limits else "Auto",
            "Range": f"{low:g}`{high:g}",
            "Sym Mid Value": 0 if self.symmetric else "1e30",
            "Auto Sym": "No",
        }


_PROBABILITY = "fcfdbf feb078 f1605d b73779 721f81 2c115f"

TABLES = {
    "probability": ColourTable("Lithoscope probability", _PROBABILITY, (0, 1)),
    "overlay": ColourTable("Lithoscope probability overlay", _PROBABILITY, (0, 1), fades_below=0.5),
    "facies": ColourTable(
        "Lithoscope facies",
        "999999 56b4e9 009e73 e69f00 d55e00 0072b2 cc79a7 f0e442",
        (0.5, 8.5),
        stepped=True,
    ),
    "fluid_factor": ColourTable(
        "Lithoscope fluid factor", "b35806 f1a340 fee0b6 f7f7f7 d8daeb 998ec3 542788", symmetric=True
    ),
    "template": ColourTable("Lithoscope template", "00224e 35456c 666970 948e77 c8b866 fee838"),
    "template_classes": ColourTable(
        "Lithoscope template classes",
        "56b4e9 d55e00 999999 999999",
        (0.5, 4.5),
        stepped=True,
        clear_above=0.5,
    ),
    "property": ColourTable("Lithoscope property", "440154 414487 2a788e 22a884 7ad151 fde725"),
    "thickness": ColourTable("Lithoscope thickness", "ffffe5 d9f0a3 78c679 238443 004529"),
    "seismic": ColourTable("Lithoscope grey", "ffffff 000000", symmetric=True),
    "amplitude": ColourTable("Lithoscope amplitude", "b2182b ef8a62 f7f7f7 67a9cf 2166ac", symmetric=True),
}
"""By the ``colours`` of an output. The overlay is for volumes, and for laying a probability over seismic."""


def indicator_table(classes: ColourTable, code: int) -> ColourTable:
    """For ones where a sample is of a class, and zeros elsewhere: that class's colour, or nothing."""
    colour = classes.colours.split()[(code - 1) % len(classes.colours.split())]
    return ColourTable(f"{classes.name} {code}", f"{colour} {colour}", (0, 1), fades_below=0.66)


def table_for(colours: str) -> ColourTable:
    return TABLES.get(colours, TABLES["property"])


def tables_text() -> str:
    numbered = {
        f"{number}.{key}": value
        for number, table in enumerate(TABLES.values(), 1)
        for key, value in table.keys().items()
    }
    return document("Color table definitions", [("Lithoscope", None), *numbered.items()])


def display_text(table: ColourTable) -> str:
    """The file beside a cube that makes the host show it with this table."""
    return document("Parameters", {"Name": table.name, **table.scale()})
