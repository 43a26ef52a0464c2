from . import avo as avo
from . import data as data
from . import engine as engine
from . import errors as errors
from . import formats as formats
from . import gathers as gathers
from . import inversion as inversion
from . import modelling as modelling
from . import operations as operations
from . import plots as plots
from . import properties as properties
from . import prospects as prospects
from . import rockphysics as rockphysics
from . import statistics as statistics
from . import study as study
from . import synthetic as synthetic
from . import ties as ties
from .errors import InputError as InputError
from .study import run_study as run_study

__version__: str
