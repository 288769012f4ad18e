"""The certified values as the JSON that each certificate's PDF carries."""

import re
from datetime import date
from itertools import zip_longest
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from batches.materials.built_in.standard_seawater import STANDARD_SEAWATER
from certificates.materials.base import Content
from certificates.models import Certificate
from uncertainty.monitoring.observations import values_of

Digits = Annotated[str, Field(pattern=r"^-?[0-9]+(\.[0-9]+)?$")]


class _Closed(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)


class CertifiedValue(_Closed):
    """Numbers are strings, so that they keep the digits that are printed. Each quantity has the unit one."""

    quantity: Literal["k15", "practical_salinity", "ph_t"]
    name: str
    """As printed."""
    temperature_c: float | None
    """At which a pH_T holds, on ITS-90."""
    value: Digits
    expanded_u: Digits
    """For any unopened container, until `valid_until_date`."""
    expanded_u_at_calibration: Digits
    k: Digits


class CertifiedValues(_Closed):
    """What a certificate of seawater-rm certifies. Whether it still holds is told at `verify_url`."""

    format: Literal["seawater-rm-certified-values-1"]
    number: str
    version: int
    producer: str
    material: Literal["ssw", "tris"]
    batch: str
    issue_date: date
    valid_until_date: date
    approver: str
    values: list[CertifiedValue]
    label_k15: Digits | None
    """Of Standard Seawater: the five decimals that a salinometer is standardised with."""
    convention: str | None
    """Of a buffer: that of its water mass fraction."""
    document_sha256: str
    """Of the input from which the values were computed."""
    budget_document_sha256: str
    verify_url: str
    is_example: bool


def _digits(printed: str) -> str:
    return re.sub(r"\s", "", printed).replace("−", "-")


def certified_values(certificate: Certificate, content: Content) -> str:
    assert certificate.evaluation is not None
    issue, material = content["issue"], certificate.batch.material
    main = "k15" if material == STANDARD_SEAWATER.key else "ph_t"
    # Seawater's salinity is printed after its one measured quantity, from which it follows.
    rows = zip_longest(content["values"], values_of(certificate.evaluation))
    values = [
        {"quantity": main if quantity else "practical_salinity", "name": row["quantity"]}
        | {"temperature_c": quantity["temperature_c"] if quantity else None}
        | {key: _digits(row[key]) for key in ("value", "expanded_u", "expanded_u_at_calibration", "k")}
        for row, quantity in rows
    ]
    found = {
        "format": "seawater-rm-certified-values-1",
        "number": issue["number"],
        "version": content["version"],
        "producer": content["producer"]["name"],
        "material": material,
        "batch": content["code"],
        "issue_date": issue["date"],
        "valid_until_date": content["valid_until"],
        "approver": issue["approver"],
        "values": values,
        "label_k15": _digits(content.get("label_value", "")) or None,
        "convention": content.get("convention"),
        "document_sha256": content["evaluation"]["sha256"],
        "budget_document_sha256": content["budget"]["sha256"],
        "verify_url": issue["verify_url"],
        "is_example": content["is_example"],
    }
    return CertifiedValues.model_validate(found).model_dump_json(indent=2)
