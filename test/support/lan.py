"""Computers on a lossy network of the test's own: namespaces on a bridge, with no route out."""

import os
import shutil
import subprocess

import pytest

_ON_THE_WIRE = ("ROS_AUTOMATIC_DISCOVERY_RANGE=SUBNET", "ROS_LOCALHOST_ONLY=0")
_TRANSPORTS = "FASTDDS_BUILTIN_TRANSPORTS"
_NO_SHARED_MEMORY = f"{_TRANSPORTS}=UDPv4"


def _run(*command, stdin=None):
    return subprocess.run(command, input=stdin, text=True, check=True, capture_output=True).stdout


class Lan:
    """The host `hub` holds the bridge, and loses nothing."""

    def __init__(self):
        if not (shutil.which("ip") and shutil.which("nft")):
            pytest.skip("needs the commands ip and nft (iproute2 and nftables)")
        self._made = []
        try:
            self._make("hub")
            self._ip("hub", "link add eth0 type bridge mcast_snooping 0")
            self._connect("hub")
            self.drop("hub", 0)
        except subprocess.CalledProcessError as error:
            self.close()
            pytest.skip(f"lacks the rights for network namespaces: {error.stderr.strip()}")

    def add(self, host):
        self._make(host)
        port = f"port{len(self._made)}"
        self._ip("hub", f"link add {port} type veth peer name eth0 netns {self._namespace(host)}")
        self._ip("hub", f"link set {port} up")
        self.plug(host, True)
        self._connect(host)

    def on(self, host):
        """Return what to put before a command to run it on `host`."""
        return "ip", "netns", "exec", self._namespace(host), "env", *_ON_THE_WIRE, _NO_SHARED_MEMORY

    def apart(self, host):
        """The same, with ROS's default transports and no shared memory in common with the rest."""
        private = 'mount -t tmpfs tmpfs /dev/shm && exec "$@"'  # `ip netns exec` unshares mounts
        return *self.on(host), "env", "-u", _TRANSPORTS, "sh", "-c", private, "sh"

    def address(self, host):
        return f"10.77.0.{self._made.index(self._namespace(host)) + 1}"

    def readdress(self, host, number):
        """Give `host` the address that ends in `number`, or none."""
        self._ip(host, "address flush dev eth0")
        if number:
            self._ip(host, f"address add 10.77.0.{number}/24 dev eth0")
            self._ip(host, "route replace 224.0.0.0/4 dev eth0")

    def drop(self, host, percent):
        """Drop this share of the UDP that comes to `host`."""
        rules = f"""
            table inet loss {{
                chain incoming {{
                    type filter hook input priority 0
                    iifname eth0 meta l4proto udp numgen random mod 100 < {percent} drop
                }}
            }}"""
        _run(*self.on(host), "nft", "-f", "-", stdin=rules)

    def drop_from(self, host, percents):
        """Drop these shares of the UDP that comes to `host` from other hosts, by name."""
        rules = "".join(
            f"ip saddr {self.address(sender)} meta l4proto udp numgen random mod 1000000 "
            f"<= {percent * 10_000 - 1} drop\n"
            for sender, percent in percents.items()
            if percent
        )
        chain = f"chain incoming {{\ntype filter hook input priority 0\n{rules}}}"
        _run(*self.on(host), "nft", "-f", "-", stdin=f"table inet links {{\n{chain}\n}}")

    def mend(self, host):
        """Drop nothing more of what comes to `host`."""
        _run(*self.on(host), "nft", "flush", "ruleset")

    def plug(self, host, plugged):
        """Put `host` on the bridge, or take it off. Its own interface stays up, as out of range."""
        port = f"port{self._made.index(self._namespace(host)) + 1}"
        self._ip("hub", f"link set {port} {'master eth0' if plugged else 'nomaster'}")

    def sent(self, host):
        """Return a function that counts the UDP and TCP packets that leave `host` from now on."""
        rules = """
            table inet count {
                chain outgoing {
                    type filter hook output priority 0
                    oifname eth0 meta l4proto { udp, tcp } counter
                }
            }"""
        _run(*self.on(host), "nft", "-f", "-", stdin=rules)
        listing = (*self.on(host), "nft", "list", "table", "inet", "count")
        return lambda: int(_run(*listing).split("packets")[1].split()[0])

    def close(self):
        for namespace in self._made:
            _run("ip", "netns", "delete", namespace)

    def _namespace(self, host):
        return f"shsvl-{os.getpid()}-{host}"

    def _make(self, host):
        _run("ip", "netns", "add", self._namespace(host))
        self._made.append(self._namespace(host))

    def _connect(self, host):
        self._ip(host, f"address add {self.address(host)}/24 dev eth0")
        self._ip(host, "link set lo up")
        self._ip(host, "link set eth0 up")
        self._ip(host, "route add 224.0.0.0/4 dev eth0")

    def _ip(self, host, words):
        _run("ip", "-n", self._namespace(host), *words.split())
