"""The filter of the list of people, on its page and in the API."""

import django_filters

from laboratory.models import Person
from laboratory.toolkit.filters import SearchFilter


class PersonFilter(django_filters.FilterSet):
    q = SearchFilter("username", "full_name", "function")

    class Meta:
        model = Person
        fields = ["q", "role", "is_active", "username"]
