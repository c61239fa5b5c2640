import pytest
from hypothesis import given
from hypothesis import strategies as st

from shsvl_ros import InputError, Network, Rendezvous, assemble, load, ring
from shsvl_ros.scenario.data.links import read_links

PLAIN = "time,sender,hearer,loss\n0,a,b,0.25\n1.5,b,a,1\n2.5,a,b,0\n"
MEANT = {"b": {"a": ((0, 2.5), (0.25, 0))}, "a": {"b": ((1.5,), (1,))}}


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", names="ab"):
        (tmp_path / "links.csv").write_bytes(text.encode(encoding))
        return read_links(tmp_path / "links.csv", names)[0]

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.partition("\n")[2],
        PLAIN.replace("\n", "\r\n\r\n"),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", "   "),
        PLAIN.replace(",", " , ").replace("\n", ",,\n"),
        f"sep=,\nField day, 3 May\n# by the gate\n{PLAIN}",
        PLAIN + PLAIN,
        PLAIN.replace("loss\n", "loss\n(s),,,-\n"),
        'Time (s),Sender,Hearer,Loss (%)\n0,"a","b",25\n"1,5",b,a,100\n"2,5",a,b,0',
        "hearer,loss,note,sender,time\nb,0%,,a,2.5\nb,25%,rain,a,0\na,100%,,b,1.5",
        ",time,sender,hearer,loss\n0,0,a,b,0.25\n1,1.5,b,a,1\n2,2.5,a,b,0\n",
        PLAIN.replace(",", ",,"),
        PLAIN.partition("\n")[2].replace(",", ",,"),
        "".join(f",{line}\n" for line in PLAIN.split()),
        "".join(f";;{line.replace(',', ';')}\n" for line in ["Field day", *PLAIN.split()[1:]]),
    ],
)
def test_a_file_is_read_however_it_was_saved(read, text, encoding):
    assert read(text, encoding) == MEANT


@pytest.mark.parametrize("per_second", [1, 10**3, 10**6, 10**9])
def test_unix_times_count_from_the_earliest(tmp_path, per_second):
    rows = [f"{(1_766_000_000 + at) * per_second},a,b,{loss}" for at, loss in ((4, 1), (0, 0.5))]
    (tmp_path / "links.csv").write_text("\n".join(rows))
    robots = [{"name": "a"}, {"name": "b"}]
    scenario = load({"robots": robots, "network": {"links": tmp_path / "links.csv"}})
    times, losses = scenario.traces["b"]["a"]
    assert (times, losses) == (pytest.approx((0, 4)), (0.5, 1))
    assert any("Unix times" in warning for warning in scenario.warnings)


def test_unix_times_among_others_are_warned_of(tmp_path):
    (tmp_path / "links.csv").write_text("0,a,b,0\n1766000000,a,b,1")
    assert "never apply" in read_links(tmp_path / "links.csv", "ab")[1][0]


@pytest.mark.parametrize(
    ("row", "says"),
    [
        ("3,a,c,0", "links.csv:5: no robot is named 'c'"),
        ("3,a,a,0", "cannot hear itself"),
        ("3,a,b,30", "must be from 0 to 1"),
        ("3,a,b,nan", "must be from 0 to 1"),
        ("3,a,b,", "fill in what is missing"),
        ("3,a,b,0,5", "quote any decimal commas"),
        ("-1,a,b,0", "0 or more"),
        ("12:30,a,b,0", "must be seconds"),
        ("0,a,b,0.5", "a second loss at 0 s"),
    ],
)
def test_a_bad_row_is_named(read, row, says):
    with pytest.raises(InputError, match=says):
        read(PLAIN + row)


def test_other_units_and_empty_files_are_refused(read):
    with pytest.raises(InputError, match="in 'ms'"):
        read(PLAIN.replace("time", "time_ms"))
    with pytest.raises(InputError, match="is empty"):
        read("")
    assert read("time,sender,hearer,loss\n") == {}


def test_an_open_roster_takes_any_name_that_a_robot_could_have(read):
    assert read(PLAIN, names=None) == MEANT
    with pytest.raises(InputError, match="cannot be a robot's name"):
        read("0,a b,c,1", names=None)


@given(st.integers(0, len(PLAIN)), st.text(',;\n"% ab019.-#e\t', max_size=5), st.integers(0, 4))
def test_a_spoilt_file_is_refused_or_sound(tmp_path_factory, at, junk, cut):
    path = tmp_path_factory.mktemp("links") / "links.csv"
    path.write_text(PLAIN[:at] + junk + PLAIN[at + cut :])
    try:
        found, _ = read_links(path, "ab")
    except InputError:
        return
    for times, losses in (trace for traces in found.values() for trace in traces.values()):
        assert list(times) == sorted(set(times))
        assert 0 <= min(losses) <= max(losses) <= 1


def test_the_file_is_found_beside_the_scenario_and_from_python(tmp_path):
    (tmp_path / "bad day.csv").write_text("0,robot_1,robot_2,0.5")
    (tmp_path / "swarm.yaml").write_text("robots: 2\nnetwork: {links: bad day.csv}")
    network = Network(links=str(tmp_path / "bad day.csv"))
    made = assemble(ring(2), [Rendezvous([0, 0])] * 2, network=network)
    expected = {"robot_2": {"robot_1": ((0,), (0.5,))}}
    assert load(tmp_path / "swarm.yaml").traces == made.traces == expected
