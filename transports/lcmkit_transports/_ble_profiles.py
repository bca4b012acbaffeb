"""How BLE UART adapters lay out their services, and how to cut bytes into packets for them."""

from dataclasses import dataclass

LONGEST_PACKET = 512


@dataclass(frozen=True)
class Profile:
    name: str
    service: str
    write: str
    notify: str
    longest_packet: int = LONGEST_PACKET


PROFILES = (
    Profile(
        "Nordic UART",
        service="6e400001-b5a3-f393-e0a9-e50e24dcca9e",
        write="6e400002-b5a3-f393-e0a9-e50e24dcca9e",
        notify="6e400003-b5a3-f393-e0a9-e50e24dcca9e",
    ),
    Profile(
        "Microchip UART",
        service="49535343-fe7d-4ae5-8fa9-9fafd205e455",
        write="49535343-8841-43f4-a8d4-ecbe34729bb3",
        notify="49535343-1e4d-4bd9-ba61-23c647249616",
    ),
    Profile(
        "HM-10",
        service="0000ffe0-0000-1000-8000-00805f9b34fb",
        write="0000ffe1-0000-1000-8000-00805f9b34fb",
        notify="0000ffe1-0000-1000-8000-00805f9b34fb",
        longest_packet=20,
    ),
)


def first_packet(data: bytes, size: int) -> bytes:
    """Cut so as not to end on 0D, to which Nordic's sample firmware appends 0A."""
    packet = data[:size]
    return packet if len(data) <= size else packet.rstrip(b"\r") or packet
