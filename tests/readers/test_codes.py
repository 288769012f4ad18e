"""Every error, warning and flag has a code. The samples are constructed."""

import pytest

from readers.files import read
from readers.model import MOST_BYTES, ReadError, Settings
from tests.support.files import BENCHLINK, CARY, CHEMSTATION, MT_SICS, ODF, OSIL, TABLE, WHOI

ERRORS = {
    "empty": b"\n",
    "unknown_format": b"Dear colleague\n",
    "unsupported_file": b"\xd0\xcf\x11\xe0",
    "damaged": b"\xff\xfeA\x00\x00\xdcB\x00",
    "cut_off": ODF[:-3].encode(),
    "no_readings": b"Sample,Rt\n",
    "invalid_json": b"{",
    "malformed_row": b"Sample,Rt\nA,0,99981\n",
    "missing_column": b"Sample ID,Bottle Label,Adjusted Ratio\nr#1,12,0.9\n",
    "unknown_key": b'{"colour": "blue"}',
    "missing_value": b"Sample ID,Uncorrected Ratio\nr#1,\n",
    "invalid_value": b'{"sample": "A", "quantity": "rt", "value": true}',
    "not_a_number": b"Sample,Rt\nA,high\n",
    "not_a_date": b"Sample,Date,Rt\nA,today,0.9\n",
    "ambiguous_number": b'Name,Pressure,Rt\nA,"101,325",0.99981\n',
    "ambiguous_ratio": b"Sample,Ratio\nA,0.9\n",
    "ambiguous_date_order": b"Sample,Date,Rt\nA,4/10/2024,0.9\n",
    "mixed_date_orders": b"Sample,Date,Rt\nA,28/10/2024,0.9\nB,10/28/2024,0.9\n",
}
STANDARDS = "Sample ID,Bottle Label,Uncorrected Ratio\n" + "".join(
    f"Calibration#{number},P200,{rt}\n" for number, rt in enumerate(("0.99981", "0.99981", "0.99999"))
)
FLAGS = {
    "overload": BENCHLINK,
    "impossible_ratio": "Sample,Rt\nA,1.99964\n",
    "outlying_reading": OSIL,
    "outlying_standard": STANDARDS,
    "not_steady": CARY.replace("10.02", "99.0"),
    "marked_doubtful": WHOI,
}
WARNINGS = [
    ("may_be_cut_off", "Bottle,2Rt\n1,1.99964\n1,1.9996"),
    ("may_be_cut_off", CHEMSTATION[: CHEMSTATION.rindex("\n", 0, CHEMSTATION.index("End Ratio")) + 1]),
    ("may_be_cut_off", CARY[: CARY.rindex("\nC1,")] + "\n"),
    ("may_be_cut_off", "".join(WHOI.splitlines(keepends=True)[:3])),
    ("may_be_cut_off", "Sample ID,Reading #,Uncorrected Ratio\nr#1,,0.9\nr#1,1,0.9\nr#2,,0.9\n"),
    ("no_wavelength", CARY[:-4]),
    ("summaries_only", STANDARDS),
    ("runs_joined", BENCHLINK + BENCHLINK),
    ("column_not_read", BENCHLINK.replace(" (VDC)", "")),
    ("summary_row_left_out", f"{TABLE}Mean,,1.97336,10.6\n"),
    ("weight_left_out", MT_SICS),
    ("missing_value", "Sample,Rt\nA,0.9\nB,\n"),
    ("no_sample_name", "Sample,Rt\nA,0.9\n,0.9\n"),
]


@pytest.mark.parametrize("code", ERRORS)
def test_an_error_has_its_code(code):
    with pytest.raises(ReadError) as caught:
        read(ERRORS[code])
    assert caught.value.code == code


def test_a_file_past_the_limit_is_too_large():
    with pytest.raises(ReadError) as caught:
        read(bytes(MOST_BYTES + 1))
    assert caught.value.code == "too_large"


@pytest.mark.parametrize("code", FLAGS)
def test_a_flag_and_its_warning_have_the_same_code(code):
    parsed = read(FLAGS[code].encode())
    assert {reading.flag_code for reading in parsed.readings if reading.flag} == {code}
    assert code in parsed.warning_codes


@pytest.mark.parametrize(("code", "text"), WARNINGS, ids=[code for code, _ in WARNINGS])
def test_a_warning_has_its_code(code, text):
    parsed = read(text.encode())
    assert code in parsed.warning_codes
    assert [warning.message for warning in parsed.coded_warnings] == parsed.warnings


def test_a_code_is_known_although_its_warning_is_not_listed():
    text = "Sample,Date,Rt\n" + "Å,28/10/2024,\n" * 60 + "B,28/10/2024,0.9\n"
    data = read(text.encode("cp1252"), Settings(date_order="mdy")).as_data()
    assert len(data["warnings"]) == 52
    assert data["warnings"][-1] == "There are more warnings than are listed."
    codes = [warning["code"] for warning in data["coded_warnings"]]
    assert codes == ["encoding_inferred", *["missing_value"] * 50, "more_warnings", "date_order_overruled"]
    assert [warning["message"] for warning in data["coded_warnings"][:-1]] == data["warnings"]
