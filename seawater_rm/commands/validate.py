import io
import sys
from argparse import Namespace
from collections.abc import Iterable
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from seawater_rm.commands import CommandError
from seawater_rm.validation import presenting, report
from seawater_rm.validation.findings import recompute
from seawater_rm.validation.simulation import presenting as simulation


def _write_new(names: Iterable[str], content: bytes) -> Path:
    """Under the first of the names that is free: an earlier report is evidence, and is never replaced."""
    for path in map(Path, names):
        is_made = False
        try:
            with path.open("xb") as file:
                is_made = True
                file.write(content)
        except FileExistsError:
            continue
        except OSError as error:
            if is_made:
                path.unlink()
            raise CommandError(f"Cannot write {path}: {error.strerror}. Name another file with --output.") from None
        return path
    raise CommandError(f"{path} exists, and a report replaces nothing. Name another file with --output.")


def run(options: Namespace) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console's code page may lack χ or ⁻⁶, and the manual is in UTF-8.
        sys.stdout.reconfigure(encoding="utf-8" if options.markdown else None, errors="backslashreplace")
    made_at, findings = datetime.now(UTC), recompute()
    if options.markdown:
        print(presenting.as_markdown(findings))
    else:
        print(*presenting.failures(findings), presenting.summary(findings), sep="\n")
        print(simulation.summary(findings.simulations))
        print(presenting.summary_of_misprints(findings), flush=True)
        dated = (f"validation-{made_at:%Y-%m-%d}{f'-{number}' if number > 1 else ''}.pdf" for number in count(1))
        path = _write_new([options.output] if options.output else dated, report.as_pdf(findings, made_at))
        print(f"The report is {path}")
    return int(bool(findings.failure_count))
