"""What a grid can take. Its page holds this as a signed token, so that one route can serve every grid."""

from collections.abc import Sequence
from typing import NamedTuple

from django.core import signing

from readers.tables.wanted import Wanted

Texts = dict[str, str]  # one row of a grid, by the keys of its columns
_SALT = "grid shape"


class ShapeColumn(NamedTuple):
    """One column of a grid. If its values repeat as columns, it is the last, and has the keys KEY.0, KEY.1, …"""

    wanted: Wanted
    is_preset: bool = False  # a row that has nothing else is unused
    identifies: bool = False  # a table's row goes to the row that has the same text here
    is_row_name: bool = False  # it is shown, and cannot be typed in


class GridShape(NamedTuple):
    """The columns of a grid, from left to right, and how its rows behave."""

    columns: Sequence[ShapeColumn]
    most_rows: int = 0  # to which it can grow; 0 if it cannot grow
    most_repeats: int = 0  # of a column whose values repeat as columns
    keeps_order: bool = False  # the order of its rows is the order of measurement
    time_zone: str = ""  # of the clock, if it has a column of times

    @property
    def wanted(self) -> list[Wanted]:
        return [column.wanted for column in self.columns]

    @property
    def keys(self) -> list[str]:
        """The key of each cell that a row can have, from left to right."""
        keys = []
        for wanted in self.wanted:
            if wanted.repeats == "columns":
                keys += [f"{wanted.key}.{count}" for count in range(self.most_repeats)]
            else:
                keys.append(wanted.key)
        return keys

    @property
    def token(self) -> str:
        """The text for the grid's attribute `data-shape`."""
        return signing.Signer(salt=_SALT).sign_object(self, compress=True)

    @classmethod
    def of_token(cls, token: str) -> "GridShape":
        """Raises `BadSignature` unless this site made the token, and in this form."""
        try:
            columns, *settings = signing.Signer(salt=_SALT).unsign_object(token)
            return cls([ShapeColumn(Wanted(*wanted), *flags) for wanted, *flags in columns], *settings)
        except (TypeError, ValueError):
            raise signing.BadSignature("Another version made this token.") from None
