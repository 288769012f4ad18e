"""How the list of evaluations is searched and filtered."""

import django_filters

from laboratory.toolkit.filters import SearchFilter
from uncertainty.models import Evaluation


class EvaluationFilter(django_filters.FilterSet):
    q = SearchFilter("batch__code", "requested_by__full_name", "document_sha256")
    batch = django_filters.CharFilter("batch__code", help_text="The batch's code.")
    run = django_filters.NumberFilter()

    class Meta:
        model = Evaluation
        fields = ["q", "kind", "status", "batch", "run", "study", "comparison", "topic"]
