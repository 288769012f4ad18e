"""The routes of a comparison's reports and exports."""

from django.urls import path

from uncertainty.comparisons.reports import views

urlpatterns = [
    path("comparisons/<int:pk>/reports/", views.reports, name="comparison-reports"),
    path("comparisons/<int:pk>/reports/<slug:stage>/issue/", views.issue, name="add-report"),
    path("comparisons/<int:pk>/reports/<slug:stage>/preview/", views.preview, name="preview-report"),
    path("comparisons/<int:pk>/export/<str:name>", views.export, name="export-comparison"),
    path("comparisons/<int:pk>/reopen/", views.reopen, name="reopen-comparison"),
    path("reports/<int:pk>/pdf/", views.pdf, name="report-pdf"),
    path("reports/<int:pk>/retry/", views.retry, name="retry-report"),
]
