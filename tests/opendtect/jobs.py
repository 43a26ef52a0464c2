"""Has the real host's own programs and library do things in a survey."""

import os
import shutil
import subprocess
import sys

from lithoscope_opendtect.host import database, locations, text


def new_entry(survey, kind, name, storage, suffix, **facts):
    folder, group = database.GROUPS[kind]
    keys = {group: f"{storage}`Stream", "$Name": name.replace(" ", "_") + suffix}
    database.add_entry(survey / folder, name, keys | {f"#{key}": value for key, value in facts.items()})
    return database.entries(survey, kind)[name]


def run_job(program, survey, keys):
    host, file = locations.find_installation(), survey / "Proc" / "job.par"
    job = {"Data Root": survey.parent, "Survey": survey.name, "Log file": "stdout"} | keys
    file.write_text(text.document("Parameters", job), encoding="utf-8")
    places = os.pathsep.join([str(host.library("ODBind").parent), str(host.root / "MacOS")])
    run = subprocess.run([shutil.which(program, path=places), file], capture_output=True, timeout=600)
    assert run.returncode == 0, run.stdout + run.stderr


def in_odbind(survey, code):
    """Run code in which ``survey`` is odbind's."""
    start = (
        "import os, sys, numpy as np\n"
        "from odbind.survey import Survey, _SurveyObject\n"
        "_SurveyObject.use_xarray = False\n"
        f"survey = Survey({survey.name!r}, {str(survey.parent)!r})\n"
    )
    path = {"PYTHONPATH": str(locations.find_installation().python_path)}
    subprocess.run([sys.executable, "-c", f"{start}{code}\nos._exit(0)"], env=os.environ | path, check=True)
