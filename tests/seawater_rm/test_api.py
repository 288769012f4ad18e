import io

import pytest
from django.core.management import call_command

from laboratory.background import jobs
from seawater_rm.api import router
from seawater_rm.demo.inputs import constructed_document, constructed_sheet


def test_the_schema_is_valid_and_generates_without_warnings(db):
    schema = io.StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=schema)
    assert "/api/v1/certificates/{id}/issue/" in schema.getvalue()


def test_every_error_has_one_shape(lab, api, client):
    program, batch = api(lab.operator_a), f"/api/v1/batches/{lab.batch.pk}/"
    answers = {
        "not_authenticated": client.get(batch),
        "authentication_failed": client.get(batch, headers={"Authorization": "Token wrong"}),
        "permission_denied": program.get("/api/v1/people/"),
        "not_found": program.get("/api/v1/nothing/"),
        "method_not_allowed": program.delete(batch),
        "parse_error": program.post("/api/v1/batches/", "{", content_type="application/json"),
        "unsupported_media_type": program.post("/api/v1/batches/", "x", content_type="text/plain"),
        "too_large": program.post("/api/v1/batches/", {"notes": "x" * 3_000_000}),
        "invalid": program.post("/api/v1/batches/", []),
        "conflict": program.post("/api/v1/certificates/", {"batch": "P200"}),
        "edit_conflict": program.patch(batch, {"notes": "x", "lock_version": 1, "reason": "x"}),
    }
    for code, answer in answers.items():
        error = answer.json()["error"]
        assert (set(error), error["code"], answer.status_code // 100) == ({"code", "message", "fields"}, code, 4)
        assert error["message"]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"code": "X", "source_water": "x", "colour": 1}, "colour"),
        ({"code": "X", "source_water": "x", "nominal_salinity": "salty"}, "nominal_salinity"),
        ({"code": "X", "source_water": "x", "label_k15": 1}, "label_k15"),
        ({"code": "X"}, "source_water"),
    ],
)
def test_bad_input_names_its_key(lab, api, body, field):
    assert list(api(lab.operator_a).post("/api/v1/batches/", body).json()["error"]["fields"]) == [field]


def test_a_json_number_keeps_its_digits(lab, api):
    body = '{"origin": "past", "code": "P1", "label_date": "2001-01-01", "label_k15": 0.99990}'
    assert (
        api(lab.operator_a).post("/api/v1/batches/", body, content_type="application/json").json()["label_k15"]
        == "0.99990"
    )


def test_a_record_can_be_read_changed_and_sent_back_whole(lab, api):
    lab.record()
    program = api(lab.operator_a)
    for prefix in ("batches", "kcl-lots", "instruments", "calibration-runs"):
        record = program.get(f"/api/v1/{prefix}/").json()["results"][0]
        address = f"/api/v1/{prefix}/{record['id']}/"
        assert "lock_version" in program.patch(address, {"notes": "x", "reason": "x"}).json()["error"]["fields"]
        answer = program.patch(address, record | {"notes": "Changed", "reason": "A test"}).json()
        assert answer == record | {"notes": "Changed", "lock_version": record["lock_version"] + 1}


def test_every_list_pages_and_filters_without_a_query_for_each_row(certified, api, django_assert_max_num_queries):
    lab = certified
    program = api(lab.admin)
    for prefix, view_set, _ in router.registry:
        with django_assert_max_num_queries(6):
            page = program.get(f"/api/v1/{prefix}/?page_size=20").json()
        assert len(page["results"]) == min(page["count"], 20)
        assert getattr(view_set, "filterset_class", None) or view_set.filterset_fields
    assert program.get("/api/v1/bottles/?batch=P200&reserved=true").json()["count"] == 12
    assert program.get("/api/v1/certificates/?status=draft").json()["count"] == 0


def test_a_draft_sheet_reports_its_problems_and_its_advice(lab, api):
    sheet = constructed_sheet("a")
    del sheet["solutions"][0]["flask_full_g"]
    state = (
        api(lab.operator_a)
        .put(f"/api/v1/calibration-runs/{lab.start().pk}/sheet/", {"sheet": sheet, "sheet_version": 1})
        .json()
    )
    assert [problem["path"] for problem in state["problems"]] == ["solutions.0.flask_full_g"]
    assert any(note["message"].startswith("Add 275.728 g") for note in state["notes"])


def test_a_reading_is_rejected_and_restored(lab, api):
    program = api(lab.operator_a)
    reading = program.get(f"/api/v1/readings/?run={lab.record().pk}&quantity=readings_2rt").json()["results"][0]
    assert (
        program.post(f"/api/v1/readings/{reading['id']}/reject/", {"reason": "Bubble"}).json()["rejected"] == "Bubble"
    )
    assert program.get(f"/api/v1/samples/{reading['sample']}/").json()["rejected"] is None
    assert program.post(f"/api/v1/readings/{reading['id']}/lift-rejection/", {"reason": "None"}).json() == reading


def test_a_document_is_evaluated_and_checked_by_monte_carlo(lab, api):
    program = api(lab.operator_a)
    first = program.post("/api/v1/evaluations/", {"document": constructed_document("a")}).json()
    jobs.run_waiting()
    second = program.post(f"/api/v1/evaluations/{first['id']}/monte-carlo/", {"seed": 5, "draws": 20_000}).json()
    jobs.run_waiting()
    result = program.get(f"/api/v1/evaluations/{second['id']}/").json()["result"]
    assert (result["statement"]["value"], result["monte_carlo"]["seed"]) == ("0.999812", 5)
