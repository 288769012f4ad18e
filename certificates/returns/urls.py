"""The addresses of the forms that record and void a return."""

from django.urls import path

from certificates.returns import views

urlpatterns = [
    path("batches/<int:pk>/stock/take-back/", views.add, name="add-return"),
    path("returns/<int:pk>/void/", views.void, name="void-return"),
]
