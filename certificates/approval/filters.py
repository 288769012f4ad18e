import django_filters

from certificates.models import Certificate, Customer, Shipment
from laboratory.toolkit.filters import SearchFilter


class CertificateFilter(django_filters.FilterSet):
    q = SearchFilter("number", "batch__code")
    batch = django_filters.CharFilter("batch__code", help_text="The batch's code.")

    class Meta:
        model = Certificate
        fields = ["q", "batch", "status", "number"]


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
