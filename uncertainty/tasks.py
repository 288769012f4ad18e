from laboratory.background.jobs import HANDLERS, Handler
from metrology.documents import DocumentError, Problem
from metrology.kinds import evaluate
from uncertainty.comparisons.reports import services as reports
from uncertainty.evaluations.requests import JOB
from uncertainty.evaluations.services import finish
from uncertainty.models import WORKER_FAULT, Evaluation
from uncertainty.procedures.registry import evaluator_of


def _in_words(problem: Problem, evaluation: Evaluation) -> str:
    """Whoever handed a document in knows its keys. Whoever typed a sheet knows its rows."""
    if evaluation.comparison_id and problem.path[:1] == ("results",) and len(problem.path) > 1:
        return f"{evaluation.document['results'][problem.path[1]]['lab']}: {problem.message}"
    if evaluation.run is None:
        return problem.message if evaluation.parent or evaluation.topic else str(problem)
    place = evaluator_of(evaluation.run).place_of(problem, evaluation)
    return f"{place}: {problem.message}" if place else problem.message


def run_evaluation(evaluation_id: int) -> None:
    evaluation = Evaluation.objects.get(pk=evaluation_id)
    try:
        finish(evaluation, result=evaluate(evaluation.document))
    except DocumentError as error:
        finish(evaluation, error="\n".join(_in_words(problem, evaluation) for problem in error.problems))


def give_up(evaluation_id: int, error: str) -> None:
    message = f"{WORKER_FAULT} ({error}). Evaluate again; if it fails again, show the administrator this page."
    finish(Evaluation.objects.get(pk=evaluation_id), error=message)


HANDLERS[JOB] = Handler(run_evaluation, give_up)
HANDLERS[reports.JOB] = Handler(reports.store_pdf)
