"""What a certificate prints of its batch's certified-value budget."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from laboratory.toolkit.numbers import show
from metrology.documents import ResultData
from metrology.results import typed
from metrology.rounding import significant
from metrology.studies.certified import CertifiedValueResult
from metrology.studies.certified.findings import poorly_known
from uncertainty.budgets.plots import budget_scale
from uncertainty.procedures.printing import Content

# The figure itself is printed once, beside each value.
COVERS = (
    "U is the expanded uncertainty: the combined standard uncertainty times the coverage factor k (JCGM 100:2008). "
    "U through validity combines the {measuring}, homogeneity, stability and transport. Its coverage is the "
    "probability that one unopened container lies within U of the certified value on the last valid day. "
    "U at {measuring} is k times the standard uncertainty of the {measuring} alone. It is for information, and has "
    "no stated coverage."
)
_BY_STANDARD_ERROR = (
    "Homogeneity is taken as the standard error of the mean, which understates how much one container may differ. "
    "The real coverage can therefore be lower than stated."
)
_UNCORRECTED_DRIFT = (
    "“Uncorrected drift” is added so that U reaches the stated coverage, although the value is not corrected for "
    "the drift that the studies predict."
)


def value_in_words(row: Content) -> str:
    """One certified value on one line. A certificate from before coverage was computed has k alone."""
    basis = f"k = {row['k']}"
    if "coverage" in row:
        basis += f", coverage {row['coverage']}"
    return f"{row['quantity']}: {row['value']}, U = {row['expanded_u']} ({basis})"


def coverage_notes(budget: ResultData, valid_until_date: date) -> Iterator[str]:
    """What must be read with the stated coverage: why k is fixed, and each method with which it may not hold."""
    if budget.get("k_is_fixed"):
        yield f"The producer has fixed k at {show(budget['k'])}. The reason: {budget['k_reason']}"
    if valid_until_date.isoformat() < budget["valid_until_date"]:
        yield (
            f"U and its coverage are computed for the whole shelf life, until {budget['valid_until_date']}. "
            "This certificate ends earlier."
        )
    parts = [part for quantity in budget["quantities"] for part in quantity["components"]]
    if any(part["method"] == "standard-error" for part in parts):
        yield _BY_STANDARD_ERROR
    yield from dict.fromkeys(caution for quantity in budget["quantities"] for caution in poorly_known(quantity))


def _reasons(result: ResultData) -> Iterator[str]:
    for quantity in result["quantities"]:
        for part in quantity["components"]:
            if part["negligible"]:
                yield f"{part['name']} is taken as negligible. {part['negligible']}"
            elif part["reason"]:
                yield f"{part['name']}: {part['reason']}"
        if quantity["drift_is_significant"]:
            way = "rise" if quantity["predicted_drift"] > 0 else "fall"
            yield (
                f"The stability study predicts a {way} of {significant(abs(quantity['predicted_drift']))} over the "
                "shelf life. The stated coverage takes all of it into account."
            )
        if quantity.get("uncorrected_drift_u"):
            yield _UNCORRECTED_DRIFT


def _lines_by_name(quantity: ResultData) -> dict[tuple[str, int], ResultData]:
    """By name and occurrence: a laboratory may give its own component the name of a standard one."""
    seen: Counter[str] = Counter()
    lines = {}
    for part in quantity["components"]:
        seen[part["name"]] += 1
        lines[part["name"], seen[part["name"]]] = part
    return lines


def _cell(part: ResultData | None, factor: float) -> str:
    if part is None:
        return "—"
    if part["negligible"]:
        return "negligible"
    return show(part["u"] * factor, 2)


def budget_table(result: ResultData) -> Content:
    scale, quantities = budget_scale(typed(CertifiedValueResult, result)), result["quantities"]
    budgets = [_lines_by_name(quantity) for quantity in quantities]
    keys = dict.fromkeys(key for lines in budgets for key in lines)
    rows = [[key[0], *(_cell(lines.get(key), scale.factor) for lines in budgets)] for key in keys]
    rows.append(["Combined", *(show(quantity["u"] * scale.factor, 2) for quantity in quantities)])
    columns = [
        each["name"] if each["nominal_temperature_c"] is None else f"{each['nominal_temperature_c']:g} °C"
        for each in quantities
    ]
    life = f"{result['shelf_life_months']} months from {result['characterised_date']}"
    return {
        "title": "Uncertainty budget",
        "caption": f"Standard uncertainties {scale.unit}, for a shelf life of {life}.",
        "headings": ["Component", *columns],
        "rows": rows,
        "notes": list(dict.fromkeys(_reasons(result))),
    }
