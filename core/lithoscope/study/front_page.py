"""The answer that opens a report, in words: what is there, where, how much and how sure.

It is read from the results of whichever steps ran, and says nothing of those that did not.
"""

from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

from lithoscope.study.doubts import listed
from lithoscope.study.report_units import three_cases

Results = Mapping[str, Any]
"""The content of ``report.json``."""


def answers(results: Results) -> dict[str, str]:
    groups = _part(results, "products", "groups")
    name = next((name for name, group in groups.items() if group.get("is_pay")), next(iter(groups), ""))
    group = groups.get(name, {})
    found = {
        "What is there": _what(results, group),
        "Where": _where(results, group),
        "How much": _how_much(name, groups),
        "How sure": _how_sure(results, group),
    }
    return {question: text for question, sentences in found.items() if (text := " ".join(sentences))}


def inputs(settings: Results) -> list[tuple[str, str]]:
    """Each input, and the names of its files."""

    def files(*sources: Any) -> str:
        return ", ".join(PurePath(str(each)).name for each in sources if each)

    rows = [(f"Stack at {stack['angle']:g}°", files(stack["path"])) for stack in settings.get("stacks", ())]
    for well in settings.get("wells", ()):
        others = (well.get(key) for key in ("time_depth", "deviation", "tops", "wellhead"))
        rows.append((f"Well {well['name']}", files(*well["logs"], *others)))
    rows += [(f"Horizon {name}", files(source)) for name, source in settings.get("horizons", {}).items()]
    for key, table in settings.items():
        entries = {"": table, **table} if isinstance(table, Mapping) else {}
        for name, entry in entries.items():
            if isinstance(entry, Mapping) and entry.get("path"):
                rows.append((f"{key} {name}".strip().replace("_", " ").capitalize(), files(entry["path"])))
    return rows


def inputs_in_brief(settings: Results) -> str:
    counts = {kind: len(settings.get(f"{kind}s", ())) for kind in ("stack", "well", "horizon")}
    counts = {
        "volume": sum(isinstance(e, Mapping) and "path" in e for e in _part(settings, "volumes").values())
    } | counts
    return listed([f"{count} {kind}{'s' * (count > 1)}" for kind, count in counts.items() if count])


def _part(results: Results, *keys: str) -> Any:
    for key in keys:
        results = results.get(key) or {}
    return results


def _spelt(names: Any) -> str:
    return listed([str(name).replace("_", " ") for name in names])


def _span(values: list[float], style: str) -> str:
    return " to ".join(dict.fromkeys(format(value, style) for value in (min(values), max(values))))


def chance_in_words(share: float) -> str:
    return "better than 95%" if share > 0.95 else f"{share:.0%}"


def chance_in_brief(share: float) -> str:
    """For a table. No seismic makes a well certain."""
    return "> 95%" if share > 0.95 else f"{share:.0%}"


def _what(results: Results, group: Results) -> Iterator[str]:
    shares = {name: share for name, share in _part(results, "facies", "survey_proportions").items() if share}
    if group.get("mean_m") is not None:
        yield (
            f"The expected net thickness of {_spelt(group['facies'])} {group['interval']} averages "
            f"{group['mean_m']:.1f} m, and reaches {group['greatest_m']:.0f} m."
        )
    elif shares:
        parts = [
            f"{share:.0%} {_spelt([name])}" for name, share in sorted(shares.items(), key=lambda x: -x[1])
        ]
        yield f"Over the survey the target zone is expected to be {listed(parts)}."
    if shares and not group.get("is_pay"):
        yield "No pay was mapped: that takes a facies that holds oil or gas."
    elif "inversion" in results and not shares and not group:
        both = "vpvs" in _part(results, "inversion", "relative_std")
        yield (
            f"The seismic was inverted for acoustic impedance{' and Vp/Vs' * both}. The study defines no facies, "
            "so it says nothing of reservoir or pay."
        )
    elif not {"volumes", "survey"} & results.keys() and (fits := _part(results, "rock", "fits")):
        best = max(fits, key=lambda fit: fit["support"] or 0)
        yield (
            f"The study has wells and no seismic, so it maps nothing. The {_spelt([best['frame']])} model fits the "
            f"logs best, with a misfit of {best['ai_misfit']:.1%} in AI."
        )


def _where(results: Results, group: Results) -> Iterator[str]:
    if extent := _part(results, "extent"):
        ends = [_span(extent[key], "g") for key in ("inlines", "crosslines", "times_ms")]
        yield "All of this covers only an extent within inlines {}, crosslines {} and {} ms.".format(*ends)
    blocks = _part(group, "compartments")
    if len(blocks) > 1:
        means = {name: part["means"]["net_rock_volume_m3"] for name, part in blocks.items()}
        order, total = sorted(means, key=lambda name: -means[name]), sum(means.values())
        if total > 0:
            yield f"Of {len(blocks)} compartments, {order[0]} holds {means[order[0]] / total:.0%} of it."
        risked = [
            f"{blocks[name]['chance_of_charge']:.0%} in {name}"
            for name in order
            if blocks[name]["chance_of_charge"] < 0.95
        ]
        if risked:
            yield f"The chance of charge is {listed(risked[:3])}."
    if best := next(iter(group.get("locations") or ()), None):
        place = f" (X {best['x']:.0f}, Y {best['y']:.0f})" if "x" in best else ""
        yield (
            f"The best location for a new well is inline {best['inline']}, crossline {best['crossline']}{place}, with "
            f"a {chance_in_words(best['chance'])} chance of {group['cutoff_m']:g} m or more."
        )
    elif "locations" in group:
        yield (
            f"No location that is clear of the wells and of the survey's edge has a 5% chance of "
            f"{group['cutoff_m']:g} m. The key spacing_m of [products] sets that distance."
        )


def _how_much(name: str, groups: Results) -> Iterator[str]:
    if rock := _part(groups, name, "net_rock_volume_m3"):
        low, middle, high = three_cases(rock, 1e-6)
        yield f"Net rock is {middle} million m³, and from P90 to P10 it is {low} to {high} million m³."
    for group in groups.values():
        if held := group.get("in_place_in_field_units"):
            low, middle, high = three_cases(held, 1.0)
            assumed = [
                key for key, each in group["properties"].items() if each["source"].startswith("assumed")
            ]
            caveat = f", with an assumed {_spelt(assumed)}" if assumed else ""
            yield f"In place that is {middle} {held['unit']} ({low} to {high}){caveat}."


def _how_sure(results: Results, group: Results) -> Iterator[str]:
    if scores := _part(results, "facies", "validation"):
        where = "At blind wells" if scores["blind"] else "No well could be left out. At the training wells"
        yield (
            f"{where}, the most likely facies is right for {scores['accuracy']:.0%} of the samples, against "
            f"{scores['prior_accuracy']:.0%} without the seismic."
        )
        if scores.get("seismic_adds_information") is False:
            yield "That gain could be chance."
        if scores["blind"] and (wells := group.get("wells")):
            within = sum(row["p90"] - 0.01 <= row["logged"] <= row["p10"] + 0.01 for row in wells.values())
            yield f"The logged thickness lies within its P90 to P10 at {within} of {len(wells)} wells."
    elif ai := [well["ai"] for well in _part(results, "inversion", "wells").values() if "ai" in well]:
        error, alone = (sum(each[key] for each in ai) / len(ai) for key in ("error", "low_frequency_error"))
        where = "At blind wells" if results["inversion"]["blind"] else "At the well that it was fitted to"
        yield f"{where}, impedance is within {error:.1%} of the logs, against {alone:.1%} without the seismic."
        if error > 0.95 * alone:
            yield "The seismic therefore adds little: the result is mostly the low-frequency model."
    if _part(results, "settings", "volumes", "ai") and _part(results, "tie"):
        yield "The wells may have been used to make your volumes, so these scores may be optimistic."
    if ties := [
        value
        for well in _part(results, "tie", "wells").values()
        if well["used"]
        for value in well["correlation"]
    ]:
        given = _part(results, "settings", "stacks") or "gathers" in results
        yield f"Synthetics correlate {_span(ties, '.2f')} with {'the seismic' if given else 'your volumes'}."
    if error := _part(results, "depth", "blind_rms_m"):
        yield f"Depths were out by {error:.0f} m RMS at blind wells."
