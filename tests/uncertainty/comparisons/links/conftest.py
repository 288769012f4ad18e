import pytest

from tests.support.participants import ring_with_links


@pytest.fixture
def ring(db):
    return ring_with_links()
