"""What each column of a table of unknown layout is: a measured value, a label, a time, or nothing to read.

A column of numbers is taken as measured only if something speaks for that. Otherwise it is in doubt, and a person
must say what it is.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from readers.source import key_of
from readers.tables import vocabulary
from readers.tables.layout import FileTable
from readers.tables.meanings import DAY_COUNT, MEASURED, ROLES, STATION, WAVELENGTH, meaning_of, names_for_answers
from readers.tables.model import IGNORED, Reason, TableColumn
from readers.tables.profiles import ColumnProfile
from readers.tables.units import is_unit

_ROLES_OF_ONE_COLUMN = ("date", "time", DAY_COUNT, WAVELENGTH, "quantity", "unit")
_NEVER_MEASURED = (Reason.COMMENT, Reason.STATUS, Reason.UNCERTAINTY)
_NUMBERING = (Reason.COUNTER, Reason.IDENTIFIER)
_MOST_UNKNOWN_COLUMNS = 8
_MOST_TITLE_ROWS = 3
_HIGHEST_RATIO = 2.6


@dataclass
class _Column:
    """A column while its role is being decided."""

    profile: ColumnProfile
    role: str = IGNORED
    reason: Reason | None = None
    doubt: str = ""
    is_settled: bool = False  # by a known heading, or by an answer


def columns_of(table: FileTable, meanings: Mapping[str, str]) -> list[TableColumn]:
    """Each column with its role. `meanings` has what the caller knows, by the key of each heading."""
    names = names_for_answers([heading.text for heading in table.headings])
    columns = [_first_look(ColumnProfile(table, place), name, meanings) for place, name in enumerate(names)]
    _keep_first_of_each_role(columns)
    _take_numbered_samples_as_readings(columns, meanings)
    _choose_label(columns, table)
    _choose_quantity_column(columns)
    _doubt_unknown_values(columns, table)
    _doubt_left_out_values(columns)
    return [_described(column, table) for column in columns]


def _described(column: _Column, table: FileTable) -> TableColumn:
    profile = column.profile
    example = table.rows[0].at(profile.place) or next(iter(profile.texts), "")
    reason = column.reason if column.role == IGNORED else None
    heading = profile.heading
    return TableColumn(
        profile.place, heading.text, column.role, profile.unit, heading.k, example[:40], reason, column.doubt
    )


def _values(columns: list[_Column]) -> list[_Column]:
    return [column for column in columns if column.role not in ROLES]


def _has(columns: list[_Column], *roles: str) -> bool:
    return any(column.role in roles for column in columns)


def _first_look(profile: ColumnProfile, name_for_answers: str, meanings: Mapping[str, str]) -> _Column:
    """The role that a column has by itself."""
    meaning = meanings.get(key_of(name_for_answers)) or meaning_of(profile.heading.text, meanings)
    if meaning is None and profile.unit:
        meaning = meaning_of(f"{profile.heading.name} ({profile.unit})", meanings)
    if meaning in ("date", "time") and profile.has_numbers and not profile.has_dates:
        return _numbers_under_a_time(profile)
    if meaning:
        return _Column(profile, meaning, Reason.ANSWERED, is_settled=True)
    if not profile.cells:
        return _Column(profile, reason=Reason.EMPTY)
    reason = vocabulary.reason_in(profile.heading)
    if profile.has_dates and not (profile.has_numbers and reason in _NUMBERING):
        return _Column(profile, "date")
    if profile.has_times:
        is_elapsed = vocabulary.is_elapsed_time(profile.heading)
        return _Column(profile, IGNORED if is_elapsed else "time", Reason.ELAPSED_TIME)
    if vocabulary.names_a_station(profile.heading) and not profile.has_fractions:
        return _Column(profile, STATION)
    says_measured = reason is None and _says_measured(profile)
    if profile.has_numbers or (says_measured and profile.numbers):
        return _column_of_numbers(profile, reason)
    column = _Column(profile, reason=reason or Reason.TEXT)
    if reason is None and profile.has_fractions and 5 * len(profile.numbers) >= len(profile.cells):
        column.doubt = "It has both numbers and text."
    return column


def _says_measured(profile: ColumnProfile) -> bool:
    return is_unit(profile.unit) or vocabulary.names_a_measurand(profile.heading)


def _numbers_under_a_time(profile: ColumnProfile) -> _Column:
    if profile.has_day_counts and not vocabulary.is_elapsed_time(profile.heading):
        return _day_counts(profile)
    if key_of(profile.heading.name) == "measured":
        return _Column(profile, MEASURED)
    return _Column(profile, reason=Reason.ELAPSED_TIME)


def _day_counts(profile: ColumnProfile) -> _Column:
    doubt = f"{profile.texts[0]} may be Excel's count of days. If it is, say so, or format its column as dates."
    return _Column(profile, DAY_COUNT, doubt=doubt)


def _column_of_numbers(profile: ColumnProfile, reason: Reason | None) -> _Column:
    heading = profile.heading
    if vocabulary.names_a_wavelength(heading) and reason not in _NEVER_MEASURED:
        return _Column(profile, WAVELENGTH)
    if vocabulary.is_elapsed_time(heading):
        return _Column(profile, reason=Reason.ELAPSED_TIME)
    if profile.has_day_counts and reason in (None, Reason.ELAPSED_TIME) and not _says_measured(profile):
        return _day_counts(profile)
    is_a_repeat = reason in _NUMBERING and bool(profile.stem) and profile.has_fractions  # such as "Rep 2"
    if reason is None or is_a_repeat:
        return _Column(profile, MEASURED)
    return _Column(profile, reason=reason)


def _keep_first_of_each_role(columns: list[_Column]) -> None:
    for role in _ROLES_OF_ONE_COLUMN:
        for column in [column for column in columns if column.role == role][1:]:
            if role == WAVELENGTH:
                column.doubt = "The table has several columns of wavelengths, and only the first is used."
            column.role = IGNORED
            column.reason = Reason.SECOND_OF_ITS_KIND


def _take_numbered_samples_as_readings(columns: list[_Column], meanings: Mapping[str, str]) -> None:
    """Numbers with decimals under "Sample 1" or "Cell 2" are readings, and no labels."""
    for column in columns:
        profile = column.profile
        if column.role != "sample" or key_of(profile.name) in meanings:
            continue
        if profile.stem and profile.has_numbers and profile.has_fractions:
            are_ratios = all(0 < number < _HIGHEST_RATIO for number in profile.numbers)
            has_digits_of_a_ratio = any(int(number.as_tuple().exponent) <= -5 for number in profile.numbers)
            is_ratio = profile.stem == "sample#" and are_ratios and has_digits_of_a_ratio
            column.role = "ratio" if is_ratio else MEASURED


def _choose_label(columns: list[_Column], table: FileTable) -> None:
    """If no column is headed as the sample, the likeliest one of text or of identifiers is the sample."""
    if _has(columns, "sample"):
        return
    unused = [column for column in columns if column.role == IGNORED and not column.is_settled and column.profile.cells]
    named = [
        column for column in columns if not column.is_settled and vocabulary.names_a_sample(column.profile.heading)
    ]
    texts = [column for column in unused if column.reason == Reason.TEXT and not column.doubt]
    identifiers = [column for column in unused if column.reason == Reason.IDENTIFIER and _may_label(column.profile)]
    stations = [column for column in columns if column.role == STATION]
    whole = [column for column in named if not (column.profile.has_numbers and column.profile.has_fractions)]
    candidates = [column for column in whole if column.profile.cells] or sorted(
        texts + [column for column in identifiers + stations if not column.profile.has_numbers],
        key=lambda column: column.profile.place,
    )
    if not candidates:
        candidates = identifiers + [column for column in stations if _may_label(column.profile)]
    if not candidates:
        return
    label = candidates[0]
    is_sparse = 2 * len(label.profile.texts) <= min(len(table.rows), 200) or not table.rows[0].at(label.profile.place)
    if is_sparse and label in texts and _has(columns, "date", "time"):
        label.doubt = "It may hold comments, or the names of the samples."
    label.role = "sample"
    label.is_settled = True


def _may_label(profile: ColumnProfile) -> bool:
    """Whether a column of identifiers tells samples apart. An operator or an instrument does not."""
    if vocabulary.names_who_measured(profile.heading):
        return False
    return not profile.has_numbers or (len(set(profile.texts)) > 1 and not profile.has_fractions)


def _choose_quantity_column(columns: list[_Column]) -> None:
    """In a long table, a column such as "Analyte" says what the one column of values holds."""
    values = [column for column in _values(columns) if vocabulary.names_any_value(column.profile.heading)]
    if len(values) != 1 or _has(columns, "quantity"):
        return
    for column in columns:
        if (
            column.reason == Reason.TEXT
            and column.role == IGNORED
            and vocabulary.names_a_quantity(column.profile.heading)
        ):
            column.role = "quantity"
            values[0].role = "value"
            return


def _doubt_unknown_values(columns: list[_Column], table: FileTable) -> None:
    values = _values(columns)
    unknown = [column for column in values if not column.is_settled]
    names = Counter(column.profile.name for column in unknown)
    stems = Counter(column.profile.stem for column in values if column.profile.stem)
    is_plain = _is_plain(columns, table)
    for column in unknown:
        profile = column.profile
        earlier = [other.profile for other in values if other.profile.place < profile.place]
        is_a_repeat = stems[profile.stem] > 1
        if not profile.heading.text:
            column.doubt = "It has no heading."
        elif names[profile.name] > 1 and not _has(columns, "sample"):
            column.doubt = "Another column has the same heading."
        elif not is_a_repeat and any(
            profile.is_mean_of(earlier[-n:], table.rows) for n in range(2, min(len(earlier), 10) + 1)
        ):
            column.doubt = "It seems to be the mean of the columns before it."
        elif _says_measured(profile):
            if not profile.unit and not profile.has_fractions and all(0 <= number <= 9 for number in profile.numbers):
                column.doubt = "Its small whole numbers may be flags." if profile.numbers and len(values) > 1 else ""
        elif profile.goes_in_steps:
            column.doubt = "Its numbers go in equal steps, as those of a counter or an axis do."
        elif len(values) == 1 or (profile.has_fractions and is_a_repeat):
            continue
        elif profile.numbers and not profile.has_fractions:
            column.doubt = "Its whole numbers may count or identify something."
        elif not is_plain:
            column.doubt = "Its heading names no known quantity and no unit."


def _is_plain(columns: list[_Column], table: FileTable) -> bool:
    """Whether a table is one that a person typed: a label or a time, and a few values. An instrument's has more."""
    has_other_numbers = any(
        column.role == IGNORED and not column.is_settled and column.profile.has_numbers
        for column in columns
        if column.reason not in (Reason.DERIVED, Reason.UNCERTAINTY)
    )
    unknown = [column for column in _values(columns) if not column.is_settled and not _says_measured(column.profile)]
    title_count = sum(row.reason == Reason.TITLE for row in table.left_out)
    is_small = len(unknown) <= _MOST_UNKNOWN_COLUMNS and title_count <= _MOST_TITLE_ROWS
    return is_small and not has_other_numbers and _has(columns, "sample", "date", "time", WAVELENGTH)


def _doubt_left_out_values(columns: list[_Column]) -> None:
    """A word in a heading may mislead: "Mean" may be the only result, and "Line voltage" is measured."""
    values = _values(columns)
    stems = Counter(column.profile.stem or column.profile.name for column in values)
    has_repeats = any(count > 1 for count in stems.values())
    for column in columns:
        profile = column.profile
        if column.role != IGNORED or column.is_settled or not profile.has_numbers or column.doubt:
            continue
        if column.reason in _NEVER_MEASURED or column.reason is None or vocabulary.is_elapsed_time(profile.heading):
            continue
        is_a_mean = vocabulary.names_a_mean(profile.heading)
        if is_a_mean and has_repeats:
            continue
        is_measurand = vocabulary.names_a_measurand(profile.heading) and profile.has_fractions
        is_odd_number = column.reason in _NUMBERING and profile.has_fractions
        is_all_there_is = not values and (profile.has_fractions or column.reason == Reason.DERIVED)
        if is_a_mean or is_measurand or is_odd_number or is_all_there_is:
            column.doubt = f"It may be measured, although its heading suggests that {column.reason.words}."
