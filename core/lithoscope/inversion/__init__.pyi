from .bayesian import BayesianInversion as BayesianInversion
from .fitting import FittedInversion as FittedInversion
from .fitting import fit_inversion as fit_inversion
from .low_frequency import LowFrequencyModel as LowFrequencyModel
from .relative import ColouredInversion as ColouredInversion
from .simulation import Simulation as Simulation
from .waveform import WaveformInversion as WaveformInversion
from .waveform import invert_waveform as invert_waveform
