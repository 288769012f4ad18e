"""QR codes for pages, labels and PDFs."""

from collections.abc import Iterable, Iterator

import segno


def qr_codes(texts: Iterable[str]) -> Iterator[str]:
    """The code of each text as SVG, with no margin. All use the first one's mask, because choosing it is slow."""
    mask = None
    for text in texts:
        code = segno.make_qr(text, error="m", mask=mask, boost_error=False)
        mask = code.mask
        drawing = code.svg_inline(border=0, omitsize=True, svgclass=None, lineclass=None)
        yield drawing.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
