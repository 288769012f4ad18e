"""The address at which a page asks how far a job is."""

from django.urls import path

from laboratory.background import views

urlpatterns = [path("jobs/<slug:kind>/<int:pk>/", views.progress, name="job-progress")]
