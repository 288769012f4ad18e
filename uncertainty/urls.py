from django.urls import path

from laboratory.toolkit.pages.registers import register_routes
from measurements.models import RUN_MODELS
from uncertainty.budgets import views as budgets
from uncertainty.budgets.forms import BudgetPartForm
from uncertainty.budgets.services import budget_parts
from uncertainty.comparisons import services as compared
from uncertainty.comparisons import views as comparisons
from uncertainty.comparisons.forms import AdoptionForm, BottleForm, ComparisonForm, ParticipantForm, ResultForm
from uncertainty.comparisons.reports import views as reports
from uncertainty.densities import views as density_views
from uncertainty.densities.services import densities
from uncertainty.evaluations import run_views as runs
from uncertainty.evaluations import views as evaluations
from uncertainty.harned_results import electrode_views as electrodes
from uncertainty.kcl_results import salinometer_views as salinometers
from uncertainty.monitoring import views as monitoring
from uncertainty.salinity import views as scale
from uncertainty.studies import views as studies
from uncertainty.studies.forms import CheckForm, StudyValueForm
from uncertainty.studies.services import checks, exclusions, study_values

urlpatterns = [
    path("evaluations/", evaluations.evaluations, name="evaluations"),
    path("evaluations/add/", evaluations.evaluate_document, name="evaluate-document"),
    path("evaluations/<int:pk>/", evaluations.evaluation, name="evaluation"),
    path(
        "evaluations/<int:pk>/document.json", evaluations.stored_text, {"part": "document"}, name="evaluation-document"
    ),
    path("evaluations/<int:pk>/result.json", evaluations.stored_text, {"part": "result"}, name="evaluation-result"),
    path("evaluations/<int:pk>/monte-carlo/", evaluations.monte_carlo, name="monte-carlo"),
    path("batches/<int:pk>/evaluate/", evaluations.evaluate_batch, name="evaluate-batch"),
    *(path(f"{model.list_route}/<int:pk>/", runs.run, {"model": model}, model.route) for model in RUN_MODELS),
    *(
        path(f"{model.list_route}/<int:pk>/evaluate/", runs.evaluate, {"model": model}, f"evaluate-{model.route}")
        for model in RUN_MODELS
    ),
    path("electrode-sets/<int:pk>/", electrodes.electrode_set, name="electrode-set"),
    path("studies/", studies.studies, name="studies"),
    path("studies/add/<material:material>/<slug:variant>/", studies.add, name="add-study"),
    path("studies/<int:pk>/", studies.study, name="study"),
    path("studies/<int:pk>/edit/", studies.edit, name="edit-study"),
    path("studies/<int:pk>/void/", studies.void, name="void-study"),
    path("studies/<int:pk>/evaluate/", studies.evaluate, name="evaluate-study"),
    path("studies/<int:pk>/results/", studies.results, name="study-results"),
    path("studies/<int:pk>/results/add/", studies.add_results, name="add-study-results"),
    path("studies/<int:pk>/leave-out/", studies.exclude, name="add-exclusion"),
    path("studies/<int:pk>/start-run/", studies.start_run, name="start-run-for-study"),
    *register_routes(study_values, "study-value", add_at=None, at="study-values", form=StudyValueForm),
    *register_routes(exclusions, "exclusion", add_at=None, at="exclusions"),
    path("batches/<int:pk>/budget/", budgets.budget, name="budget"),
    path("batches/<int:pk>/budget/edit/", budgets.edit, name="edit-budget"),
    path("batches/<int:pk>/budget/add/<slug:role>/", budgets.add_part, name="add-budget-part"),
    *register_routes(budget_parts, "budget-part", add_at=None, at="budget-parts", form=BudgetPartForm),
    path("batches/<int:pk>/checks/", monitoring.checks, name="checks"),
    *register_routes(checks, "check", add_at="batches/<int:pk>/checks/add/", at="checks", form=CheckForm),
    path("calibration-effects/", monitoring.effects, name="effects"),
    path("calibration-effects/evaluate/", monitoring.evaluate, name="evaluate-effects"),
    path("salinity/", scale.calculator, name="calculator"),
    path("salinity/tables/", scale.tables, name="oceanographic-tables"),
    path("evaluations/<int:pk>/salinities.csv", scale.salinities, name="salinities"),
    path("instruments/<int:pk>/control-charts/", salinometers.charts, name="control-charts"),
    path("batches/<int:pk>/densities/", density_views.densities, name="densities"),
    *register_routes(densities, "density", add_at="batches/<int:pk>/densities/add/", at="densities"),
    path("comparisons/", comparisons.comparisons, name="comparisons"),
    path("comparisons/<int:pk>/", comparisons.comparison, name="comparison"),
    path("comparisons/<int:pk>/evaluate/", comparisons.evaluate, name="evaluate-comparison"),
    path("comparisons/<int:pk>/pairs/", comparisons.pairs, name="comparison-pairs"),
    *(
        path(f"comparisons/<int:pk>/{name}/", comparisons.listed, {"name": name}, f"comparison-{name}")
        for name in ("participants", "samples", "results")
    ),
    *(
        path(f"comparisons/<int:pk>/{what}/add/", comparisons.add_rows, {"what": what}, f"add-{name}")
        for what, name in {
            "participants": "participants",
            "bottles": "sent-bottles",
            "arrivals": "arrivals",
            "own": "own-measurements",
            "results": "reported-results",
        }.items()
    ),
    *register_routes(
        compared.comparisons, "comparison", add_at="comparisons/add/", at="comparisons", form=ComparisonForm
    ),
    *register_routes(compared.participants, "participant", add_at=None, at="participants", form=ParticipantForm),
    *register_routes(compared.sent_bottles, "sent-bottle", add_at=None, at="sent-bottles", form=BottleForm),
    *register_routes(compared.own_measurements, "own-measurement", add_at=None, at="own-measurements"),
    *register_routes(compared.reported_results, "reported-result", add_at=None, at="reported-results", form=ResultForm),
    *register_routes(
        compared.adoptions,
        "adoption",
        add_at="batches/<int:pk>/adoptions/add/",
        at="adoptions",
        form=AdoptionForm,
        lead="The reference value takes the place of the batch's own measurements, in its budget and its certificate.",
    ),
    path("comparisons/<int:pk>/reports/", reports.reports, name="comparison-reports"),
    path("comparisons/<int:pk>/reports/<slug:stage>/issue/", reports.issue, name="add-report"),
    path("comparisons/<int:pk>/reports/<slug:stage>/preview/", reports.preview, name="preview-report"),
    path("comparisons/<int:pk>/export/<str:name>", reports.export, name="export-comparison"),
    path("comparisons/<int:pk>/reopen/", reports.reopen, name="reopen-comparison"),
    path("reports/<int:pk>/pdf/", reports.pdf, name="report-pdf"),
    path("reports/<int:pk>/retry/", reports.retry, name="retry-report"),
]
