"""Whether a direct run can take an upload, judged by the names of the upload's columns."""

from collections.abc import Sequence

from batches.materials.registry import MATERIALS
from measurements.direct_runs.files.columns import earlier_choices, proposed_key
from measurements.direct_runs.models import DirectRun
from measurements.uploads.models import Upload

_FORMATS = ("vindta", "airica", "aace", "table", "json")


def keys_named_in(upload: Upload) -> set[str]:
    """Give the keys of the defined quantities, of any material, that the upload's columns are proposed for."""
    names: Sequence[str] = upload.summary.get("quantities", ())
    keys = set()
    for material in MATERIALS.values():
        in_use = [quantity for quantity in material.defined_quantities if not quantity.is_retired]
        if in_use and names:
            earlier = earlier_choices(material.key)
            keys |= {proposed_key(name, in_use, earlier) or "" for name in names}
    return keys - {""}


def direct_run_can_take(run: DirectRun, upload: Upload, *, suits_other_runs: bool) -> bool:
    """Whether the run measures a quantity that the upload names. The run need not have been saved.

    If the upload names none and suits no other run, any direct run can take it: a person says what its columns are.
    """
    if upload.format not in _FORMATS or not any(material.defined_quantities for material in MATERIALS.values()):
        return False
    named = vars(upload).get("_named_keys")
    if named is None:
        named = vars(upload)["_named_keys"] = keys_named_in(upload)  # a page asks this for every run
    if not named:
        return not suits_other_runs
    return run.pk is None or run.quantities.filter(key__in=named).exists()
