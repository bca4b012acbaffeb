"""Link strings: one file a scheme."""

from urllib.parse import unquote

from lcmkit._errors import InputError, unknown
from lcmkit._links.gpio import GpioWiring
from lcmkit._links.i2c import I2cWiring
from lcmkit._links.link import Link
from lcmkit._links.options import Options
from lcmkit._links.spi import SpiWiring
from lcmkit._links.streams import BleWiring, SerialWiring, TcpWiring
from lcmkit._links.wiring import Wiring
from lcmkit._modules import Module

__all__ = ["SIM", "Link", "Wiring", "is_emulated", "parse_link", "without_sim"]

SIM = "sim:"
_MAX_LENGTH = 1000
_WIRINGS: list[type[Wiring]] = [
    GpioWiring,
    I2cWiring,
    SpiWiring,
    SerialWiring,
    TcpWiring,
    BleWiring,
]
_SCHEMES = {wiring.scheme: wiring for wiring in _WIRINGS}


def is_emulated(text: str) -> bool:
    """`sim:` alone is the usual wiring, and `sim:` before any link emulates that link."""
    return text.strip().lower().startswith(SIM)


def without_sim(text: str) -> str:
    """The link that `text` names or emulates. Empty for the usual wiring."""
    text = text.strip()
    return text[len(SIM) :].strip() if is_emulated(text) else text


def parse_link(text: str, module: Module) -> Wiring:
    """Check a link string against a module, touching no device."""
    if len(text) > _MAX_LENGTH:
        raise InputError(f"The link is longer than {_MAX_LENGTH} characters. Shorten it.")
    if not unquote(text.strip()).isprintable():
        raise InputError(f"The link {text!r} holds a control character. Type it on one line.")
    target, _, query = text.strip().partition("?")
    scheme, colon, device = target.partition(":")
    if not colon:
        raise InputError(
            f"The link {text!r} does not start with its kind. "
            "Write one such as sim: or i2c:/dev/i2c-1?addr=0x27, or run `lcmkit scan`."
        )
    if scheme.lower() not in _SCHEMES:
        raise unknown("kind of link", scheme, ["sim", *_SCHEMES])
    if "=" in device:
        raise InputError(f"In the link {text!r}, put ? before the first option and & between them.")
    wiring = _SCHEMES[scheme.lower()]
    return wiring.parse(unquote(device.strip()), Options(query, wiring.option_names), module)
