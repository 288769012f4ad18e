"""The comparisons that are not finished, for the home page."""

from collections.abc import Iterator

from laboratory.toolkit.pages.to_do import Task
from uncertainty.comparisons.steps import next_step
from uncertainty.models import Comparison

_MOST_COMPARISONS = 20


def comparison_tasks() -> Iterator[Task]:
    """The next step of each unfinished comparison."""
    for comparison in Comparison.objects.filter(is_finished=False)[:_MOST_COMPARISONS]:
        step = next_step(comparison)
        if step:
            yield Task.about(comparison, step.text, step.action)
