"""Bottle labels, for sheets and rolls."""

import io
import re
from collections.abc import Callable
from typing import NamedTuple, cast

from pypdf import PdfReader, PdfWriter
from pypdf.generic import NameObject, StreamObject

from batches.batches.ranges import numbers_in
from certificates.content.content import verify_path
from certificates.models import Certificate, Printout
from laboratory.printing import render_pdf
from laboratory.toolkit.numbers import show
from laboratory.toolkit.qr import qr_codes
from uncertainty.procedures.registry import usual_procedure, values_of

_LABELS_AT_A_TIME = 126  # Typst remembers its last ten documents, at about 0.1 MB a label
_A4, _LETTER = (210, 297), (215.9, 279.4)


class Stationery(NamedTuple):
    """In millimetres. The labels are centred on a sheet; on a roll, each is a page."""

    name: str
    label: tuple[float, float]
    sheet: tuple[float, float] | None = None
    columns: int = 1
    rows: int = 1
    gap: float = 0  # between columns

    @property
    def on_a_page(self) -> int:
        return self.columns * self.rows


STATIONERY = {
    "a4-21": Stationery("A4 sheet of 21, 63.5 × 38.1 mm", (63.5, 38.1), _A4, 3, 7, 2.54),
    "a4-14": Stationery("A4 sheet of 14, 99.1 × 38.1 mm", (99.1, 38.1), _A4, 2, 7, 2.54),
    "letter-30": Stationery("US Letter sheet of 30, 2⅝ × 1 in", (66.675, 25.4), _LETTER, 3, 10, 3.175),
    "roll-89x36": Stationery("Roll, 89 × 36 mm", (89, 36)),
    "roll-62x29": Stationery("Roll, 62 × 29 mm", (62, 29)),
}


def _value_lines(certificate: Certificate) -> list[str]:
    assert certificate.evaluation is not None
    printing = usual_procedure(certificate.batch).printing
    return printing.label_lines(values_of(certificate.evaluation), certificate.content)


def make_labels(printout: Printout, tell: Callable[[str], None]) -> bytes:
    certificate, options = printout.certificate, printout.options
    assert certificate is not None
    content, stationery = certificate.content, STATIONERY[options["stationery"]]
    numbers = numbers_in(options["bottles"])
    codes = qr_codes(f"{options['site_url']}{verify_path(certificate)}?b={number}" for number in numbers)
    common = {
        "stationery": stationery._asdict(),
        "maker": content["producer"]["name"],
        "material": content["material"],
        "code": content["code"],
        "longest": f"{content['code']}/{numbers[-1]}",
        "valid_until": content["valid_until"],
        "values": _value_lines(certificate) if options["with_value"] else [],
        "watermark": content["watermark"],
    }
    places: list[int | None] = [*[None] * options["skip"], *numbers]
    step = _LABELS_AT_A_TIME // stationery.on_a_page * stationery.on_a_page
    parts = []
    for start in range(0, len(places), step):
        tell(f"{show(max(start - options['skip'], 0))} of {show(len(numbers))} labels.")
        labels = [each and {"number": str(each), "qr": next(codes)} for each in places[start : start + step]]
        parts.append(render_pdf("labels.typ", common | {"labels": labels}, made_at=printout.requested_at))
    return _joined(parts, title=f"Labels of {content['code']}")


def _joined(parts: list[bytes], *, title: str) -> bytes:
    """One PDF/A file of the pages of several, which asks to be printed at its actual size."""
    whole, file = PdfWriter(), io.BytesIO()
    for part in parts:
        whole.append(io.BytesIO(part), import_outline=False)
    # Only pages are appended. What makes a file PDF/A belongs to the whole of it, and is taken from the first part.
    first = PdfReader(io.BytesIO(parts[0]))
    for key in ("/Metadata", "/OutputIntents"):
        if key in first.root_object:
            whole.root_object[NameObject(key)] = first.root_object.raw_get(key).clone(whole)
    metadata = cast(StreamObject, whole.root_object["/Metadata"])
    metadata.set_data(re.sub(rb"(?<=<xmpTPg:NPages>)[0-9]+", b"%d" % len(whole.pages), metadata.get_data()))
    whole.create_viewer_preferences()[NameObject("/PrintScaling")] = NameObject("/None")
    whole.add_metadata({"/Title": title})
    whole.generate_file_identifiers()
    whole.write(file)
    return file.getvalue()
