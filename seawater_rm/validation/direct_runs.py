"""Quantities that an analyser gives as finished values."""

from collections.abc import Iterator

from seawater_rm.validation.checks import Misprint, PublishedTable, PublishedValue, SharedDocument
from seawater_rm.validation.published import published_document


def tables() -> Iterator[PublishedTable]:
    """The published values that ours must agree with."""
    run = SharedDocument(**published_document("scripps-168"))
    source = "Scripps †, batch 168"
    yield PublishedTable(
        "Direct runs",
        [
            PublishedValue(source, "Dissolved inorganic carbon", "µmol/kg", "2071.47", run.at("value")),
            PublishedValue(source, "Its 95 % limit, as U", "µmol/kg", "0.57", run.at("expanded_u")),
        ],
        "The nine results are constructed to have the certified mean and standard deviation, so only U is a test.",
    )


def misprints() -> Iterator[Misprint]:
    """None is known in this source."""
    yield from ()
