"""Carbon and nutrient analysers, and titration curves. The samples are constructed."""

import re

import pytest

from readers.files import read
from readers.model import ReadError, Settings
from tests.support.files import AACE, AACE_ROWS, AIRICA, SAMPLES, VINDTA, sylk


def readings(text, **given):
    return read(text.encode(), Settings(**given)).readings


def refusal(text):
    with pytest.raises(ReadError) as caught:
        read(text.encode())
    return caught.value


def test_a_vindta_gives_its_two_results_and_tells_a_reference_from_a_sample():
    parsed = read(VINDTA.encode(), Settings("dmy"))
    first, second, *_, missing, last = parsed.readings
    assert first[:4] == ("0412", "dic", "2031.85", "µmol/kg") and second.quantity == "alkalinity"
    assert str(first.time) == "2026-03-04 09:21:00"  # month first, whatever the setting
    assert first.more == {"position": 1, "run_type": "CRM", "role": "reference", "salinity": 33.4}
    assert (last.more["role"], last.more["position"], last.more["comment"]) == ("sample", 3, "leak")
    assert [each.group for each in parsed.readings] == [1, 1, 2, 2, 2, 2]
    assert missing.flag_code == "no_result"
    assert parsed.warnings == ["Line 4: This analysis has no result for dic."]


def test_the_same_label_at_another_station_is_another_bottle():
    assert readings(VINDTA.replace("120\t0\t35.000\t0", "120\t7\t35.000\t0"))[-1].group == 3


def test_an_alkalinity_that_no_titration_gave_is_flagged():
    parsed = read(VINDTA.replace("0.000200\t1", "0.000000\t0").encode())
    assert [each.line for each in parsed.readings if each.flag_code == "left_over"] == [3, 4]
    assert "left_over" in parsed.warning_codes


def test_joined_files_are_each_read_by_their_own_headings():
    assert [each.value for each in readings(VINDTA + AIRICA)] == SAMPLES["vindta"][1] + SAMPLES["airica"][1]


def test_a_spreadsheets_copy_of_a_dbs_file_may_have_the_day_first():
    assert str(readings(AIRICA.replace("03/04/26", "28.10.2024"))[0].time) == "2024-10-28 10:28:00"


def test_aace_gives_each_result_with_its_channel_its_cup_type_and_its_line():
    parsed = read(AACE.encode())
    assert [(each.sample, each.quantity, each.unit, each.more["role"]) for each in parsed.readings] == [
        ("Cal 1", "silicate", "µmol/L", "calibrant"),
        ("Cal 1", "nox", "µmol/L", "calibrant"),
        ("NUT-3 40", "silicate", "µmol/L", "sample"),
        ("NUT-3 40", "nox", "µmol/L", "sample"),
    ]
    last = parsed.readings[-1]
    assert last.more == {"position": 2, "cup_type": "SAMP", "role": "sample", "channel": 2}
    assert AACE.splitlines()[last.line - 1] == "C;Y6;X7;K-0.0012"
    assert parsed.facts == {"run": "morning.RUN"}


def test_aace_asks_for_the_order_of_day_and_month():
    text = AACE.replace("28/10", "04/10")
    assert refusal(text).question == "date_order"
    assert readings(text, date_order="mdy")[0].time.month == 4


def test_sylk_as_a_spreadsheet_writes_it():
    text = re.sub(r"C;Y[0-9]+;(X[2-9])", r"C;\1", AACE)  # a row's number is given once
    text = text.replace("C;X5;K56.1", "F;P0;FG0G;X5\nC;K56.1;ERC[-1]+0.1").replace("µ", "\x1bN5")
    found = readings(text.replace("NUT-3 40", "Z\x1bNHurich;;40\x1b :b").replace("PAACE", "PWXL"))
    assert [each.value for each in found] == SAMPLES["aace"][1]
    assert (found[2].sample, found[2].unit) == ("Zürich;40 b", "µmol/L")


@pytest.mark.parametrize("delimiter", ",;\t")
def test_aace_saved_as_a_table(delimiter):
    found = readings("".join(delimiter.join(map(str, row)) + "\n" for row in AACE_ROWS))
    assert [(each.quantity, each.value, each.line) for each in found[2:]] == [
        ("silicate", 14.2231, 6),
        ("nox", -0.0012, 6),
    ]


def test_aace_says_what_it_could_not_take_as_it_stands():
    *preamble, header, _, sample = AACE_ROWS
    failed = [*sample[:4], "****", *sample[5:]]
    parsed = read(sylk([*preamble, [*header, "Manual Dil"], [*sample, 5], failed, sample[:3]]).encode())
    assert [warning.code for warning in parsed.coded_warnings] == ["diluted", "missing_value", "no_result"]
    assert [each.value for each in parsed.readings] == [14.2231, -0.0012, None, -0.0012]
    twice = readings(AACE.replace("NOx", "Silicate"))
    assert [each.quantity for each in twice[:2]] == ["silicate (channel 1)", "silicate (channel 2)"]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (AACE[: AACE.index("-0.0012") + 4], "cut_off"),
        (VINDTA[: VINDTA.index("2311.38") + 3], "cut_off"),
        (VINDTA[: VINDTA.index("09:58") + 4], "cut_off"),
        (VINDTA.replace("2088.41", "2088.4l"), "not_a_number"),
        (VINDTA.replace("2088.41", "2,088"), "ambiguous_number"),
        (VINDTA.replace("counts", "CT"), "ambiguous_column"),
        (AACE.replace('"NOx"', '""'), "missing_value"),
        (AACE.replace("X7;K0.702", "X9999;K0.702"), "too_large"),
        (sylk(AACE_ROWS * 2), "malformed_row"),
        (sylk([["Name", "Value"], ["A", 1]]), "unsupported_file"),
    ],
    ids=range(10),
)
def test_what_an_analysers_file_is_refused_for(text, code):
    assert refusal(text).code == code


POINTS = "25.000\t35.000\t0.000\t0.000\n" + "".join(f"{n * 0.15:.3f}\t{150 + 9 * n}.100\t25.000\n" for n in range(9))
TIAMO = "2024-10-28 11:00:00 UTC+2\n\nDET U.1\n{}\n0.0;7.41;0.0;20.9\n2.0;7.40;0.03;20.9\n"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("bottle\tJUNK1\t0\t0\t0\t0\t0.00\t0.00\t35.000\t4.000\t0.00\t0.0\n" + POINTS, "VINDTA"),
        ("CRM\t0412\t\t\t\t\t\t\t33.400\t\n" + POINTS, "VINDTA"),
        (TIAMO.format("Zeit [s];Messwert;Volumen [mL];Temperatur [°C]"), "tiamo"),
        (TIAMO.format("Volume [mL];Measured value;Time [s];Temperature [°C]"), "tiamo"),
    ],
    ids=range(4),
)
def test_a_titration_curve_is_said_to_be_one(text, name):
    error = refusal(text)
    assert error.code == "unsupported_file" and f"{name} titration curve" in str(error)
