import django_filters

from laboratory.toolkit.filters import SearchFilter
from uncertainty.models import Evaluation, Study


class EvaluationFilter(django_filters.FilterSet):
    q = SearchFilter("batch__code", "requested_by__full_name", "document_sha256")
    batch = django_filters.CharFilter("batch__code", help_text="The batch's code.")
    run = django_filters.NumberFilter()

    class Meta:
        model = Evaluation
        fields = ["q", "kind", "status", "batch", "run", "study", "comparison", "topic"]


class StudyFilter(django_filters.FilterSet):
    q = SearchFilter("name", "batches__code", "notes")
    batch = django_filters.CharFilter("batches__code", help_text="A batch's code.")

    class Meta:
        model = Study
        fields = ["q", "batch", "quantity"]
