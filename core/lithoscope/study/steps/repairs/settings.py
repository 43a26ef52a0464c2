"""The keys of ``[repairs]``."""

from lithoscope.study.settings import Section


class RepairSettings(Section):
    """A study with wells measures these flaws of its stacks, and repairs those that are clearly there."""

    gain: bool = True
    """Take out slow lateral changes of each stack's gain, as measured above and below the horizons."""
    footprint: bool = True
    """Take out stripes of gain along inlines and crosslines."""
    multiples: bool = True
    """Subtract events that cross the layers and the horizons all over the survey."""
    moveout: bool = True
    """Take out residual moveout that varies with place and time."""
    absorption: bool = True
    """Undo the loss of high frequencies down through the target."""
    write: bool = False
    """Write the repaired stacks too. The inversion does not need them: its model holds the repairs."""
