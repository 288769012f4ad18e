"""What the words of a heading say about a column that the caller does not know."""

import re

from readers.source import key_of
from readers.tables.headings import Heading
from readers.tables.model import Reason

# A heading with one of these words holds no measured values. The first reason that fits is given.
_WORDS = {
    Reason.COMMENT: """comment comments note notes remark remarks description memo observation observations bemerkung
        bemerkungen kommentar notiz commentaire commentaires""",
    Reason.STATUS: """flag flags qc qf qa qual quality status alarm alarms signature checksum crc valid ok outlier
        mode state""",
    Reason.UNCERTAINTY: """sd std stdev stddev stdv dev deviation rsd cv sem sigma variance unc uncertainty uncert err
        error precision stabw ±""",
    Reason.DERIVED: """average avg ave mean median sum offset diff difference delta residual resid drift correction corr
        bias recovery slope intercept min max minimum maximum mittelwert moyenne""",
    Reason.SETTING: """setpoint nominal target range limit lod loq mdl gain dilution factor digits expected certified
        threshold tolerance""",
    Reason.COUNTER: "index idx record rec row line scan seq sequence order counter step cycle point replicate rep",
    Reason.IDENTIFIER: """id no nr num number # code serial sn station stn stnnbr sta cast castno niskin rosette btlnbr
        sampno cruise expocode leg batch lot run rack vial cup position pos well plate tray operator analyst user
        instrument site event barcode""",
    Reason.POSITION: "lat latitude lon long longitude depth altitude elevation easting northing wavenumber",
    Reason.ELAPSED_TIME: """time elapsed duration timestamp epoch year yr month day doy julian jd hour hours minute
        minutes second seconds date datetime yyyy zeit datum""",
}
_REASONS = {reason: set(words.split()) for reason, words in _WORDS.items()}
# Only as the whole name, because "Total alkalinity" and "Nitrate N" are measured.
_WHOLE_NAMES = {"total": Reason.DERIVED, "n": Reason.DERIVED, "count": Reason.DERIVED, "u": Reason.UNCERTAINTY}
_NITROGEN_OXIDES = {"no2", "no3", "nox"}

_MEASURED = """salinity sal psal salnty conductivity cond temperature temp pressure pres press humidity rh ph ta
    alkalinity alk alkali talk dic tco ct at tcarbn pco fco oxygen oxy nitrate nitrat nitrite nitrit phosphate phspht
    silicate silcat silica ammonium ammonia nox po sio nh density mass weight voltage volt volts emf potential current
    resistance absorbance abs transmittance concentration conc turbidity chlorophyll chl fluorescence reading result
    value measurement signal salzgehalt temperatur druck masse gewicht spannung messwert wert"""
_MEASURED_WORDS = set(_MEASURED.split())
_BELOW_1000 = {"salinity", "sal", "psal", "salnty", "ph", "temperature", "temp", "abs", "absorbance", "ratio"}
_ANY_VALUE = {"value", "result", "reading", "concentration", "conc", "measurement", "wert", "messwert"}
_QUANTITIES = {"analyte", "element", "parameter", "quantity", "measurand", "compound", "variable"}
_MEANS = {"average", "avg", "ave", "mean", "median", "mittelwert", "moyenne", "total", "sum", "count"}
_WHO_MEASURED = {"operator", "analyst", "user", "instrument", "serial", "sn"}
_SAMPLE = re.compile(
    r"(samp(le)?|bottle|btl|niskin|flask|vial|probe|flasche)(id|name|no|nr|nbr|num|number|code|label)?"
)
_STATION = re.compile(r"(station|stn|sta|cast)(id|name|no|nr|nbr|num|number)?")
_TIME_UNITS = {"s", "ms", "sec", "secs", "seconds", "min", "mins", "minutes", "h", "hr", "hrs", "hours", "d", "days"}


def _is_nitrogen_oxide(heading: Heading) -> bool:
    return key_of(heading.name)[:3] in _NITROGEN_OXIDES and not heading.name.casefold().startswith(("no.", "no "))


def reason_in(heading: Heading) -> Reason | None:
    """Why a column with this heading holds no measured values; None if its words give no reason.

    >>> from readers.tables.headings import heading_of
    >>> [str(reason_in(heading_of(text))) for text in ("Record #", "NO3 flag", "NO3")]
    ['counter', 'status', 'None']
    """
    words = set(heading.words)
    if _is_nitrogen_oxide(heading):
        words.discard("no")
    if heading.k or heading.is_expanded:
        return Reason.UNCERTAINTY
    for reason, known_words in _REASONS.items():
        if words & known_words:
            return reason
    return _WHOLE_NAMES.get(key_of(heading.name))


def names_a_measurand(heading: Heading) -> bool:
    """Whether a heading has the name of something that laboratories measure."""
    return _is_nitrogen_oxide(heading) or not _MEASURED_WORDS.isdisjoint(heading.words)


def names_a_small_quantity(heading: Heading) -> bool:
    """Whether a heading names something that never reaches 1000, such as a salinity."""
    return not _BELOW_1000.isdisjoint(heading.words[-1:])


def names_any_value(heading: Heading) -> bool:
    """Whether a heading such as "Result" does not say which quantity its values are of."""
    return key_of(heading.name) in _ANY_VALUE


def names_a_quantity(heading: Heading) -> bool:
    """Whether a heading such as "Analyte" is that of a column which names each row's quantity."""
    return not _QUANTITIES.isdisjoint(heading.words)


def tells_rows_apart(heading: Heading) -> bool:
    """Whether a heading such as "Analyte" or "Sample type" says that a long table's rows are of different things."""
    return names_a_quantity(heading) or "type" in heading.words


def names_a_mean(heading: Heading) -> bool:
    """Whether a heading names a mean or a total, which may be calculated or be the only result."""
    return not _MEANS.isdisjoint(heading.words)


def names_a_sample(heading: Heading) -> bool:
    """Whether a heading is one such as "Sample name" or "sampnum"."""
    return bool(_SAMPLE.fullmatch(key_of(heading.name)))


def names_a_station(heading: Heading) -> bool:
    """Whether a heading names a station or a cast, within which bottles are numbered."""
    return bool(_STATION.fullmatch(key_of(heading.name)))


def names_who_measured(heading: Heading) -> bool:
    """Whether a heading names a person or an instrument."""
    return not _WHO_MEASURED.isdisjoint(heading.words)


def names_a_wavelength(heading: Heading) -> bool:
    """Whether a heading names a wavelength. "A (434 nm)" names an absorbance, and nM is a concentration."""
    words = heading.words
    is_named = not {"wavelength", "wavelengths", "wellenlange", "lambda", "λ", "wl"}.isdisjoint(words)
    return is_named or words == ["nm"] or (heading.unit == "nm" and not any(map(str.isdecimal, words)))


def is_elapsed_time(heading: Heading) -> bool:
    """Whether a heading gives a span of time, by its unit or by a word such as "elapsed"."""
    is_siemens = heading.unit in ("S", "mS", "MS") and "time" not in heading.words
    has_time_unit = heading.unit.casefold() in _TIME_UNITS and not is_siemens
    return has_time_unit or not {"elapsed", "duration"}.isdisjoint(heading.words)
