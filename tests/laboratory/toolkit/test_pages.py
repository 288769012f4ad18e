import csv

from batches.kcl_lots.services import kcl_lots
from batches.models import KclLot
from laboratory.fields import today


def test_the_second_of_two_editors_is_shown_the_first_ones_change_and_keeps_their_own(lab, signed_in):
    lot, client = lab.set_up["kcl_lot"], signed_in(lab.operator_a)
    mine = {"maker": "Maker", "lot_number": "1", "grade": "Mine", "lock_version": 1, "reason": "x"}
    kcl_lots.update(actor=lab.operator_b, record=lot, values={"grade": "Theirs"}, lock_version=1, reason="y")
    page = client.post(f"/kcl-lots/{lot.pk}/edit/", mine)
    assert all(
        text in page.text
        for text in ("Operator B changed this", "Theirs", 'value="Mine"', 'name="lock_version" value="2"')
    )
    assert KclLot.objects.get().grade == "Theirs"
    client.post(f"/kcl-lots/{lot.pk}/edit/", mine | {"lock_version": 2})
    assert KclLot.objects.get().grade == "Mine"


def test_a_list_filters_sorts_pages_and_exports_text_as_text(lab, signed_in):
    for number in range(60):
        kcl_lots.create(actor=lab.operator_a, values={"maker": "=SUM(A1)", "lot_number": f"-{number:02}"})
    client = signed_in(lab.viewer)
    page = client.get("/kcl-lots/?q=sum&sort=lot_number&page=2")
    assert "51–60 of 60" in page.text and page.text.index(">-50<") < page.text.index(">-59<")
    rows = list(
        csv.reader(client.get("/kcl-lots/?q=sum&sort=lot_number&export=csv").content.decode("utf-8-sig").splitlines())
    )
    assert (len(rows), rows[1][:2]) == (61, ["-00", "'=SUM(A1)"])
    assert "Nothing matches" in client.get("/kcl-lots/?q=none").text


def test_the_day_is_the_laboratorys(lab):
    lab.settings(time_zone="Pacific/Kiritimati")
    ahead = today()
    lab.settings(time_zone="Pacific/Pago_Pago")
    assert ahead > today()


def test_text_that_a_certificate_could_not_print_is_refused_when_typed(lab, api):
    def rename(name):
        version = api(lab.admin).get("/api/v1/laboratory/").json()["lock_version"]
        return api(lab.admin).patch("/api/v1/laboratory/", {"name": name, "lock_version": version})

    assert rename("Łódź Ωκεανός Океан").status_code == 200
    assert "cannot print “海”" in rename("海").json()["error"]["fields"]["name"][0]
    assert "control character" in rename("a\x07b").json()["error"]["fields"]["name"][0]
