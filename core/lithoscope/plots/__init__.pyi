from . import template as template
from . import well_logs as well_logs
from .template import template_crossplot as template_crossplot
from .well_logs import substituted_logs as substituted_logs
