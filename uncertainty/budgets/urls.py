"""The routes of the pages of a batch's uncertainty budget."""

from django.urls import path

from laboratory.toolkit.pages.registers import register_routes
from uncertainty.budgets import views
from uncertainty.budgets.forms import BudgetPartForm
from uncertainty.budgets.services import budget_parts

urlpatterns = [
    path("batches/<int:pk>/budget/", views.budget, name="budget"),
    path("batches/<int:pk>/budget/edit/", views.edit, name="edit-budget"),
    path("batches/<int:pk>/budget/add/<slug:role>/", views.add_part, name="add-budget-part"),
    *register_routes(budget_parts, "budget-part", add_at=None, at="budget-parts", form=BudgetPartForm),
]
