"""The chapter on the flaws of the stacks: each one's size, and the stacks before and after."""

from functools import partial

import numpy as np

from lithoscope.data.plan import Plan
from lithoscope.data.traverse import through_wells
from lithoscope.gathers.repair.fitting import Finding, RepairedStacks, flaws_left
from lithoscope.plots.repairs import StackState, before_and_after
from lithoscope.study.context import Study
from lithoscope.study.steps.repairs.settings import RepairSettings

_SECTION_TRACES = 300
_MEASURES = {
    "gain": ("Lateral gain", "{:.0%} RMS", 1.0),
    "footprint": ("Footprint", "{:.1%} RMS", 1.0),
    "multiples": ("Multiples", "{:.0%} of the nearest stack", 1.0),
    "moveout": ("Residual moveout", "{:.1f} ms RMS at the farthest stack", 1e3),
    "absorption": ("Absorption", "1/Q of {:.3f}", 1.0),
}


def report_repairs(study: Study, settings: RepairSettings, stacks: RepairedStacks) -> None:
    before = stacks.findings
    after = study.remembered(flaws_left, stacks)
    study.report.results["repairs"] = {
        flaw: {
            "before": before[flaw].size * scale,
            "after": after[flaw].size * scale,
            "repaired": before[flaw].repaired,
        }
        for flaw, (_, _, scale) in _MEASURES.items()
    }
    if repaired := [_MEASURES[flaw][0].lower() for flaw, found in before.items() if found.repaired]:
        study.report.summary.append(f"The stacks were repaired for these flaws: {', '.join(repaired)}.")

    def size(flaw: str, found: Finding) -> str:
        _, form, scale = _MEASURES[flaw]
        return form.format(found.size * scale) if np.isfinite(found.size) else "Not measurable"

    def action(flaw: str, found: Finding) -> str:
        if found.repaired:
            return "Yes"
        if not getattr(settings, flaw):
            return "Switched off"
        return "No: not significant" if np.isfinite(found.size) else "No"

    chapter = study.report.chapter("Repairs of the stacks", 18)
    chapter.text(
        "Each flaw was measured on the seismic alone. It was repaired only if it persists from one time window to "
        "the next, as geology does not. Gain was measured outside the horizons, so bright spots between them stay. "
        "The last column repeats the same measurement on the repaired stacks. Any repair can be switched off in "
        "[repairs]."
    )
    chapter.table(
        ["Flaw", "As read", "Repaired", "Afterwards"],
        [
            [
                _MEASURES[flaw][0],
                size(flaw, found),
                action(flaw, found),
                size(flaw, after[flaw]) * found.repaired,
            ]
            for flaw, found in before.items()
        ],
    )
    if stacks.repairs and (nodes := before["gain"].nodes):
        line, far = through_wells(stacks.geometry, (), _SECTION_TRACES), int(np.argmax(stacks.angles))
        rows, place = np.unique(np.where(line.rows < 0, line.rows.max(), line.rows), return_inverse=True)
        scaled = before["gain"].repaired or before["footprint"].repaired
        states = {
            name: StackState(
                np.where(line.rows[:, None] < 0, np.nan, each.stream(rows)[far, place]),
                found["gain"].pattern if scaled else None,
                found["moveout"].pattern if before["moveout"].repaired else None,
            )
            for name, each, found in (("as read", stacks.source, before), ("repaired", stacks, after))
        }
        chapter.figure(
            partial(
                before_and_after,
                states,
                Plan.of(stacks.geometry),
                nodes,
                line.along,
                stacks.axis.times,
                line.label,
            ),
            "The stack of the largest angle, on a line through the middle of the survey."
            + " The gain is that which all stacks share." * scaled
            + " The moveout is the far stack's delay behind the near one." * before["moveout"].repaired,
        )
