"""Random tables, written in random dialects and layouts, give their own values back or a question. Never others."""

import csv
import io
import random
from dataclasses import dataclass
from decimal import Decimal

from readers.files import read
from readers.model import ReadError, Settings
from readers.tables.grids import read_for_grid
from readers.tables.wanted import Wanted
from tests.support.workbooks import ods, xls, xlsx

SEEDS = range(250)
TITLES = ["Table 3. Results", "Morning run, bench 2", "Operator:|night shift", "Date|14.03.2026", "Cruise|12|Leg|3"]
SUMMARIES = ["Mean", "Weighted mean", "KCRV", "Average", "Std dev", "Median"]
NO_VALUES = ["", "n/a", "NaN", "-", "#N/A"]
# Columns that hold no values: their headings, and how to make the cell of a row.
OTHERS = [
    (["Index", "Record #", "No.", "Seq", "Lfd"], lambda chance, row: str(row + 1)),
    (["Comment", "Notes"], lambda chance, row: chance.choice(["", "bubble, redone", "ok", "2 flushes"])),
    (["Date", "Datum"], lambda chance, row: chance.choice(["2026-03-14", "14 Mar 2026", "14.03.2026"])),
    (["Flag", "QC"], lambda chance, row: chance.choice("239")),
    (["SD", "Offset"], lambda chance, row: Decimal(chance.randint(1, 9)).scaleb(-7)),
    (["Batch no.", "Kit"], lambda chance, row: "169"),
]


@dataclass
class Dialect:
    """How one person or program writes a table."""

    chance: random.Random

    def __post_init__(self):
        self.workbook = self.chance.choice([None] * 12 + [xlsx, xls, ods])
        self.delimiter = self.chance.choice("\t\t;,|")
        self.sign = self.chance.choice(["point", "comma"])
        self.thousands = self.chance.choice(["", "", " ", "'", {"point": ",", "comma": "."}[self.sign]])
        if (self.delimiter, self.thousands) == (",", "."):
            self.thousands = ""  # between commas, 1.413 is taken to have decimals, as the manual says
        self.case = self.chance.choice([str, str, str.upper, str.lower])

    def text(self, cell):
        if not isinstance(cell, Decimal):
            return cell
        marks = {",": self.thousands, ".": {"point": ".", "comma": ","}[self.sign]}
        return f"{cell:,f}".translate(str.maketrans(marks))

    def with_unit(self, heading, unit):
        return self.chance.choice(["{} ({})", "{} [{}]", "{}（{}）", "{} / {}"]).format(heading, unit)

    def save(self, rows):
        titles = [title.split("|") for title in self.chance.sample(TITLES, self.chance.choice([0, 0, 1, 2]))]
        rows = [*titles, *[[]] * self.chance.randint(0, 1), *rows]
        if self.workbook:
            return self.workbook({"Sheet": [[float(c) if isinstance(c, Decimal) else c for c in row] for row in rows]})
        width = self.chance.choice([0, max(map(len, rows))])
        quoting = self.chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        line_end = self.chance.choice(["\n", "\r\n", "\r"])
        writer = csv.writer(text := io.StringIO(), delimiter=self.delimiter, quoting=quoting, lineterminator=line_end)
        writer.writerows([*map(self.text, row), *[""] * (width - len(row))] for row in rows)
        return text.getvalue().encode(self.chance.choice(["utf-8", "utf-8-sig", "utf-16"]))


def numbers(chance):
    """A maker of values of one size, with one number of decimals."""
    usual = chance.choice([1, 35, 1413, 101325])
    decimals = chance.choice([0, 1, 3, 3, 5] if usual > 1000 else [1, 3, 3, 5])
    return lambda: Decimal(round(usual * chance.uniform(0.9, 1.1) * 10**decimals)).scaleb(-decimals)


def random_table(seed, label_headings, value_headings):
    """A file, its dialect, and the label and value of each of its readings."""
    chance = random.Random(seed)
    dialect = Dialect(chance)
    make = numbers(chance)
    repeats = chance.choice([1, 1, 2, 3])
    name = chance.choice(value_headings)
    names = [f"{name} {count + 1}" for count in range(repeats)] if repeats > 1 else [name]
    unit_place = chance.choice(["nowhere", "heading", "row", "cell"])
    if unit_place == "heading":
        names = [dialect.with_unit(each, "µS/cm") for each in names]
    others = chance.sample(OTHERS, chance.randint(0, 3))
    rows = [[chance.choice(label_headings), *names, *(chance.choice(headings) for headings, _ in others)]]
    rows[0] = [dialect.case(heading).replace("Μ", "U") for heading in rows[0]]
    if unit_place == "row":
        rows.append(["", *["µS/cm"] * repeats, *[""] * len(others)])
    label_form = chance.choice(["L{}", "RM-{}", "{}0", "Flask {}"])
    expected = []
    for row in range(chance.randint(1, 8)):
        label = label_form.format(row + 1)
        cells = [make() if not row or chance.random() > 0.1 else chance.choice(NO_VALUES) for _ in names]
        expected += [(label, cell) for cell in cells if isinstance(cell, Decimal)]
        if unit_place == "cell":
            cells = [f"{dialect.text(cell)} uS/cm" if isinstance(cell, Decimal) else cell for cell in cells]
        rows.append([label, *cells, *(cell_of(chance, row) for _, cell_of in others)])
    if chance.random() < 0.3:
        rows.append([chance.choice(SUMMARIES), *(make() for _ in names), *[""] * len(others)])
    order = chance.sample(range(len(rows[0])), len(rows[0])) if chance.random() < 0.4 else range(len(rows[0]))
    return dialect.save([[row[place] for place in order] for row in rows]), dialect, sorted(expected)


def uploaded(content, dialect):
    """The labels and values of an upload, with the decimal sign given only if that is asked. None for a question."""
    try:
        parsed = read(content)
        if not parsed.table.open_questions:
            return sorted((each.sample, Decimal(each.text)) for each in parsed.readings)
        question = parsed.table.open_questions[0].key
    except ReadError as error:
        question = error.question
        assert question, error
    if question != "decimal":
        return None
    return sorted((each.sample, Decimal(each.text)) for each in read(content, Settings(decimal=dialect.sign)).readings)


def test_an_upload_gives_the_same_values_or_a_question():
    asked = 0
    for seed in SEEDS:
        content, dialect, expected = random_table(seed, ["Sample", "Bottle", "Sample name"], ["Conductivity", "Kappa"])
        found = uploaded(content, dialect)
        assert found in (expected, None), (seed, content)
        asked += found is None
    assert asked < len(SEEDS) / 3


def test_a_grid_gets_the_same_values_or_a_question():
    wanted = [
        Wanted("bottle", ["Bottle"], part="bottle", is_required=True),
        Wanted("value", ["Conductivity"], "number", "µS/cm", "value", is_required=True, repeats="rows"),
    ]
    asked = 0
    for seed in SEEDS:
        content, dialect, expected = random_table(seed, ["Bottle", "Flasche"], ["Conductivity", "Value", "Result"])
        table = read_for_grid(content, wanted)
        if [question.key for question in table.understanding.open_questions] == ["decimal"]:
            table = read_for_grid(content, wanted, {"decimal": dialect.sign})
        if table.understanding.open_questions:
            asked += 1
            continue
        found = [(row.texts["bottle"], Decimal(row.texts["value"])) for row in table.rows if row.texts.get("value")]
        assert sorted(found) == expected, (seed, content)
    assert asked < len(SEEDS) / 10
