"""The flags and warnings of a certified-value budget."""

from collections.abc import Iterator

from metrology import coverage
from metrology.documents import Flag, ResultData
from metrology.studies import homogeneity
from metrology.studies.certified.document import CertifiedValueDocument, Drifting, Quantity

_IMPLAUSIBLE = 20  # times the characterisation
_ROUNDING = 1 + 1e-9
HALF_DRIFT = (
    "Half the drift suits a value that is centred at mid-life. This value is that of the start, "
    "so its coverage is computed with the whole drift."
)


def poorly_known(entry: ResultData) -> Iterator[str]:
    """A caution for each component with too few degrees of freedom, as from three dates or up to three bottles.

    Welch–Satterthwaite is too hopeful when such a component comes out small by chance: simulated designs
    then cover 87 to 92 %.
    """
    for component in entry["components"]:
        if component["dof"] == 1:
            freedom = "one degree of freedom"
        elif component["dof"] == 2 and component["method"] == "anova":
            freedom = "two degrees of freedom"
        else:
            continue
        yield f"{component['name']} is estimated with only {freedom}, so the real coverage can be lower than stated."


def _quantity_flags(place: int, quantity: Quantity, entry: ResultData, months: int) -> Iterator[Flag]:
    studied = entry["studied_months"]
    if quantity.stability.trend and (studied is None or months > studied * _ROUNDING):
        length = "whose duration is not given" if studied is None else f"of {studied:.1f} months"
        yield {
            "code": f"beyond-study-{place}",
            "message": f"The shelf life of {months} months goes beyond the stability study, {length}.",
        }
    for index, part in enumerate(entry["components"]):
        if part["u"] > _IMPLAUSIBLE * quantity.u:
            message = f"{part['name']} is over {_IMPLAUSIBLE} times the characterisation."
            yield {"code": f"large-{place}-{index}", "message": f"{message} Check the unit of what it is from."}
    transport = quantity.transport
    if transport.trend and (transport.exposure or 0) > (transport.trend.duration or 0) * _ROUNDING:
        allowed = f"{transport.exposure:g} {transport.time_unit}"
        yield {
            "code": f"beyond-transport-{place}",
            "message": f"The {allowed} allowed for transport go beyond its study.",
        }


def flags(document: CertifiedValueDocument, entries: list[ResultData]) -> list[Flag]:
    """What an approver must accept. Quantities that share a study would each say the same: the first stands for all."""
    by_message: dict[str, Flag] = {}
    for place, (quantity, entry) in enumerate(zip(document.quantities, entries, strict=True)):
        for flag in _quantity_flags(place, quantity, entry, document.shelf_life_months):
            by_message.setdefault(flag["message"], flag)
    return list(by_message.values())


def _halves_a_drift(part: Drifting) -> bool:
    return part.method == "half-drift" and part.trend is not None and part.trend.as_slope().is_significant


def warnings(document: CertifiedValueDocument, entries: list[ResultData]) -> Iterator[str]:
    """What a reader of the budget should know, beside its flags."""
    for quantity, entry in zip(document.quantities, entries, strict=True):
        if quantity.homogeneity.method == "standard-error":
            yield homogeneity.DESCRIBES_THE_MEAN
        yield from poorly_known(entry)
        if _halves_a_drift(quantity.stability) or _halves_a_drift(quantity.transport):
            yield HALF_DRIFT
        if entry["coverage"] < coverage.LOWEST_ACCEPTED:
            yield (
                f"For {quantity.name}, k is fixed at {entry['k']:g}, "
                f"and U covers only {coverage.in_words(entry['coverage'])} on the last day."
            )
        if entry["shift"] > entry["expanded_u"]:
            yield (
                f"For {quantity.name}, the predicted drift is larger than U: most bottles would end outside it. "
                "Shorten the shelf life or the transport, or do not fix k."
            )
        if entry["meets_target"] is False:
            yield f"For {quantity.name}, u is above the target of {document.target_u:g}."
