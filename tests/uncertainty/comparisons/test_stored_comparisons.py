"""The results that earlier versions stored lack some of today's keys, and must still be shown and printed."""

import json

import pytest

from metrology.comparison.result import ComparisonResult
from metrology.results import typed
from tests.released.test_stored_results import RELEASED_BACKUPS, stored_evaluations
from uncertainty.comparisons.plots import comparison_figures
from uncertainty.comparisons.reports.coding import coded
from uncertainty.comparisons.tables.pairs import pairs_table
from uncertainty.comparisons.tables.results import result_tables


@pytest.fixture(params=RELEASED_BACKUPS, ids=lambda path: path.stem)
def results(request):
    stored = [row for row in stored_evaluations(request.param) if row["kind"] == "comparison"]
    assert stored
    return [typed(ComparisonResult, json.loads(row["result_text"])) for row in stored]


def test_a_stored_result_has_its_tables_and_figures(results):
    for result in results:
        count = len(result.results)
        tables = result_tables(result)
        assert tables["reference"].rows[0][1].value == result.value
        assert len(tables["results"].rows) == count
        assert len(pairs_table(result).rows) == count * (count - 1) / 2
        assert {"results", "centre", "equivalence"} <= comparison_figures(result).keys()


def test_a_coded_result_holds_no_name_in_any_field(results):
    for result in results:
        codes = {entry.lab: f"L{100 + place}" for place, entry in enumerate(result.results)}
        text = repr(coded(result, codes))
        assert [name for name in codes if name in text] == []
