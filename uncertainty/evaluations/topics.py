"""An evaluation's topic in words."""

from batches.materials.registry import is_quantity_key, quantity_named


def topic_in_words(topic: str) -> str:
    """Words that follow the name of a run or a study: "for Nitrate" or "at 25 °C". They are empty for no topic."""
    if not topic:
        return ""
    if is_quantity_key(topic):
        return f"for {quantity_named(topic).name}"
    return f"at {topic} °C"
