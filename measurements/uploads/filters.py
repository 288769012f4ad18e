"""The filters of the list of uploads."""

import django_filters

from laboratory.toolkit.filters import SearchFilter
from measurements.uploads.models import Upload


class UploadFilter(django_filters.FilterSet):
    q = SearchFilter("name", "sha256", "posted_by__full_name")

    class Meta:
        model = Upload
        fields = ["q", "status", "instrument"]
