"""The passages that the example laboratory writes for its certificates. They are constructed, like its readings."""

from certificates.models import Wording
from certificates.wording.services import update_wording
from seawater_rm.demo.laboratory import CONSTRUCTED, Example

VALIDITY = (
    "This applies to unopened containers that are stored as described here. The producer will tell customers if it "
    "finds that a value has changed."
)
_PASSAGES = {
    "ssw": {
        "minimum_sample": "Enough to flush the salinometer’s cell three times and fill it.",
        "commutability": (
            "No study of commutability was made. Waters of another ionic composition can differ in salt content at "
            "the same conductivity."
        ),
        "validity": VALIDITY,
        "storage": (
            "Store upright, out of sunlight, between 4 °C and 25 °C. Do not freeze. Before use, let the container "
            "reach the temperature of the laboratory, and turn it over gently to mix. Use it at once after opening."
        ),
    },
    "tris": {
        "minimum_sample": "Use a whole bottle. Differences within a bottle were not studied.",
        "commutability": "The medium is artificial seawater. No study of commutability was made.",
        "validity": VALIDITY,
        "storage": (
            "Store upright and in the dark, at room temperature. Do not freeze. Use it at once after opening, and "
            "discard what is left."
        ),
    },
}


def enter(example: Example) -> None:
    """Write the passages of each material."""
    for material, passages in _PASSAGES.items():
        wording = Wording.of(material)
        update_wording(
            actor=example.approver,
            record=wording,
            values=passages,
            lock_version=wording.lock_version,
            reason=CONSTRUCTED,
        )
