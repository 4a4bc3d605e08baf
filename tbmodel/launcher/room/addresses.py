"""This computer's addresses on its networks. They are read from the system, so no packet is sent."""

import ipaddress
import re
import socket
from dataclasses import dataclass

_WINDOWS_HOTSPOT = "192.168.137.1"  # it is there only while the computer itself is the hotspot
_VIRTUALBOX = "192.168.56.1"  # Windows may call its adapter just "Ethernet 2"
_WIRELESS = re.compile("wi-?fi|wireless|^wl", re.IGNORECASE)
_VIRTUAL = re.compile(
    "vethernet|virtual|vmware|vpn|bluetooth|tailscale|zerotier|wireguard|^(docker|br-|veth|virbr|vmnet|u?tun|tap|wg)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Network:
    """An adapter's name, such as "Wi-Fi", and this computer's address on it."""

    name: str
    address: str

    @property
    def is_doubtful(self) -> bool:
        """A virtual machine's network, a VPN, or an adapter to which no router has given an address."""
        is_virtual = bool(_VIRTUAL.search(self.name)) or self.address == _VIRTUALBOX
        return is_virtual or ipaddress.ip_address(self.address).is_link_local

    @property
    def is_public(self) -> bool:
        """Whether the internet may be able to reach this address."""
        return ipaddress.ip_address(self.address).is_global


def networks() -> list[Network]:
    """Those that are connected. The one that a room is most likely to be on comes first."""
    import psutil  # it is needed only once somebody looks at the switch

    try:
        adapters = psutil.net_if_addrs()
        states = psutil.net_if_stats()
    except OSError:
        return []
    found = []
    for name, entries in adapters.items():
        if name in states and not states[name].isup:
            continue  # Windows keeps the last address of an adapter that is unplugged
        for entry in entries:
            if entry.family == socket.AF_INET and _is_reachable(entry.address):
                found.append(Network(name, entry.address))
    return sorted(found, key=_unlikeliness)


def _is_reachable(text: str) -> bool:
    address = ipaddress.ip_address(text)
    return not address.is_loopback and not address.is_unspecified


def _unlikeliness(network: Network) -> tuple[bool, ...]:
    is_own_hotspot = network.address == _WINDOWS_HOTSPOT
    is_wireless = bool(_WIRELESS.search(network.name))
    return network.is_doubtful, network.is_public, not is_own_hotspot, not is_wireless
