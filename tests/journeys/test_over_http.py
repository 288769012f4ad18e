"""The API alone, against a real `serve`."""

import hashlib
import json
from concurrent.futures import ThreadPoolExecutor

import requests

from seawater_rm.demo.inputs import constructed_sheet
from tests.support import servers
from tests.support.lab import PASSWORD, ROLES, pdf_text
from tests.support.site import Api, day


def test_from_an_empty_laboratory_to_the_pdf(site, tmp_path):
    site.start()
    first = Api(site.url).post(
        "setup/", code=site.setup_link.split("/")[-2], username="admin", full_name="Admin", password=PASSWORD
    )
    admin = Api(site.url, first["token"])
    admin.patch(
        "laboratory/", name="Harbour Laboratory", address="1 Quay Road", time_zone="Europe/London", lock_version=1
    )

    def person(username, role, method):
        admin.post(
            "people/",
            username=username,
            full_name=username.title(),
            role=role,
            password=PASSWORD,
            methods=[method],
            authorised_from_date=day(-30),
        )
        return Api(site.url, admin.post("tokens/", person=username, name="Test")["token"])

    operators = {letter: person(f"operator-{letter}", "operator", "ssw-calibration") for letter in "ab"}
    approvers = [person(name, "approver", "ssw-certification") for name in ("approver", "deputy")]
    operator = operators["a"]
    salinometer = operator.post("instruments/", kind="salinometer", name="Salinometer")
    operator.post(
        "instrument-calibrations/",
        instrument=salinometer["id"],
        certificate_number="C-1",
        calibrated_date=day(-400),
        valid_until_date=day(-30),
    )
    lot = operator.post("kcl-lots/", maker="Maker", lot_number="1", impurities=[{"ion": "sodium", "assay_ppm": 5}])
    fusion = operator.post(
        "kcl-treatments/", kcl_lot=lot["id"], treated_date=day(-9), temperature_c=850, duration_min=20
    )
    batch = operator.post("batches/", code="P200", source_water="Atlantic")
    operator.post("tank-log-entries/", batch="P200", done_date=day(-20), step="uv")
    operator.post(f"batches/{batch['id']}/fill/", filled_date=day(-10), bottle_count=1600)
    for letter, client in operators.items():
        set_up = {"kcl_lot": lot["id"], "kcl_treatment": fusion["id"], "salinometer": salinometer["id"]}
        run = client.post("calibration-runs/", batches=["P200"], measured_date=day(-2), **set_up)
        client.post(
            f"calibration-runs/{run['id']}/record/", sheet=constructed_sheet(letter), sheet_version=run["sheet_version"]
        )

    for role in ROLES:
        operator.post("budget-parts/", batch="P200", role=role, basis="negligible", justification="None was found.")
    progress = operator.settled(batch["id"])
    assert progress["missing"] == []
    evaluation = operator.get(f"evaluations/{progress['evaluation']}/")
    (tmp_path / "frozen.json").write_bytes(operator.send("GET", f"evaluations/{evaluation['id']}/document/").content)
    assert json.loads(site.command("evaluate", "--json", str(tmp_path / "frozen.json")).stdout) == evaluation["result"]

    address = f"certificates/{operator.post('certificates/', batch='P200')['id']}/"
    operator.post(f"{address}submit/")
    review = approvers[0].get(f"{address}review/")
    assert [flag["message"].partition(" was used")[0] for flag in review["flags"]] == ["Run 1, Run 2: Salinometer"]
    approval = {
        "password": PASSWORD,
        "lock_version": review["lock_version"],
        "flag_reasons": {flag["key"]: "Checked since" for flag in review["flags"]},
    }
    with ThreadPoolExecutor() as pool:
        assert sorted(
            pool.map(lambda client: client.send("POST", f"{address}issue/", approval).status_code, approvers)
        ) == [200, 409]
    servers.wait_for(lambda: operator.get(address)["pdf_url"], "the PDF")
    [certificate] = operator.get("certificates/")["results"]
    pdf = operator.send("GET", certificate["pdf_url"]).content
    assert (certificate["batch"], certificate["status"], certificate["number"]) == ("P200", "issued", "RM-0001")
    assert hashlib.sha256(pdf).hexdigest() == certificate["pdf_sha256"]
    assert "0.999 806 0.000 014" in pdf_text(pdf) and "0.999 81" in pdf_text(pdf)
    assert "Issued" in requests.get(certificate["verify_url"]).text
    assert "Traceback" not in site.log
