from .runner import StudyResult as StudyResult
from .runner import run_study as run_study
