from .field import Field as Field
from .field import make_field as make_field
from .flaws import Flaws as Flaws
