"""The values that a direct run's sheet gives while it is typed, by the code that evaluates it."""

from batches.materials.definitions import Quantity
from laboratory.toolkit.listing import said_once
from laboratory.toolkit.numbers import show
from measurements.direct_runs.documents import Analysis, RunDocuments
from measurements.direct_runs.vocabulary import ANALYSES
from measurements.runs.documents import NoDocumentYet
from measurements.sheets.check import SheetCheck
from metrology.direct.document import DirectRunDocument
from metrology.direct.run import evaluate
from metrology.direct.run_result import DirectRunResult, ReferenceResult
from metrology.documents import DocumentError, parse
from metrology.results import distinct


def note_quantities(
    check: SheetCheck, documents: RunDocuments, quantities: list[Quantity], analyses: list[Analysis]
) -> None:
    """Show each quantity's value so far. A remark that several quantities share is made once."""
    remarks = {quantity.name: _note_quantity(check, documents, quantity, analyses) for quantity in quantities}
    for sentence in by_quantities(remarks):
        check.warn(ANALYSES, sentence)


def by_quantities(remarks: dict[str, list[str]]) -> list[str]:
    """Give each remark once, with the names of the quantities that it is about. `remarks` are by those names."""
    pairs = [(name, remark) for name, of_quantity in remarks.items() for remark in of_quantity]
    return said_once(pairs, everybody=list(remarks))


def _note_quantity(
    check: SheetCheck, documents: RunDocuments, quantity: Quantity, analyses: list[Analysis]
) -> list[str]:
    """Note a quantity's value, and give the remarks on it."""
    try:
        document = documents.document(quantity, analyses)
    except NoDocumentYet as lack:
        return [str(lack)]
    remarks = []
    why_not_corrected = documents.why_not_corrected(quantity, analyses)
    if why_not_corrected:
        remarks.append(f"Not corrected. {why_not_corrected}")
    if not document["bottles"]:
        return remarks
    try:
        result = evaluate(parse(DirectRunDocument, document))
    except DocumentError as error:
        return [*remarks, *distinct(problem.message for problem in error.problems)]
    check.note(ANALYSES, f"{quantity.name}: {_in_words(result)}")
    return [*remarks, *(notice.message for notice in result.coded_warnings)]


def _in_words(result: DirectRunResult) -> str:
    statement = result.statement
    text = f"({show(statement.value)} ± {show(statement.expanded_u)}) {result.unit or ''}".strip()
    text += f", k = {result.k:g}, from {result.value_count} results"
    if result.reference:
        text += f", corrected by {correction_in_words(result.reference, result.unit)}"
    return text


def correction_in_words(reference: ReferenceResult, unit: str | None) -> str:
    """Give a correction as “× 1.000 42” or “+0.87 µmol/kg”."""
    if reference.correction == "ratio":
        return f"× {show(reference.factor, 5)}"
    sign = "+" if reference.offset >= 0 else ""
    return f"{sign}{show(float(f'{reference.offset:.3g}'))} {unit or ''}".strip()
