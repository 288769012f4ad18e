"""The OSIL logger's .hdr file: what its operator typed about a run."""

import re

from readers.first_release.model import Parsed, Reading, Settings
from readers.first_release.numbers import looks_numeric, number_at
from readers.first_release.source import Source, key_of

_FACTS = {"runid": "run", "salinometerserialnumber": "serial_number", "analyst": "operator", "rundate": "date"}


def read(source: Source, settings: Settings) -> Parsed | None:
    if not any(key_of(text) == "samplerunheaderfile" for _, text in source.head()):
        return None
    parsed, entries = Parsed("osil-header"), {}
    for line, text in source.filled():
        key, _, value = text.partition("=")
        # A field that nobody filled in keeps its row of x.
        entries[key_of(key)] = (line, re.sub(r"^[xX?]+$", "", value.strip(' \t;,"')))
    parsed.facts = {name: entries[key][1] for key, name in _FACTS.items() if entries.get(key, (0, ""))[1]}
    for when in ("start", "end"):
        found = {
            name: entries.get(when + key, (0, ""))
            for name, key in (("standby", "standbynumber"), ("zero", "zeroreading"))
        }
        texts = {name: number_at(text, line, name) for name, (line, text) in found.items() if looks_numeric(text)}
        if not float(texts.get("standby", 0)):
            parsed.warn(
                f"The standby at the {when} is blank or zero, so it and its zero reading are taken as not filled in."
            )
            continue
        for name, text in texts.items():
            parsed.add(Reading("Conditions", f"{name}_{when}", text, "", None, found[name][0], 1))
    return parsed
