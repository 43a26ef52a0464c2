"""Quantitative seismic interpretation, from wells and angle stacks to facies probabilities.

The API is SI (m/s, kg/m³, Pa, s, fractions), with angles in degrees and temperature in °C. An impedance
increase is a peak, and NaN is the one undefined value. Each subpackage and each name loads on first
use, so importing costs nothing.
"""

import lazy_loader

__version__ = "0.2.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
