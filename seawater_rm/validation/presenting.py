"""The findings as text: the same tables for the manual's page and for the report."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from string import ascii_lowercase

from laboratory.toolkit.tables import NumberCell, PlainTable
from metrology.rounding import group_digits, round_value, signed
from seawater_rm.validation.checks import Outcome
from seawater_rm.validation.findings import SOURCES, Findings
from seawater_rm.validation.simulation import coverage_tables

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_HEADINGS = ("Source", "Quantity", "Unit", "Published", "Ours", "Difference")
RULE = (
    "The tolerance is half a unit of the last printed digit, unless a letter gives the reason for a wider one.\n"
    "Ours is shown with one digit more than was printed, and judged before that rounding."
)


def _compared(outcome: Outcome) -> tuple[str, NumberCell, NumberCell, NumberCell, NumberCell]:
    """The unit, then published, ours, their difference and the tolerance in it."""
    check, ours = outcome.check, outcome.ours
    digits, _, power = ("", "", "") if check.is_finding else check.published.partition("e")
    unit = f"10{power.translate(_SUPERSCRIPT)} {check.unit}".strip() if power else check.unit

    def in_unit(number: Decimal) -> Decimal:
        return number.scaleb(-int(power or 0))

    if check.is_finding:
        texts = [check.published, "none" if ours is None else "yes" if ours else "no", "", ""]
    else:
        decimals = len(digits.partition(".")[2]) + 1
        texts = [group_digits(digits), "none", "", group_digits(f"{in_unit(check.tolerance):f}")]
        if ours is not None:
            texts[1] = _shown(float(in_unit(ours)), decimals)
            texts[2] = _shown(float(in_unit(ours - check.value)), decimals, with_sign=True)
    published, found, difference, tolerance = (NumberCell(None, text) for text in texts)
    return unit, published, found, difference, tolerance


def _shown(number: float, decimals: int, *, with_sign: bool = False) -> str:
    if abs(number) >= 1e9:  # only a broken computation, which must not break the report
        return f"{number:.3g}"
    return signed(number, decimals) if with_sign else group_digits(round_value(number, decimals))


def summary(findings: Findings) -> str:
    count = len(findings.checked)
    if failed := findings.failure_count:
        return f"Validation failed: {failed} {'check does' if failed == 1 else 'checks do'} not hold."
    wider = sum(outcome.check.wider is not None for outcome in findings.checked)
    return f"All {count} checks hold: {count - wider} to the last printed digit, and {wider} within a wider tolerance."


def summary_of_misprints(findings: Findings) -> str:
    return (
        f"The sources have {len(findings.misprints)} misprints and inconsistencies. With them go "
        f"{len(findings.not_reproduced)} more published values, which we do not reproduce."
    )


def failures(findings: Findings) -> Iterator[str]:
    for outcome in findings.failed:
        unit, published, ours, _, tolerance = _compared(outcome)
        allowed = f", tolerance {tolerance}" if tolerance.text else ""
        reason = outcome.error or f"published {published}, ours {ours}{allowed}{f' ({unit})' if unit else ''}."
        yield f"{outcome.check.source}. {outcome.check.quantity}: {reason}"
    yield from coverage_tables.failures(findings.simulations)


def _reasons(findings: Findings) -> dict[str, str]:
    """The letter of each reason for a wider tolerance."""
    reasons = dict.fromkeys(outcome.check.wider.reason for outcome in findings.checked if outcome.check.wider)
    return dict(zip(reasons, ascii_lowercase, strict=False))


def key_tables(findings: Findings) -> list[PlainTable]:
    reasons = [(letter, reason) for reason, letter in _reasons(findings).items()]
    second_hand = "† The value is at second hand: it was not checked against this source itself."
    return [
        PlainTable("Sources", ("Name", "Source"), list(SOURCES.items()), second_hand),
        PlainTable("Wider tolerances", ("Letter", "Reason"), reasons),
    ]


def value_tables(findings: Findings) -> Iterator[PlainTable]:
    letters = _reasons(findings)

    def row(outcome: Outcome) -> Sequence[str | NumberCell]:
        check, verdict = outcome.check, "holds" if outcome.holds else "FAILS"
        letter = f" ({letters[check.wider.reason]})" if check.wider else ""
        return check.source, check.quantity, *_compared(outcome), verdict + letter

    for table, outcomes in findings.tables:
        yield PlainTable(table.title, (*_HEADINGS, "Tolerance", "Verdict"), list(map(row, outcomes)), table.note)


def misprint_tables(findings: Findings) -> list[PlainTable]:
    faults, values = [], []
    for number, (misprint, outcomes) in enumerate(findings.misprints, 1):
        faults.append((str(number), misprint.source, misprint.fault, misprint.remedy))
        values += [(str(number), each.check.source, each.check.quantity, *_compared(each)[:-1]) for each in outcomes]
    return [
        PlainTable("What we do about each", ("No.", "Source", "What is wrong", "What we do"), faults),
        PlainTable(
            "Values that we do not reproduce",
            ("No.", *_HEADINGS),
            values,
            "The number is that of the misprint. These have no tolerance, and fail only if they cannot be computed.",
        ),
    ]


def _markdown_table(table: PlainTable) -> str:
    rule = "|" + "".join("--:|" if is_numeric else "---|" for is_numeric in table.numeric)
    heading, *rows = ("| " + " | ".join(map(str, row)) + " |" for row in (table.headings, *table.rows))
    return "\n\n".join(filter(None, (f"### {table.title}", "\n".join((heading, rule, *rows)), table.note)))


def as_markdown(findings: Findings) -> str:
    parts = [
        "## Published values",
        f"{summary(findings)}\n{RULE}",
        *map(_markdown_table, (*key_tables(findings), *value_tables(findings))),
        f"## {coverage_tables.TITLE}",
        f"{coverage_tables.summary(findings.simulations)}\n{coverage_tables.INTRODUCTION}",
        *map(_markdown_table, coverage_tables.tables(findings.simulations)),
        "## Misprints",
        summary_of_misprints(findings),
        *map(_markdown_table, misprint_tables(findings)),
    ]
    return "\n\n".join(parts).replace("*", r"\*")
