"""Bytes as text, however they were saved."""

import codecs

from charset_normalizer import from_bytes

from readers.first_release.model import ReadError, cut_off

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030"]


def _wide_encoding(content: bytes) -> str | None:
    """Without a mark, UTF-16 shows by the zero in every other byte."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    even, odd = (content[start:4000:2] for start in (0, 1))
    for name, zeros, others in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if not marked and zeros.count(0) > 0.6 * len(zeros) and others.count(0) < 0.1 * len(others):
            return name
    return marked


def _code_page(content: bytes) -> str:
    """Western, unless whole words are outside ASCII: a few signs, such as ° and µ, tell nothing."""
    odd = b"\n".join([line for line in content[:500_000].splitlines() if not line.isascii()][:200])
    has_words = any(min(odd[place : place + 4]) > 127 for place in range(min(len(odd), 20_000) - 3))
    best = from_bytes(odd, cp_isolation=_CODE_PAGES).best() if has_words else None
    return best.encoding if best else "cp1252"


def decode(content: bytes) -> tuple[str, str]:
    """The text, and a remark if its encoding had to be inferred. Numbers are the same in every code page."""
    remark = ""
    encoding = _wide_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if error.reason in ("truncated data", "unexpected end of data") and (
            encoding or error.start < len(content) - 1
        ):
            raise cut_off(None, "it ends in the middle of a character") from None
        if encoding:
            raise ReadError(
                f"The file is marked as {encoding.upper()}, but is damaged at byte {error.start}."
            ) from None
        text = content.decode(encoding := _code_page(content), "replace")
        remark = f"It is not Unicode, and was read as {encoding}. Check any accented labels."
    text = text.replace("\ufeff", "").replace("\xa0", " ").removeprefix("ï»¿").rstrip("\x1a")
    if "\0" in text.rstrip("\0"):
        raise ReadError("The format is not known: this is neither text nor an Excel workbook.")
    if text.endswith("\0"):
        raise cut_off(None, "it ends in zero bytes")
    return text, remark
