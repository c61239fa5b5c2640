import pytest
import yaml
from support.inputs import essence, refusal, write

from shsvl_ros.scenario import load
from shsvl_ros.scenario.reading import document

TEXT = """\
# Café swarm – three robots
robots:
  - {name: a, start: [0.0, 10.0], weight: 2.0}
  - {name: b, start: [3.0, 0.001], weight: 2.0}
  - {name: c, start: [5.0, -1.0]}
graph:
  topology: ring
drive:
  stamped: true
"""


@pytest.fixture(autouse=True, params=["CSafeLoader", "SafeLoader"])
def parser(request, monkeypatch):
    if not hasattr(yaml, request.param):
        pytest.skip("PyYAML was built without libyaml")
    monkeypatch.setattr(document, "_PARSER", getattr(yaml, request.param))


@pytest.fixture(scope="module")
def clean():
    return essence(load(yaml.safe_load(TEXT)))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end(tmp_path, clean, encoding, newline):
    path = write(tmp_path, TEXT.replace("\n", newline), "my swarm.yaml", encoding)
    assert essence(load(str(path))) == clean


@pytest.mark.parametrize(("comment", "page"), [("Рой ЃЌ", "cp1251"), ("群れ、表", "cp932")])
def test_comments_in_other_code_pages(tmp_path, clean, comment, page):
    text = TEXT.replace("Café swarm –", comment)
    assert essence(load(write(tmp_path, text, encoding=page))) == clean


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("0.001", "1e-3"),
        ("0.001", "'.001'"),
        ("10.0", "010"),
        ("2.0", "+2"),
        ("2.0", "!!float 2"),
        ("-1.0", "−1"),
        ("ring", "RING"),
        ("true", "Yes"),
        ("robots:", "---\nversion: 1\nevents:\nrobots:"),
        ("stamped: true", "stamped: on\n---\n"),
    ],
)
def test_any_spelling(tmp_path, clean, old, new):
    assert essence(load(write(tmp_path, TEXT.replace(old, new)))) == clean


def test_aliases_and_merges(tmp_path, clean):
    text = TEXT.replace("- {name: a", "- &heavy {name: a").replace(
        "1], weight: 2.0", "1], <<: *heavy"
    )
    assert essence(load(write(tmp_path, text))) == clean


def test_a_name_that_yaml_would_read_as_false_stays_a_name(tmp_path):
    assert load(write(tmp_path, "robots: [{name: no}, {name: off}]")).names == ("no", "off")


DOUBLING = "a0: &a0 [x, x]\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}]\n" for k in range(25))
DEEPENING = "a0: &a0 x\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}]\n" for k in range(40))
REFUSED = {
    ":3: `seed` is already given on line 1": "seed: 1\nrobots: 2\nseed: 2",
    ":2: is not valid YAML": "robots: [\n  {name: a]",
    "not tabs": "robots:\n\t- {name: a}",
    "no-break spaces": "robots:\n- name:\u00a0a\n  start: [1, 2]",
    "single quotes": 'objective: {data: "C:\\data\\x.csv"}',
    "remove it": "robots: \x07",
    "is empty": "# nothing\n",
    "2 documents": "robots: 1\n---\nrobots: 2",
    "must be a mapping": "- {name: a}",
    "a key must be a word": "[a]: 1",
    "remove the tag !!python/tuple": "robots: [{start: !!python/tuple [1, 2]}]",
    "needs its anchor": "robots: &all [*all]",
    "limit of 32 levels": "robots: " + "[" * 100,
    ":33: is nested deeper": DEEPENING,
    "limit of 1,000,000 values": DOUBLING,
    "limit of 4 MiB": "#" * (4 * 2**20 + 1),
    "is not text": "robots: 7\0",
    "workbook": "PK\x03\x04",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_is_no_scenario(tmp_path, cause):
    path = write(tmp_path, REFUSED[cause])
    message = refusal(path)
    assert message.startswith(str(path))
    assert cause in message
    assert "\n" not in message


def test_a_path_that_is_no_file(tmp_path):
    assert "No such file" in refusal(tmp_path / "gone.yaml")
    assert "Is a directory" in refusal(tmp_path)
