"""What studies read from the results of Harned runs."""

import pytest

from batches.materials.built_in.tris_buffer import ACIDITY_FUNCTION, PH_T
from measurements.runs.documents import NoDocumentYet
from procedures.harned.runs import HarnedEvaluator
from uncertainty.models import Evaluation


def test_a_run_without_an_acid_series_gives_its_bottles_acidity_function_but_no_ph(tris):
    run = tris.record("buffer", acid_series=None, is_check=True)
    evaluation = Evaluation.objects.get(run=run)

    stored = [(cell["bottle"], cell["acidity_function"]) for cell in evaluation.result["buffer"]]
    assert stored
    assert list(HarnedEvaluator().bottle_values(ACIDITY_FUNCTION, 25, evaluation)) == stored
    with pytest.raises(NoDocumentYet, match="has no acid series"):
        list(HarnedEvaluator().bottle_values(PH_T, 25, evaluation))
