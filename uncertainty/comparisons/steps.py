"""What comes next in a comparison."""

from typing import NamedTuple

from laboratory.models import Role
from laboratory.toolkit.pages.records import Action, url
from uncertainty.comparisons.reports.services import ROLES, open_stages
from uncertainty.models import Comparison, Report


class NextStep(NamedTuple):
    text: str
    action: Action


def next_step(comparison: Comparison) -> NextStep | None:
    def step(text: str, label: str, route: str, role: Role = Role.OPERATOR) -> NextStep:
        return NextStep(text, Action(label, url(route, comparison), role, primary=True))

    if comparison.is_finished:
        return None
    if not comparison.participants.filter(void_reason="").exists():
        return step("It has no participants yet.", "Add participants", "add-participants")
    has_results, last = comparison.results.filter(void_reason="").exists(), comparison.reports.first()
    if not (has_results or comparison.bottles.exists()):
        return step("No bottles have been sent yet.", "Send bottles", "add-sent-bottles")
    is_measured_here = comparison.dispersion is None and comparison.study_id is None
    if is_measured_here and not comparison.own_measurements.filter(void_reason="").exists():
        text = "The dispersion between its samples needs the coordinator's own measurements."
        return step(text, "Enter measurements", "add-own-measurements")
    silent = [str(each) for each in comparison.silent_participants]
    waiting = f"No result yet from {', '.join(silent[:8])}{' and more' * (len(silent) > 8)}. " * bool(silent)
    if silent and last is None:
        return step(waiting.strip(), "Enter results", "add-reported-results")
    stage = open_stages(comparison)[-1]
    name = "The final report" if stage == Report.Stage.FINAL else stage.label
    return step(f"{waiting}{name} comes next.", "Go to the reports", "comparison-reports", ROLES[stage])
