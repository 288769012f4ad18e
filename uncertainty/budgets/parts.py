"""Which of a budget's parts serve each of a batch's values, and what a person has yet to decide."""

from collections.abc import Sequence

from batches.models import Batch
from uncertainty.budgets.models import temperatures_of
from uncertainty.models import BudgetPart

REQUIRED_ROLES = (BudgetPart.Role.HOMOGENEITY, BudgetPart.Role.STABILITY, BudgetPart.Role.TRANSPORT)


def parts_of(batch: Batch) -> list[BudgetPart]:
    """The parts that are not void, oldest first."""
    return list(batch.budget_parts.filter(void_reason="").select_related("study"))


def topics_of(batch: Batch) -> list[str]:
    """One for each of the batch's values: its temperatures, or one empty text if it has none."""
    temperatures = temperatures_of(batch)
    if not temperatures:
        return [""]
    return temperatures


def serving(parts: Sequence[BudgetPart], topic: str) -> list[BudgetPart]:
    """One part for each component at a temperature: that for the temperature itself, or else that for all."""
    for_all = [part for part in parts if not part.topic]
    for_this_one = [part for part in parts if part.topic == topic]
    by_component = {(part.role, part.name): part for part in [*for_all, *for_this_one]}
    return list(by_component.values())


def topics_without(role: str, parts: Sequence[BudgetPart], topics: Sequence[str]) -> list[str]:
    """The topics at which no part serves a role."""
    in_role = [part for part in parts if part.role == role]
    return [topic for topic in topics if not serving(in_role, topic)]


def _joined_with_or(names: Sequence[str]) -> str:
    if len(names) == 1:
        return names[0]
    return f"{', '.join(names[:-1])} or {names[-1]}"


def undecided(batch: Batch, parts: Sequence[BudgetPart]) -> list[str]:
    """A sentence for each thing that a person has yet to decide or explain."""
    topics = topics_of(batch)
    missing = []
    for role in REQUIRED_ROLES:
        lacking = topics_without(role, parts, topics)
        if lacking == topics:
            missing.append(role.value)
        elif lacking:
            missing.append(f"{role.value} at {', '.join(lacking)} °C")

    sentences = []
    if missing:
        names = _joined_with_or(missing)
        sentences.append(f"The budget has nothing for {names}: choose a study, or say why it is negligible.")
    for part in parts:
        if part.justification.strip():
            continue
        temperatures = [topic for topic in topics if topic and part in serving(parts, topic)]
        question = part.what_to_justify(temperatures)
        if question:
            sentences.append(f"For {part.role}, say {question}.")
    return sentences
