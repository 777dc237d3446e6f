"""Tells what kind of host a name stands for, without looking it up."""

from ipaddress import IPv4Address, IPv6Address, ip_address


def as_address(host: str) -> IPv4Address | IPv6Address | None:
    """The IP address that `host` spells; None if it is a name."""
    try:
        return ip_address(host)
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    """Whether the host is this machine. Any name but `localhost` could point anywhere."""
    address = as_address(host)
    return address.is_loopback if address else host.lower() == "localhost"
