"""A study's one pass over the volumes, less what its last run left and no edit has touched."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from lithoscope.data.volume import Volume
from lithoscope.engine.computed import Batch, Computed
from lithoscope.engine.execution import Execution, expect_no_volumes, write_volumes
from lithoscope.engine.extent import Limited
from lithoscope.engine.fingerprint import recipes, stamp
from lithoscope.engine.pipeline import Pipeline
from lithoscope.formats.destination import Destination, Folder, Label
from lithoscope.study.context import Written
from lithoscope.study.machine import StudyState
from lithoscope.study.memory import Memory
from lithoscope.study.results import Stacks
from lithoscope.study.steps.extent.work import Target
from lithoscope.study.steps.write.work import Choice


class Delivery:
    """The volumes of a study that has a pipeline, within its extent."""

    def __init__(self, state: StudyState, pipeline: Pipeline, stacks: Stacks, memory: Memory) -> None:
        self.pipeline, self._like = pipeline, next(iter(stacks.volumes.values()))
        if target := state.get(Target):
            self.pipeline, self._like = Limited(pipeline, target.part), target.part
        self._state, self._memory, self._choice = state, memory, state.get(Choice) or Choice()
        self._names = self._choice.among(state.to_write)
        self._recipes: dict[str, tuple[Path, str]] = {}
        self._undefined: Counter[str] = Counter()
        self.kept: list[str] = []

    def write(self, destination: Destination, execution: Execution) -> Written:
        pipeline, choice = self.pipeline, self._choice
        bits = choice.probability_bits if isinstance(destination, Folder) else 32
        if bits != choice.probability_bits:
            self._state.steps["write"].report.warn(
                "probability_bits is for SEG-Y. The survey's cubes hold floats."
            )
        labels = [pipeline.label(name, bits) for name in self._names]
        # What is read back whole is copied as it was computed, unless all is written so.
        plain = bits == 32 and self._names == self._state.to_write
        copied = [] if plain else [name for step in self._state.steps.values() for name in step.read_whole]
        copies = [Label(f"copy of {name}", copy_of=name) for name in dict.fromkeys(copied)]
        if isinstance(destination, Folder):
            labels = self._not_kept(labels, destination)
        counts: Counter[str] = Counter()
        if labels or copies:
            counts = write_volumes(pipeline, [*labels, *copies], self._like, destination, execution)
        else:
            expect_no_volumes(execution)
        self._undefined.update({label.name: counts[label.name] for label in labels})
        unwritten = Batch(pipeline, [name for name in self._state.to_write if name not in self._names])
        staged = {name: name for name in self._names} | {
            c.copy_of: c.name for c in copies if c.name in counts
        }

        def volume(name: str) -> Volume:
            return (
                destination.staged_volume(staged[name])
                if name in staged
                else Computed(pipeline, name, unwritten)
            )

        outputs = {name: pipeline.outputs[name] for name in self._names}
        return Written(destination, outputs, self._undefined, self._like, volume, frozenset(copied))

    def _not_kept(self, labels: Sequence[Label], folder: Folder) -> list[Label]:
        """Keep each file that is still as it was written, from all that it would now be written from."""
        rest = []
        for label, key in zip(
            labels, recipes(self.pipeline, labels, self._like, folder.undefined), strict=True
        ):
            path = folder.place_of(label.name)
            written, undefined = (key and self._memory.recall(key)) or (None, 0)
            if written and written == _identity(path) and folder.keep(label.name, self._like):
                self._undefined[label.name] = undefined
                self.kept.append(label.name)
            else:
                rest.append(label)
            self._recipes |= {label.name: (path, key)} if key else {}
        return rest

    def remember(self) -> None:
        """Note the files, once they are in their places."""
        for name, (path, key) in self._recipes.items():
            self._memory.keep(key, (_identity(path), self._undefined[name]))


def _identity(path: Path) -> object:
    return None if path.is_symlink() or not path.is_file() else (stamp(path), path.stat().st_ino)
