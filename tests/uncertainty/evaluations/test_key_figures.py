import json

import pytest
from scipy import stats

from metrology.kinds import evaluate
from seawater_rm.cli import main
from uncertainty.evaluations.key_figures import key_figures

# Constructed, so that each test gives another p.
GROUPS = [[1.0, 1.4], [2.1, 1.7], [1.2, 1.5], [2.0, 2.6]]
STABILITY = {"kind": "stability", "shelf_life": 2, "points": [{"time": t, "value": g[0]} for t, g in enumerate(GROUPS)]}


def test_each_p_of_a_homogeneity_study_is_named_after_its_test():
    bottles = [{"number": number, "values": values} for number, values in enumerate(GROUPS)]
    figures = dict(key_figures(evaluate({"kind": "homogeneity", "bottles": bottles, "unit": "mS/m"})))
    line = stats.linregress(range(4), [sum(values) / 2 for values in GROUPS])
    assert figures["p of the analysis of variance"] == f"{stats.f_oneway(*GROUPS).pvalue:.3f}"
    assert figures["p of the slope along the filling order"] == f"{line.pvalue:.3f}"
    assert figures["u for homogeneity"].endswith(" mS/m")


@pytest.mark.parametrize(
    ("units", "expected"),
    [
        ({"time_unit": "years"}, "per year"),
        ({"time_unit": "days", "unit": "mV"}, "mV per day"),
        ({}, "per unit of time"),
    ],
)
def test_a_slope_is_per_unit_of_time(units, expected):
    figures = dict(key_figures(evaluate(STABILITY | units)))
    line = stats.linregress(range(4), [values[0] for values in GROUPS])
    assert figures["Slope"] == f"{line.slope:.3f} {expected}"
    assert figures["u of the slope"] == f"{line.stderr:.3f} {expected}"
    assert figures["p of the slope"] == f"{line.pvalue:.3f}"


def test_the_command_prints_the_same_labels(tmp_path, capsys):
    (tmp_path / "study.json").write_text(json.dumps(STABILITY | {"time_unit": "years"}))
    assert main(["evaluate", str(tmp_path / "study.json")]) == 0
    assert "Slope 0.210 per year" in " ".join(capsys.readouterr().out.split())
