import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.inputs import write

from shsvl_ros.errors import InputError
from shsvl_ros.scenario.data.csv_file import read_table

NUMBERS = [[0.5, -2.0, 1.0], [1234.25, 0.001, 0.0], [3.0, 4.0, 1.0]]
CLEAN = "0.5,-2,1\n1234.25,0.001,0\n3,4,1\n"
SEMICOLONS = CLEAN.replace(",", ";")
FORMS = {
    "clean": CLEAN,
    "header": "a,b,label\n" + CLEAN,
    "header with digits": "1st test,2nd test,y\n" + CLEAN,
    "title": "Chips 2024\n" + CLEAN,
    "title with a comma": "Chips, 2024\n" + CLEAN,
    "padded title and header": "Chips,,\n,,\na,b,label\n" + CLEAN,
    "title like a sample": "2024, batch A\na,b,label\n" + CLEAN,
    "title as wide as the table": "Chips, batch A, March\na,b,label\n" + CLEAN,
    "units": "a,b,label\nmm,1/s,-\n" + CLEAN,
    "comments": "# a, b, 1\n" + CLEAN + "# end",
    "joined files": "a,b,y\n" + CLEAN.replace("\n3", "\n\ufeffa,b,y\n3"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n \n,,\n"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "padded cells": CLEAN.replace(",", " ,\t"),
    "empty columns": ",0.5,,-2,1,\n,1234.25,,0.001,0,\n,3,,4,1,\n",
    "row numbers": ",a,b,y\n0,0.5,-2,1\n1,1234.25,0.001,0\n5,3,4,1\n",
    "semicolons": SEMICOLONS,
    "excel hint": "sep=;\n" + SEMICOLONS,
    "decimal commas": "Größe, mm;b;y\n" + SEMICOLONS.replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": '"0,5",-2,1\n"1234,25","0,001",0\n3,4,"1,0"\n',
    "spaces": "Some chips of 2024\n  0.5  -2 1\n1234.25 0.001   0\n3 4 1",
    "thousands": SEMICOLONS.replace(".", ",").replace("1234", "1.234"),
    "thousands by spaces": SEMICOLONS.replace("1234", "1\u00a0234"),
    "spellings": ".5,−2.,+1\n1.23425E+03,1e-3,-0\n３,4,1.0\n",
}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_numbers(tmp_path, form, encoding):
    path = write(tmp_path, FORMS[form], "data.csv", encoding)
    assert read_table(path, labelled=False).numbers.tolist() == NUMBERS
    table = read_table(path, labelled=True)
    assert table.features.tolist() == [row[:2] for row in NUMBERS]
    assert table.labels == ["1", "0", "1"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", ": has no samples"),
        ("a,b\n", ": has no samples"),
        ("1\n2\n", ": has no samples"),
        ("id,a,y\nx7,1,0\nx8,2,1\n", ":2: 'x7' is not a number"),
        ("1.o,2,1\n" + CLEAN, ":1: '1.o' is not a finite number"),
        ("1.o,yes\n2,no\n3,yes\n", ":1: '1.o' is not a finite number"),
        ("#N/A,2,1\n" + CLEAN, ":1: '#N/A' is not a finite number"),
        (CLEAN + "nan,2,1\n", ":4: 'nan' is not a finite number"),
        (CLEAN + "1e999,2,1\n", ":4: '1e999' is not a finite number"),
        (CLEAN + "1,,1\n", ":4: an empty cell"),
        (CLEAN + "1,2,\n", ":4: has 2 cells where most rows have 3"),
        ("1,2\n" + CLEAN, ":1: has 2 cells"),
        (CLEAN + "1,2,NA\n", ":4: 'NA' is no label"),
        (CLEAN + "Total,2,2\n", ":4: 'Total' is not a finite number"),
        ("a,b,y\n0,5,2,5,1\n1,5,3,5,0\n", ":1: has 3 cells where most rows have 5"),
        ("a,y\n1,0.5,1\n2,0.7,0\n", ":1: has 2 cells where most rows have 3"),
        ("0,5,-0,25,1\n1,5,3,5,0\n", ":1: commas seem to mark decimals"),
        ("0,5;2;1\n1.5;3;0\n", ":2: '1.5' is no number if decimals follow `,`"),
        ("1,234\t1\n5\t0\n", ":1: '1,234' may have decimals or thousands"),
        ("1.234;1\n5;0\n", ":1: '1.234' may have decimals or thousands"),
        ("0,1,2\n" + CLEAN, ":1: may be column numbers"),
        (",a,y\n0.5,1,0\n", ":1: the first column has no name"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(tmp_path, text, cause):
    path = write(tmp_path, text, "data.csv")
    with pytest.raises(InputError) as caught:
        read_table(path, labelled=True)
    assert str(caught.value).startswith(f"{path}{cause}")


@pytest.mark.parametrize(
    ("text", "option", "first"),
    [
        ("1,234\t1\n", {"decimal": ","}, [1.234, 1]),
        ("1,234\t1\n", {"decimal": "."}, [1234, 1]),
        ("0,1,2\n" + CLEAN, {"header": True}, NUMBERS[0]),
        ("0,1,2\n" + CLEAN, {"header": False}, [0, 1, 2]),
    ],
)
def test_an_option_settles_each_ambiguity(tmp_path, text, option, first):
    table = read_table(write(tmp_path, text, "data.csv"), labelled=False, **option)
    assert table.numbers[0].tolist() == first


@settings(max_examples=300)
@given(
    st.text('012.,;\t\n\n "-ea#', max_size=30), st.booleans(), st.sampled_from([None, True, False])
)
def test_any_text_is_a_table_or_a_refusal(tmp_path_factory, text, labelled, header):
    path = write(tmp_path_factory.getbasetemp(), text, "any.csv")
    try:
        table = read_table(path, labelled=labelled, header=header)
    except InputError as error:
        assert str(error).startswith(str(path))
    else:
        assert table.features.size and len(table.features) == len(table.lines)
