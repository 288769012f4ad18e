"""Which flags of a buffer's runs have one cause, so that an approver accepts them with one reason.

Each function gives the causes by the flags' codes, as `RunEvaluator.flag_causes` describes.
"""

from collections.abc import Hashable, Iterator

from measurements.runs.documents import Document
from uncertainty.procedures.runs import instrument_causes


def _mixtures(mixture: Document) -> Iterator[Document]:
    """The mixture and each weighed stock in it, in the order in which the codes number them."""
    yield mixture
    for stock in mixture["stocks"]:
        if stock.get("made"):
            yield from _mixtures(stock["made"])


def solution_causes(document: Document) -> dict[str, Hashable]:
    """Solutions share their balances, their reagents and their weighed stocks."""
    causes: dict[str, Hashable] = {}
    for place, mixture in enumerate(_mixtures(document)):
        causes.update(instrument_causes(mixture, f"{place}-"))
        day = mixture.get("measured_date")
        for index, stock in enumerate(mixture["stocks"]):
            causes[f"{place}-expiry-{index}"] = ("expired stock", stock.get("name"), stock.get("expiry_date"), day)
    return causes


def harned_causes(document: Document) -> dict[str, Hashable]:
    """A run's document holds its electrode check and its acid series, which other runs may hold too."""
    causes: dict[str, Hashable] = {}
    temperature_c = document["temperature_c"]
    run_names = {step: conditions["name"] for step, conditions in document["steps"].items()}
    for step, conditions in document["steps"].items():
        causes.update(instrument_causes(conditions, f"{step}-"))
        for index in range(len(document[step])):
            for code in (f"{step}-{index}-unsettled", f"{step}-{index}-logged"):
                causes[code] = (code, run_names[step], temperature_c)

    acid_series = run_names.get("acid_series")
    causes["extrapolation"] = ("extrapolation", acid_series, temperature_c)
    # These three are the same at every temperature.
    causes["apart"] = ("apart", frozenset(run_names.values()))
    for code in ("medium", "sulfate"):
        causes[code] = (code, acid_series, document.get("batch"))
    return causes


def spectro_causes(document: Document) -> dict[str, Hashable]:
    """Spectrophotometric runs share their instruments and their dye."""
    causes = instrument_causes(document)
    dye = document.get("dye")
    if dye:
        causes["dye"] = ("dye", dye["name"])
        causes["dye-expiry"] = ("dye-expiry", dye["name"], dye.get("expiry_date"))
    return causes
