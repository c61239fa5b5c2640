"""The page's server only shows, and only to this computer."""

import contextlib
from http.client import HTTPConnection

import pytest

from shsvl_ros import InputError, load
from shsvl_ros.record.page.server import PageServer
from shsvl_ros.record.recorder import Recorder


@pytest.fixture
def server():
    with contextlib.closing(PageServer(Recorder(load()).film)) as made:
        yield made


@pytest.mark.parametrize(
    ("method", "target", "host", "status"),
    [
        ("GET", "/", "localhost", 200),
        ("GET", "/news?after=3", "127.0.0.1", 200),
        ("GET", "/news?after=soon", "127.0.0.1", 400),
        ("GET", "/", "rebound.invalid", 403),
        ("GET", "/../summary.json", "127.0.0.1", 404),
        ("POST", "/", "127.0.0.1", 501),
    ],
)
def test_it_answers_nothing_but_a_look_at_the_page(server, method, target, host, status):
    assert server.server_address[0] == "127.0.0.1"
    with contextlib.closing(HTTPConnection(*server.server_address)) as connection:
        connection.request(method, target, headers={"Host": f"{host}:{server.server_port}"})
        assert connection.getresponse().status == status


def test_a_port_that_is_taken_is_named(server):
    with pytest.raises(InputError, match=f"port {server.server_port}"):
        PageServer(b"", server.server_port)
