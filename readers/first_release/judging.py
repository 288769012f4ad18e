"""What is doubtful in a file's readings, whatever the instrument's own summary says."""

from collections import Counter, defaultdict
from statistics import median

from readers.first_release.model import Parsed, Reading, by_group

WIDEST_SPREAD_RT = 1e-4  # 0.004 in salinity
FURTHEST_STANDARD_RT = 5e-5
WIDEST_SPREAD_ABSORBANCE = 0.01
_HIGHEST_RT = 1.3


def _name(reading: Reading) -> str:
    named = reading.more.get("id", "")
    return f"“{reading.sample}”" + (f" ({named})" if named and named != reading.sample else "")


def _ratios(parsed: Parsed) -> dict[int, str]:
    """By the identity of each doubtful reading, why it is."""
    flags: dict[int, str] = {}
    standards = defaultdict(list)
    for readings in by_group(r for r in parsed.readings if r.quantity == "rt" and r.text).values():
        first, values = readings[0], [each.value or 0 for each in readings]
        if not 0 < (middle := median(values)) <= _HIGHEST_RT:
            parsed.warn(f"{_name(first)} has Rt {middle:g}, which no seawater has. Is it 2·Rt?", first.line)
            flags |= dict.fromkeys(map(id, readings), "Not a possible Rt")
        elif (spread := max(values) - min(values)) > WIDEST_SPREAD_RT:
            parsed.warn(f"The readings of {_name(first)} differ by {spread:.6f} in Rt.", first.line)
            wild = (each for each in readings if abs((each.value or 0) - middle) > WIDEST_SPREAD_RT / 2)
            flags |= dict.fromkeys(map(id, wild), "Far from its sample's other readings")
        if first.more.get("is_standard"):
            standards[first.sample.upper()].append((middle, readings))
    for bottles in (each for each in standards.values() if len(each) > 2):
        usual = median(value for value, _ in bottles)
        for value, readings in (each for each in bottles if abs(each[0] - usual) > FURTHEST_STANDARD_RT):
            message = f"The standard {_name(readings[0])} reads {value - usual:+.6f} in Rt from the others."
            parsed.warn(message, readings[0].line)
            flags |= dict.fromkeys(map(id, readings), "Far from the other standards")
    return flags


def _kinetics(parsed: Parsed) -> dict[int, str]:
    flags: dict[int, str] = {}
    for readings in by_group(each for each in parsed.readings if "elapsed_s" in each.more).values():
        found = [each.absorbance for each in readings if each.absorbance is not None]
        if found and (spread := max(found) - min(found)) > WIDEST_SPREAD_ABSORBANCE:
            parsed.warn(f"The absorbance of {_name(readings[0])} moves by {spread:.3f}. A sheet takes its mean.")
            flags |= dict.fromkeys(map(id, readings), "Not steady")
    return flags


def judge(parsed: Parsed) -> None:
    flags = _ratios(parsed) | _kinetics(parsed)
    overloads = [reading for reading in parsed.readings if reading.text is None]
    first = {reading.group: reading for reading in reversed(overloads)}
    for group, count in Counter(reading.group for reading in overloads).items():
        how_many = "an overload" if count == 1 else f"{count} overloads, the first of them here"
        parsed.warn(f"{_name(first[group])} has {how_many}.", first[group].line)
    for place, reading in enumerate(parsed.readings if flags or overloads else ()):
        if flag := "Overload" if reading.text is None else flags.get(id(reading)):
            parsed.readings[place] = reading._replace(flag=reading.flag or flag)
