from collections.abc import Iterable, Iterator

import segno


def qr_codes(texts: Iterable[str]) -> Iterator[str]:
    """As SVG, with no margin. Texts that are alike share the first one's mask: choosing it is most of the work."""
    mask = None
    for text in texts:
        code = segno.make_qr(text, error="m", mask=mask, boost_error=False)
        mask = code.mask
        drawing = code.svg_inline(border=0, omitsize=True, svgclass=None, lineclass=None)
        yield drawing.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
