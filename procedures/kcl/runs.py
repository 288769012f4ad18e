"""The kinds of run that use a salinometer: their documents, and what studies and checks read from their results."""

from collections.abc import Iterator
from statistics import fmean

from batches.materials.built_in.standard_seawater import K15
from batches.materials.definitions import Quantity
from measurements.calibration_runs.documents import calibration_document
from measurements.models import CalibrationRun, SalinometerRun
from measurements.runs.documents import Document, NoDocumentYet
from measurements.salinometer_runs.documents import salinometer_document
from metrology.numeric import known
from metrology.ssw.result import CalibrationResult
from uncertainty.models import Evaluation
from uncertainty.procedures.runs import RunEvaluator, RunInputs, RunValue


def _k15_of(rt: float, calibration: CalibrationResult) -> float:
    """The K₁₅ of one reading of a bottle. Over the microunits between readings, the conversion to R₁₅ is straight."""
    if calibration.r15_per_rt is None:  # stored by the first method, whose documents must stay as they were
        return calibration.k15 * rt / calibration.rt
    r15 = calibration.r15 + calibration.r15_per_rt * (rt - calibration.rt)
    return r15 / calibration.z_n15


class CalibrationEvaluator(RunEvaluator[CalibrationRun]):
    model = CalibrationRun
    quantities = (K15,)

    def document(self, run: CalibrationRun, inputs: RunInputs) -> Document:
        if inputs.batch is None:
            raise NoDocumentYet
        return calibration_document(run, inputs.batch, inputs.cache, inputs.result_of)

    def value(self, quantity: Quantity, evaluation: Evaluation) -> RunValue:
        result = evaluation.result_as(CalibrationResult)
        return RunValue(result.k15, result.u)

    def bottle_values(
        self, quantity: Quantity, temperature_c: float | None, evaluation: Evaluation
    ) -> Iterator[tuple[int, float]]:
        result = evaluation.result_as(CalibrationResult)
        for given, bottle in zip(evaluation.document["bottles"], result.bottles, strict=True):
            if bottle.rejected:
                continue
            # In a document, a rejected reading is an object, and any other is a number.
            ratios = [reading / 2 for reading in given["readings_2rt"] if not isinstance(reading, dict)]
            for ratio in ratios:
                # The bottle's mean is corrected for the salinometer, and its readings scatter about that.
                yield bottle.number, _k15_of(known(bottle.ratio) + ratio - fmean(ratios), result)


class SalinometerEvaluator(RunEvaluator[SalinometerRun]):
    model = SalinometerRun

    def document(self, run: SalinometerRun, inputs: RunInputs) -> Document:
        return salinometer_document(run, inputs.cache)
