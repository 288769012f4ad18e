"""Tables for a grid that names its columns. The samples are constructed."""

import pytest

from readers.tables.grids import read_for_grid
from readers.tables.wanted import Wanted
from tests.support.workbooks import xlsx

LAB = Wanted("lab", ["Participant"], part="participant", is_required=True)
DATE = Wanted("date", ["Measured"], "date")
VALUE = Wanted("value", ["Value"], "number", "µS/cm", "value", is_required=True)
U = Wanted("u", ["u"], "number", "µS/cm", "u")
RESULTS = [
    *(LAB, DATE, VALUE, U),
    Wanted("U", ["or U"], "number", "µS/cm", "expanded_u"),
    Wanted("k", ["and k"], "number", part="k"),
    Wanted("dof", ["Degrees of freedom"], "number", part="dof"),
]
BOTTLE = Wanted("bottle", ["Bottle"], "number", part="bottle", is_required=True)
STUDY = [BOTTLE, Wanted("value", ["K₁₅"], "number", None, "value", is_required=True, repeats="rows")]


def rows(table, wanted=RESULTS, **answers):
    read = read_for_grid(table, wanted, answers)
    assert not read.understanding.open_questions
    return [{key: text for key, text in row.texts.items() if text} for row in read.rows]


def asked(table, wanted=RESULTS, **answers):
    read = read_for_grid(table, wanted, answers)
    assert not read.rows
    return {question.key: str(question.code) for question in read.understanding.open_questions}


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Table 3. Results\n\nLab\tu\tValue\nA\t2.1\t1413", {"u": "2.1"}),
        ("Lab\tValue\tU (k=2)\nA\t1413\t4.2", {"U": "4.2", "k": "2"}),
        ("Lab\tValue\tu（k ＝ 2）\nA\t1413\t4.2", {"U": "4.2", "k": "2"}),
        ("Lab\tValue\tU (k=1)\nA\t1413\t2.1", {"u": "2.1"}),
        ("Lab\tValue\tU\tk\nA\t1413\t± 4.2\t2.1", {"U": "4.2", "k": "2.1"}),
        ("Lab\tValue ± U (k=2)\nA\t1413 ± 4", {"U": "4", "k": "2"}),
        ("Lab\tValue\nA\t1413(2)", {"u": "2"}),
        ("Lab\tValue\nA\t1413（2.1） US/CM", {"u": "2.1"}),
        ("Lab;Value;u\n;µS cm⁻¹;µS/cm\nA;1413;2,1\nWeighted mean;1413;2,1\nKCRV;1413;2,1", {"u": "2.1"}),
        ("Laboratory,MeasuredValues,StdUnc,DegreesOfFreedom\nA,1413,2.1,60", {"u": "2.1", "dof": "60"}),
        ("A\t14 March 2026\t1413\t2.1", {"date": "2026-03-14", "u": "2.1"}),
        ("No.\tLab\tDate\tResult\n1\tA\tNov 2001\t1413", {"date": "2001-11"}),
        ("Lab\tDate\tValue\nA\t36964\t1413\n* measured again in the spring", {"date": "2001-03-14"}),
    ],
)
def test_a_result_is_the_same_however_it_is_written(table, expected):
    assert rows(table) == [{"lab": "A", "value": "1413", **expected}]


@pytest.mark.parametrize(
    ("table", "key", "answer", "expected"),
    [
        ("A\t\t1,413\t2.1", "decimal", "point", {"value": "1413", "u": "2.1"}),
        ("Lab\tValue\nA\t1.413", "decimal", "comma", {"value": "1413"}),
        ("Lab\tValue\nA\t1411.0 ± 1.5", "coverage.1", "1", {"value": "1411.0", "u": "1.5"}),
        ("Lab\tValue\tUncertainty\nA\t1411\t3.0", "coverage.2", "2", {"value": "1411", "U": "3.0", "k": "2"}),
        ("LAB\tVALUE\tU\nA\t1411\t1.5", "coverage.2", "1", {"value": "1411", "u": "1.5"}),
        ("Lab\tDate\tValue\nA\t4/10/2024\t1", "date_order", "mdy", {"date": "2024-04-10", "value": "1"}),
        ("Lab\tKappa\nA\t1411", "column.1", "value", {"value": "1411"}),
        ("Lab\tAnalyte\tValue\nA\tFe\t1\nA\tMg\t2", "rows.1", "Mg", {"value": "2"}),
        ("Lab\tLot\tValue\nA\tP1\t1\nA\tP2\t2", "rows.1", "P2", {"value": "2"}),
        ("Lab\tValue\nA\t1\nA\t\n\nLab\tResult\tu\nA\t2\t3", "heading_line", "5", None),
    ],
)
def test_a_doubt_gives_no_rows_until_it_is_answered(table, key, answer, expected):
    assert list(asked(table)) == [key]
    assert list(asked(table, **{key: "no such choice"})) == [key]
    assert rows(table, **{key: answer}) == [{"lab": "A", **(expected or {"value": "2", "u": "3"})}]


def test_a_grid_with_u_alone_gets_u():
    assert rows("Value\tU (k=2)\n1413\t4.2\n1411\t3.0", [VALUE, U])[1] == {"value": "1411", "u": "1.5"}
    assert asked("Value\tU\n1413\t4.2", [VALUE, U]) == {"coverage.1": "ambiguous_uncertainty"}


@pytest.mark.parametrize(
    "table",
    [
        "Lab\tValue [mS/cm]\tu\nA\t1.4132\t0.0021",
        "Lab\tValue\tu\tUnit\nA\t1.4132\t0.0021\tmS/cm",
        "Lab\tValue\nA\t0.14132(21) S/m",
        "Lab\tValue / mS/m\tu (µS/cm)\nA\t141.32\t2.1",
    ],
)
def test_a_power_of_ten_is_converted_with_its_uncertainty(table):
    assert rows(table) == [{"lab": "A", "value": "1413.2", "u": "2.1"}]


def test_any_other_unit_is_asked_about():
    table = "Lab\tValue\tu / %\nA\t1413\t0.1"
    assert asked(table) == {"unit.u.%": "wrong_unit"}
    assert rows(table, **{"unit.u.%": "ignored"}) == [{"lab": "A", "value": "1413"}]
    assert rows(table, **{"unit.u.%": "as_written"}) == [{"lab": "A", "value": "1413", "u": "0.1"}]
    assert list(asked("Cell\tEMF (MV)\nA\t743.3", [Wanted("emf", ["EMF"], "number", "V")])) == ["unit.emf.MV"]


def test_a_limit_is_converted_where_it_is_taken():
    nitrite = Wanted("no2", ["Nitrite"], "number", "µmol/kg", takes_limits=True)
    assert rows("Nitrite (nmol/kg)\n< 20\n31,5\nn.d.", [nitrite]) == [
        {"no2": "<0.020"},
        {"no2": "0.0315"},
        {"no2": "n.d."},
    ]
    assert rows("Lab\tValue\nA\t<2") == [{"lab": "A", "value": "<2"}]


def test_a_pasted_column_keeps_its_decimal_commas():
    assert rows("0,5\r\n1,25\r\n", [VALUE, U]) == [{"value": "0.5"}, {"value": "1.25"}]


def test_a_grid_with_a_column_for_each_quantity_takes_any_layout():
    grid = [BOTTLE, *(Wanted(name.lower(), [name], "number", "mg/kg", repeats="rows") for name in ("Fe", "Mg"))]
    expected = [{"bottle": "3", "fe": "1", "mg": "5"}, {"bottle": "3", "fe": "2", "mg": "6"}]
    assert rows("Bottle\tFe 1\tFe 2\tMg 1\tMg 2\n3\t1\t2\t5\t6", grid) == expected
    long = "Analyte,Bottle,Value,Unit\nFe,3,1,mg/kg\nFe,3,2,mg/kg\nMagnesium,3,0.005,g/kg\nMagnesium,3,6,mg/kg"
    assert asked(long, grid) == {"quantity.1": "ambiguous_quantity"}
    assert rows(long, grid, **{"quantity.1": "mg"}) == expected
    assert rows(xlsx({"Mg": [["Bottle", "Value"], [3, 5]]}), grid) == [{"bottle": "3", "mg": "5"}]
    assert asked("Bottle\tValue\n3\t5", grid) == {"column.1": "missing_column"}


def test_the_uncertainties_of_several_quantities_share_their_rows_k():
    grid = [Wanted("k", ["k"], "number", part="k")]
    for name in ("Fe", "Mg"):
        grid.append(Wanted(name, [name], "number", "mg/kg"))
        grid.append(Wanted(f"U {name}", [f"U({name})"], "number", "mg/kg", "expanded_u", uncertainty_of=name))
    table = "Fe (g/kg)\tU(Fe) (k=2)\tMg\n0.5\t0.02\t7.0(3)"
    assert rows(table, grid) == [{"Fe": "500", "U Fe": "20", "k": "2", "Mg": "7.0", "U Mg": "0.6"}]
    long = "Element\tValue\tU (k=2)\tUnit\nFe\t0.5\t0.02\tg/kg\nMg\t7.0\t0.6\tmg/kg"
    assert rows(long, grid) == rows(table, grid)
    assert asked("Fe\tU (k=2)\n5\t1", grid) == {"column.1": "ambiguous_column"}
    assert asked("Fe\tu(Fe)\n5\t1", grid) == {"coverage.1": "ambiguous_uncertainty"}


def test_a_grid_with_a_column_for_the_unit_is_given_the_tables():
    grid = [VALUE._replace(unit=""), U._replace(unit=""), Wanted("unit", ["Unit"], part="unit")]
    assert rows("Value (mg/kg)\tu (µg/kg)\n5\t20", grid) == [{"value": "5", "u": "0.020", "unit": "mg/kg"}]


def test_a_laboratorys_report_has_its_name_above_and_its_replicates_counted():
    grid = [LAB, *(Wanted(name.lower(), [name], "number", "%", repeats="rows") for name in ("Si", "Fe", "Cu"))]
    report = [
        ["Certification of an alloy"],
        ["Laboratory:", "North"],
        ["Metal", "Guide value", "Replicates", "", "Statistics", "", "Metal"],
        ["", "", 1, 2],
        ["", "", "w(x)", "w(x)", "Mean", "SD"],
        ["Si", 0.1, "", "", "#DIV/0!", "#DIV/0!", "Si"],
        ["Fe", 0.5, 0.48, 0.52, 0.5, 0.03, "Fe"],
        ["Zn", 0.2, 0.21, 0.23, 0.22, 0.01, "Zn"],
        ["Cu", 4, 4.1, 4.3, 4.2, 0.14, "Cu"],
    ]
    book = xlsx({"Report": report})
    assert rows(book, grid) == [
        {"lab": "North", "fe": "0.48", "cu": "4.1"},
        {"lab": "North", "fe": "0.52", "cu": "4.3"},
    ]
    assert rows(book, grid, **{"all.lab": "N-1"})[1]["lab"] == "N-1"
    reasons = {row.line: row.reason for row in read_for_grid(book, grid).understanding.left_out}
    assert (reasons[6], reasons[8]) == ("no_value", "not_wanted")


def test_what_programs_put_around_a_table_gives_no_rows():
    assert rows("```\nBottle\tValue\n130.0\t0.5\n```", STUDY) == [{"bottle": "130", "value": "0.5"}]
    assert rows("Bottle,Value\n-,kg\n1,\n2,\n3,0.5", STUDY)[0] == {"bottle": "1"}


def test_a_name_that_could_be_a_heading_is_none_above_other_names():
    grid = [Wanted("name", ["Name"]), Wanted("time", ["Time"], "time"), VALUE._replace(repeats="rows")]
    assert rows("Sample 1\nSample 2", grid) == [{"name": "Sample 1"}, {"name": "Sample 2"}]
    assert rows("U\t\t5\t1\nV\t\t6\t2")[0] == {"lab": "U", "value": "5", "u": "1"}
    assert rows("23:50\n24:10", grid[1:]) == [{"time": "23:50"}, {"time": "24:10"}]


def test_two_different_headings_are_not_taken_as_replicates():
    assert list(asked("Bottle\tReading\tResult\n130\t0.5\t0.6", STUDY)) == ["column.1", "column.2"]


@pytest.mark.parametrize("headings", ["Bottle\tRep 1\tRep 2", "Flasche\t1\t2", "Bottle\tK15 1\tK15 2\tMean"])
def test_a_wide_table_gives_a_row_for_each_value(headings):
    assert [tuple(row.values()) for row in rows(f"{headings}\n130\t0.5\t0.6\n260\t0.7", STUDY)] == [
        ("130", "0.5"),
        ("130", "0.6"),
        ("260", "0.7"),
    ]


def test_a_block_with_no_headings_must_fit_the_grid():
    assert list(asked("A\t1413\t2.1")) == ["column.0", "column.1", "column.2"]
    assert list(asked("130\t0.5\t0.6", STUDY)) == ["column.0", "column.1", "column.2"]
    readings = [Wanted("name", ["Sample"]), Wanted("readings", ["2Rt"], "number", repeats="columns")]
    assert rows("S1\t0.5\t0.6", readings) == [{"name": "S1", "readings.0": "0.5", "readings.1": "0.6"}]


def test_what_is_left_out_is_said_and_can_be_kept():
    table = "Results\nLab\tValue\tComment\nA\t1\tgood\nSD\t2\t"
    understood = read_for_grid(table, RESULTS).understanding
    assert [(row.line, row.reason) for row in understood.left_out] == [(1, "title"), (4, "summary")]
    assert [column.reason for column in understood.columns] == [None, None, "comment"]
    assert rows(table, **{"row.4": "keep"})[1] == {"lab": "SD", "value": "2"}


def test_the_sheet_is_chosen():
    book = xlsx({"15 C": [["Lab", "Value"], ["A", 1.413]], "25 C": [["Lab", "Value"], ["A", 1.414]]})
    assert asked(book) == {"sheet": "ambiguous_sheet"}
    assert rows(book, sheet="25 C", decimal="comma") == [{"lab": "A", "value": "1.414"}]
