"""How the API's list of matters is filtered."""

import django_filters

from certificates.models import Matter


class MatterFilter(django_filters.FilterSet):
    batch = django_filters.CharFilter("certificate__batch__code", help_text="The batch's code.")
    is_open = django_filters.BooleanFilter("decision", "isnull")

    class Meta:
        model = Matter
        fields = ["certificate", "batch", "cause", "is_open"]
