"""The keys on the sheet of a direct run. Its results have the keys of the laboratory's own quantities."""

from collections.abc import Mapping

from measurements.runs.reading_models import Sample
from measurements.sheets.vocabulary import RowIdentity, Section, Vocabulary

ANALYSES = "analyses"
MOST_ANALYSES = 500
REFERENCE = "reference"  # in the column `stock` of a sample
REFERENCE_CELL = "ref"  # in the cell `number`, where the number of the reference's bottle may follow it


def _columns_of(cells: Mapping[str, str]) -> dict[str, str]:
    if cells["number"].startswith(REFERENCE_CELL):
        return {"name": cells["position"], "stock": REFERENCE}
    return {"name": cells["position"]}


def _cells_of(sample: Sample) -> dict[str, str]:
    words = []
    if sample.stock == REFERENCE:
        words.append(REFERENCE_CELL)
    if sample.bottle:
        words.append(str(sample.bottle.number))
    return {"position": sample.name, "number": " ".join(words)}


VOCABULARY = Vocabulary(
    quantities={},
    sections={
        ANALYSES: Section(
            Sample.Kind.ANALYSIS,
            MOST_ANALYSES,
            {"position", "number", "rejected"},
            has_results=True,
            identity=RowIdentity(_columns_of, _cells_of),
        )
    },
)
