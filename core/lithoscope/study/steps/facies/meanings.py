"""Shows the lithology and the fluid of each facies, and asks about names that leave them open."""

from lithoscope.data import Facies
from lithoscope.data.cautions import Gravity
from lithoscope.study.report import Report
from lithoscope.study.tables.labels import Legend


def report_meanings(report: Report, legend: Legend) -> None:
    every = [Facies(name) for name in legend.names.values()]
    report.results["facies_meanings"] = {
        each: {"lithology": each.lithology, "fluid": each.fluid, "stated": each.stated, "doubts": each.doubts}
        for each in every
    }
    chapter = report.chapter("What the facies are", 58)
    chapter.text(
        "The lithology and the fluid decide which samples calibrate the rock model, which facies share a fluid "
        "contact, and what counts as sand and as pay. State them as lithology and fluid in [facies]."
    )
    chapter.table(
        ["Facies", "Lithology", "Fluid", "Counts as"],
        [
            [
                each,
                _told(each, "lithology", "inferred from the logs"),
                _told(each, "fluid", "taken as brine"),
                ", ".join(["sand"] * each.is_sand + ["pay"] * each.is_pay) or "neither",
            ]
            for each in every
        ],
    )
    if unclear := [each for each in every if each.doubts]:
        report.warn(_question(unclear), gravity=Gravity.SERIOUS)


def _told(facies: Facies, what: str, otherwise: str) -> str:
    if (value := getattr(facies, what)) is None:
        return f"Not known: {otherwise}"
    return f"{value.replace('_', ' ')} ({'stated' if what in facies.stated else 'from the name'})"


def _question(unclear: list[Facies]) -> str:
    taken = "; ".join(
        f"'{each}' was taken as {each.lithology or 'the rock that its logs suggest'} with {each.fluid or 'brine'}"
        for each in unclear
    )
    first = unclear[0]
    examples = {"lithology": first.lithology or "sand", "fluid": first.fluid or "brine"}
    keys = " and ".join(f'{key} = {{ "{first}" = "{examples[key]}" }}' for key in first.doubts)
    return f"What are these facies? Their names do not plainly say: {taken}. Answer in [facies], as {keys}."
