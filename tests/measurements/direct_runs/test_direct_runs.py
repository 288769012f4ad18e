"""All numbers here are constructed."""

import pytest

from tests.support.materials import define, direct_run, filled_batch
from uncertainty.evaluations.survey import batch_standing


def test_a_run_gives_each_quantity_its_own_value(lab, client):
    define(lab)
    batch = filled_batch(lab)
    run = direct_run(lab, batch, [10, 10, 20], {"nitrate": [30.1, 30.3, 30.0], "silicate": ["<0.02", 1, 2]})
    standings = batch_standing(batch).quantities.by_key
    assert standings["nitrate"].standing.current.result["value"] == pytest.approx(30.1)
    assert standings["silicate"].standing.current is None
    client.force_login(lab.operator_a)
    for url in (
        run.get_absolute_url(),
        run.sheet_url,
        run.readings_url,
        run.url_of("edit"),
        run.start_url(batch=batch),
        run.start_url(),
        "/direct-runs/",
        "/materials/nutrients/method-uncertainties/",
        f"/api/v1/direct-runs/{run.pk}/sheet/",
    ):
        assert client.get(url).status_code == 200, url
