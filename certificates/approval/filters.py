"""How the list of certificates is searched, on its page and in the API."""

import django_filters

from certificates.models import Certificate
from laboratory.toolkit.filters import SearchFilter


class CertificateFilter(django_filters.FilterSet):
    q = SearchFilter("number", "batch__code")
    batch = django_filters.CharFilter("batch__code", help_text="The batch's code.")

    class Meta:
        model = Certificate
        fields = ["q", "batch", "status", "number"]
