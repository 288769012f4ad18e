"""Departures from the laboratory's rules, which an approver accepts with a reason."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from uncertainty.models import Evaluation


class Flag(NamedTuple):
    """`key` names the field for its reason. Its `facts` are kept with that reason, for programs to read."""

    key: str
    message: str
    facts: Mapping[str, Any] = MappingProxyType({})


def _key_of(source: Evaluation, code: str) -> str:
    if source.run_id:
        owner = f"run-{source.run_id}"
    elif source.study_id:
        owner = f"study-{source.study_id}"
    elif source.comparison_id:
        owner = f"comparison-{source.comparison_id}"
    else:
        owner = "batch"
    words = [owner, source.topic.replace(".", "_"), code]
    return "-".join(word for word in words if word)


def flags_of(evaluations: Iterable[Evaluation]) -> list[Flag]:
    """One for each message: an instrument can serve several roles, runs and temperatures."""
    keys: dict[str, str] = {}
    owners: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for source in evaluations:
        for flag in source.result.get("flags", ()):
            keys.setdefault(flag["message"], _key_of(source, flag["code"]))
            owners[flag["message"]][str(source.run or source.study or source.comparison or source.batch)] = None
    return [Flag(key, f"{', '.join(owners[message])}: {message}") for message, key in keys.items()]
