"""What a release let programs and stored data rely on is still there."""

from pathlib import Path

import pytest

from tests.support import surface

RELEASES = sorted(Path(__file__).parent.glob("*.txt"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_no_released_name_route_field_or_migration_has_gone_or_changed(db, release):
    pinned = set(surface.pinned(release))
    assert len(pinned) > 1000
    assert sorted(pinned - surface.facts()) == []
