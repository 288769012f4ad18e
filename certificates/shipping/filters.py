"""How the lists of customers and shipments are searched, on their pages and in the API."""

import django_filters

from certificates.models import Customer, Shipment
from laboratory.toolkit.filters import SearchFilter


class CustomerFilter(django_filters.FilterSet):
    q = SearchFilter("name", "contact_name", "email", "address", "notes")

    class Meta:
        model = Customer
        fields = ["q", "name"]


class ShipmentFilter(django_filters.FilterSet):
    q = SearchFilter("customer__name", "reference", "lines__batch__code", "notes")

    class Meta:
        model = Shipment
        fields = ["q", "customer", "reference"]
