"""Fuzz every reader with atheris: a file must give readings or a `ReadError`, in bounded time and memory.

atheris is no dependency of the project. CONTRIBUTING.md says how to run this. The arguments are a folder for the
inputs, which is filled with the tests' constructed samples, and then any options of libFuzzer.
"""

import io
import json
import sys
import zipfile
from datetime import datetime
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["readers"]):
    from readers.files import read
    from readers.model import ReadError, Settings
    from readers.tables.grids import read_for_grid
    from readers.tables.wanted import Wanted

from tests.support import workbooks
from tests.support.files import SAMPLES

LIMITS = ["-timeout=10", "-rss_limit_mb=1500", "-max_len=16384"]
SETTINGS = [
    Settings(),
    Settings(date_order="dmy", ratio="2rt", spectrum="absorbance", decimal="comma"),
    Settings(date_order="mdy", ratio="rt", spectrum="transmittance", decimal="point"),
    Settings(date_order="dmy", heading_line=0),
]
GRID = [
    Wanted("laboratory", ["Laboratory"], part="participant"),
    Wanted("date", ["Date"], "date"),
    Wanted("value", ["Value"], "number", unit="µS/cm", part="value", is_required=True, repeats="rows"),
    Wanted("u", ["u"], "number", unit="µS/cm", part="u"),
]
TABLES = [
    "Lab;Date;Value;U (k=2)\n;;µS/cm;µS/cm\nA;Nov 2001;1413,2(21);1,1\nB;4/10/2024;1,413 ± 0,2;<0,02\nMean;;1413\n",
    "Station,Bottle,Analyte,Value,Unit,Time\n1,1,Nitrate,n.d.,µmol/kg,09:00\n2,1,Silicate,101.325,mg/L,09:10\n",
]
SHEETS = {
    "Run": [["Sample", "Time", "2Rt"], ["A", datetime.fromisoformat("2024-10-28 09:00"), 1.99962], ["B", 1, "=1"]]
}
# Changes to a ZIP break its checksums. So an input can instead be the XML of one part, which is then packed here.
PACKED = [(workbooks.xlsx(SHEETS), "xl/worksheets/sheet1.xml"), (workbooks.ods(SHEETS), "content.xml")]


def _with_part(workbook: bytes, name: str, part: bytes) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as original, zipfile.ZipFile(packed, "w") as changed:
        for other in original.namelist():
            changed.writestr(other, part if other == name else original.read(other))
    return packed.getvalue()


def try_input(data: bytes) -> None:
    """The first byte chooses the settings or the grid. The second says if the rest is a file or a workbook's part."""
    if len(data) < 2:
        return
    choice = data[0] % (len(SETTINGS) + 1)
    content = data[2:]
    if 1 <= data[1] <= len(PACKED):
        content = _with_part(*PACKED[data[1] - 1], content)
    try:
        if choice < len(SETTINGS):
            found = read(content, SETTINGS[choice]).as_data()
        else:
            found = read_for_grid(content, GRID).understanding.as_data()
    except ReadError:
        return
    json.dumps(found, allow_nan=False, ensure_ascii=False).encode()  # it must be fit to store and to send


def _seeds() -> list[bytes]:
    texts = [text for text, _, _ in SAMPLES.values()] + TABLES
    seeds = [b"\1\0" + text.encode() for text in texts]
    seeds += [b"\4\0" + text.encode() for text in TABLES]
    seeds += [b"\1\0" + write(SHEETS) for write in (workbooks.xlsx, workbooks.xls, workbooks.ods)]
    for number, (workbook, name) in enumerate(PACKED, 1):
        seeds.append(bytes([1, number]) + zipfile.ZipFile(io.BytesIO(workbook)).read(name))
    return seeds


def main() -> None:
    program, folder, *options = sys.argv
    Path(folder).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(_seeds()):
        Path(folder, f"seed-{number}").write_bytes(seed)
    atheris.Setup([program, *LIMITS, f"-artifact_prefix={folder}-", *options, folder], try_input)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
