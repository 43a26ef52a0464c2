from .execution import Execution as Execution
from .extent import Extent as Extent
from .single import Outcome as Outcome
from .single import compute as compute
from .single import run as run
