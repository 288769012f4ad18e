"""What the browser does when a block is pasted into a grid, or a table is loaded, for Django's test client."""

import html
import json
import re
from typing import NamedTuple

from django.core.files.uploadedfile import SimpleUploadedFile

_GRID = re.compile(r'data-shape="(?P<shape>[^"]*)".*?</table>', re.DOTALL)
_LINE = re.compile(r"<tr data-line.*?</tr>", re.DOTALL)
_BOX = re.compile(r'<th scope="row" data-row-name.*?</th>|<td>\s*<input.*?</td>', re.DOTALL)


class Step(NamedTuple):
    text: str  # what the step says, without its markup
    open_keys: list[str]  # of the questions that are still to be answered
    rows: dict[int, dict[str, str]]  # what the table changes, by the row's place in the grid
    fields: dict[str, str]  # an entry grid's form, ready to be posted

    @property
    def filled(self):
        return [{key: text for key, text in row.items() if text} for row in self.rows.values()]


def _cell(box, typed):
    name = re.search(r'<input(?![^>]*type="hidden")[^>]* name="([^"]*)"[^>]*?value="([^"]*)"', box, re.DOTALL)
    if name is None:
        return "", html.unescape(re.sub(r"<.*?>", "", box)).strip()
    field = html.unescape(name[1])
    return field, typed.get(field, html.unescape(name[2]))


def load(client, address, table, answers=None, *, at=None, typed=None, grid=0):
    """Bytes are loaded as a file. A text is pasted `at` a row and a place, or else into the first cell.

    `typed` has the texts, by field name, that were typed before. `grid` counts the grids of the page from 0.
    """
    found = list(_GRID.finditer(client.get(address).text))[grid]
    lines = [[_cell(box, typed or {}) for box in _BOX.findall(line)] for line in _LINE.findall(found[0])]
    is_pasted = isinstance(table, str)
    state = {"rows": [[text for _, text in line] for line in lines], "cursor": (at or (0, 0)) if is_pasted else None}
    posted = {
        "shape": found["shape"],
        "grid": json.dumps(state),
        "table": SimpleUploadedFile("table", table.encode() if is_pasted else table),
        **{f"answer.{key}": answer for key, answer in (answers or {}).items()},
    }
    answer = client.post("/tables/read/", posted).json()
    rows = {row["row"]: {cell["key"]: cell["text"] for cell in row["cells"]} for row in answer["rows"]}
    fields = {name: text for line in lines for name, text in line if name}
    fields |= {f"rows.{place}.{key}": text for place, row in rows.items() for key, text in row.items()}
    open_keys = re.findall(r'<select data-answer="([^"]*)"[^>]* data-open', answer["html"])
    words = re.sub(r"<select.*?</select>|<[^>]*>", " ", answer["html"], flags=re.DOTALL)
    return Step(" ".join(html.unescape(words).split()), list(map(html.unescape, open_keys)), rows, fields)
