"""The logs that Lithoscope recognises: their names at the common vendors, their units and their limits."""

import re
from dataclasses import dataclass

from lithoscope.data import units
from lithoscope.data.units import Unit


def log_of(name: str) -> str:
    """A curve's name without the number of its run: DT for DT:2, DT_2 and DT_RUN2."""
    return re.sub(r"(?i)(:\d+|[_ .-]?RUN_?\d+|[_ .-]R?\d)$", "", name)


@dataclass(frozen=True)
class Role:
    """``typical`` bounds the median of a whole log and ``possible`` each sample, both in ``unit``."""

    mnemonics: str
    unit: str
    units: tuple[Unit, ...]
    typical: tuple[float, float]
    possible: tuple[float, float]

    def rank(self, name: str) -> int | None:
        """How well a curve's name fits, 0 being best; None if it does not."""
        known = self.mnemonics.split()
        plain = re.sub(r"[\W_]", "", log_of(name)).upper()
        if plain in known:
            return known.index(plain)
        edition = re.fullmatch(r"(.+?)(?:EDIT|EDITED|ED|FINAL|FIN|CORR|COR|LOG|RAW|MERGED|INSITU|\d)", plain)
        if edition and edition[1] in known and plain not in _OTHER_LOGS:
            return len(known) + known.index(edition[1])
        return None


# Dipole shear slownesses, which look like editions of DT.
_OTHER_LOGS = {"DT1", "DT2", "DT3", "DT4", "DT5"}
_SPEED = units.VELOCITY + units.SLOWNESS

ROLES = {
    "vp": Role(
        "VP DTCO DTC DT DTP DT4P AC DTCOMP DTCM DTCR DT24 DTLF DTLN DTL DT35 MDT CO PVEL VELP VPVEL PWAVE "
        "PVELOCITY VELOCITY VEL SONIC SON PSONIC PWAVESONIC PWAVEVELOCITY",
        "m/s", _SPEED, (1400, 7000), (300, 9000),
    ),
    "vs": Role(
        "VS DTSM DTS DT4S ACS DTSH DTSHEAR DTSD DTSR DTSFAST DTSMFAST DTSXX DTXX DTSYY DTYY DT2 DT1 DT2R DT1R "
        "SVEL VELS SWAVE SVELOCITY SHEAR SSONIC SHEARSONIC SWAVESONIC SWAVEVELOCITY",
        "m/s", _SPEED, (200, 4200), (50, 5500),
    ),
    "density": Role(
        "DENSITY RHOB RHOZ RHO DEN ZDEN DENS ZDNC DENB RHO8 RHOM ROBB HROM SBD2 SBD ALCDLC BDCM HDEN DLDN BULKDENSITY "
        "CORRECTEDDENSITY",
        "kg/m3", units.DENSITY, (1200, 3300), (900, 5500),
    ),
    "gamma_ray": Role(
        "GAMMARAY GR ECGR GRC SGR HSGR HGR GRD GRR GRARC GAMMA CGR",
        "gAPI", (Unit("gAPI", 1.0, "gapi api"),), (0, 1000), (-1, 5000),
    ),
    "porosity": Role("POROSITY PHIT PHI PHIE POR PORO HEPOR", "v/v", units.FRACTION, (0.007, 0.7), (-0.05, 1)),
    "neutron": Role("NEUTRON NPHI TNPH NPOR NEU CNC CNL", "v/v", units.FRACTION, (0.01, 1), (-0.15, 1.2)),
    "clay": Role("CLAY VCL VCLAY VSH VSHALE", "v/v", units.FRACTION, (0.011, 1.05), (-0.05, 1.05)),
    "saturation": Role("SATURATION SW SWT SWE SWDEEP", "v/v", units.FRACTION, (0.011, 1.05), (-0.05, 1.05)),
    "flushed_saturation": Role(
        "FLUSHEDSATURATION SXO SWX SXOT", "v/v", units.FRACTION, (0.011, 1.05), (-0.05, 1.05)
    ),
    "caliper": Role("CALIPER CALI CAL HCAL CALS HDAR", "m", units.DIAMETER, (0.1, 0.7), (0.02, 2)),
}  # fmt: skip

ELASTIC = ("vp", "vs", "density")
