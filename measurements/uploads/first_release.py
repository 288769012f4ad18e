"""What version 0.1.0 found in an upload that it put on a sheet. See `readers.first_release` for why it is needed."""

from collections.abc import Mapping
from typing import Any

from readers.first_release import files, model, source
from readers.first_release.formats import posted
from readers.model import Parsed, Reading

# The headings of that version's sheets, which it knew in any table. Today's sheets may have others.
_SPELLINGS = {
    "bath_start_c": "bathstartc bathatstartc",
    "standby_start": "standbystart standbyatstart",
    "zero_start": "zerostart zeroatstart2rt",
    "bath_end_c": "bathendc bathatendc",
    "standby_end": "standbyend standbyatend",
    "zero_end": "zeroend zeroatend2rt",
    "target_g_kg": "targetgkg",
    "headspace_cm3": "headspacecm3 headspacecm³",
    "air.temperature_c": "airtemperaturec airc",
    "pressure_pa": "airpressurepa pressurepa",
    "air.humidity_percent": "airhumiditypercent humiditypercent",
    "scoop_full_g": "scoopfullg",
    "scoop_empty_g": "scoopemptyg scoopemptiedg",
    "flask_with_kcl_g": "flaskwithkclg flaskkclg",
    "flask_empty_g": "flaskemptyg",
    "flask_with_water_g": "flaskwithwaterg flaskwaterg",
    "flask_full_g": "flaskfullg",
    "reweighing.flask_full_g": "reweighingflaskfullg flaskreweighedg",
    "reweighing.air.temperature_c": "reweighingairtemperaturec airatreweighingc",
    "reweighing.air.pressure_pa": "reweighingairpressurepa pressureatreweighingpa",
    "reweighing.air.humidity_percent": "reweighingairhumiditypercent humidityatreweighingpercent",
    "flask_with_standard_g": "flaskwithstandardg flaskstandardg",
    "vessel_empty_g": "vesselemptyg",
    "vessel_full_g": "vesselfullg",
    "empty_g": "emptyg withoutitg",
    "full_g": "fullg withitg",
    "temperature_c": "temperaturec",
    "depth_m": "depthm depthofh₂outletm",
    "density_kg_m3": "densitykgm3 densitykgm³",
    "check_molality_mol_kg": "checkmolalitymolkg hclmolkg",
    "activity_coefficient": "activitycoefficient γ",
    "emf_v": "emfv potentialv",
    "sd_uv": "sduv standarddeviationμv",
    "blank.a434": "blanka434 blank434a",
    "blank.a578": "blanka578 blank578a",
    "blank.a730": "blanka730 blank730a",
    "a434": "a434 dye434a",
    "a578": "a578 dye578a",
    "a730": "a730 dye730a",
    "second_addition.a434": "secondadditiona434 moredye434a",
    "second_addition.a578": "secondadditiona578 moredye578a",
    "second_addition.a730": "secondadditiona730 moredye730a",
}
_HEADINGS = {heading: key for key, headings in _SPELLINGS.items() for heading in headings.split()}


def read_as_first_released(content: bytes, stored: Mapping[str, Any]) -> Parsed | None:
    """What that version read with an upload's settings; None if it could not read the file.

    Its warnings and flags had no codes.
    """
    columns = _HEADINGS | stored.get("columns", {})
    try:
        parsed = files.read(content, model.Settings(stored.get("date_order", ""), stored.get("ratio", ""), columns))
    except model.ReadError:
        return None
    readings = [Reading(**reading._asdict()) for reading in parsed.readings]
    return Parsed(parsed.format, readings, parsed.warnings, parsed.facts)


def lines_as_first_released(content: bytes, format_key: str, sheet: str) -> list[str] | None:
    """The lines that its readings' numbers refer to; None if that version could not open the file."""
    try:
        sources = source.sources_of(content)
        if format_key == "json":
            return ["   ".join(map(": ".join, entry.items())) for entry in posted.entries_of(sources[0])]
    except model.ReadError:
        return None
    return next((list(text.lines) for text in sources if text.sheet == sheet), None)
