"""The routes of the pages of evaluations, and of the runs that they evaluate."""

from django.urls import path

from measurements.kinds import RUN_MODELS
from uncertainty.evaluations import run_views, views

urlpatterns = [
    path("evaluations/", views.evaluations, name="evaluations"),
    path("evaluations/add/", views.evaluate_document, name="evaluate-document"),
    path("evaluations/<int:pk>/", views.evaluation, name="evaluation"),
    path("evaluations/<int:pk>/document.json", views.stored_text, {"part": "document"}, name="evaluation-document"),
    path("evaluations/<int:pk>/result.json", views.stored_text, {"part": "result"}, name="evaluation-result"),
    path("evaluations/<int:pk>/monte-carlo/", views.monte_carlo, name="monte-carlo"),
    path("batches/<int:pk>/evaluate/", views.evaluate_batch, name="evaluate-batch"),
]

for model in RUN_MODELS:
    run_path = f"{model.list_route}/<int:pk>/"
    urlpatterns += [
        path(run_path, run_views.run, {"model": model}, name=model.route),
        path(f"{run_path}evaluate/", run_views.evaluate, {"model": model}, name=f"evaluate-{model.route}"),
    ]
