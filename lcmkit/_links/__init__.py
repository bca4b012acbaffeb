"""Link strings: one file a scheme."""

from dataclasses import replace
from functools import partial
from importlib import import_module
from urllib.parse import unquote

from lcmkit._errors import InputError, unknown
from lcmkit._links.link import Link, Scheme
from lcmkit._links.options import Options
from lcmkit._links.parsed import ParsedLink
from lcmkit._loading import plugins
from lcmkit._modules import Module

__all__ = [
    "SIM",
    "Link",
    "ParsedLink",
    "Scheme",
    "is_emulated",
    "parse_link",
    "split_link",
    "without_sim",
]

SIM = "sim:"
_MAX_LENGTH = 1000
_SCHEMES = {
    "gpio": "gpio.GpioLink",
    "i2c": "i2c.I2cLink",
    "spi": "spi.SpiLink",
    "serial": "streams.StreamLink",
    "tcp": "streams.TcpLink",
    "ble": "streams.BleLink",
    "fb": "framebuffer.FramebufferLink",
}
_KINDS = {"gpio": "gpio", "i2c": "i2c", "spi": "spi", "stream": "serial"}
"""The scheme that each kind of a plug-in's is like."""


def link_class(scheme: str) -> type[ParsedLink]:
    """Each is loaded by the first link that needs it."""
    module, name = _SCHEMES[scheme].split(".")
    kind: type[ParsedLink] = getattr(import_module(f"{__name__}.{module}"), name)
    return kind


def is_emulated(text: str) -> bool:
    """`sim:` alone is the usual wiring, and `sim:` before any link emulates that link."""
    return text.strip().lower().startswith(SIM)


def without_sim(text: str) -> str:
    """The link that `text` names or emulates. Empty for the usual wiring."""
    text = text.strip()
    return text[len(SIM) :].strip() if is_emulated(text) else text


def parse_link(link: str | Link, module: Module) -> ParsedLink:
    """Check a link against a module, touching no device."""
    link = Link(link) if isinstance(link, str) else link
    name, device, query = split_link(link.text)
    scheme = link.scheme if link.scheme and link.scheme.name.lower() == name else None
    if name in _SCHEMES and not scheme:
        kind = link_class(name)
        usual_device, usual = _wiring(module, name)
        options = Options(query, kind.option_names, usual, module.link_options)
        parsed = replace(
            kind.parse(device or usual_device, options, module), keys=options.text("keys")
        )
    else:
        known = ["sim", *_SCHEMES]
        scheme = scheme or plugins.require(plugins.SCHEMES, name, Scheme, "kind of link", known)
        parsed, options = _parse_own(scheme, device, query, module)
    parsed = replace(
        parsed, text=link.text.strip(), scheme=name, connect=link.connect, dim=link.dim
    )
    if (options.text("backpack") or "").lower() == "micropython":
        from lcmkit._links.micropython import on_board

        return on_board(parsed, query, options, module)
    return parsed


def _parse_own(
    scheme: Scheme, device: str, query: str, module: Module
) -> tuple[ParsedLink, Options]:
    if scheme.kind not in _KINDS:
        raise unknown(f"kind for the scheme {scheme.name}", scheme.kind, _KINDS)
    kind = link_class(_KINDS[scheme.kind])
    allowed, usual = (*kind.option_names, *scheme.options), _wiring(module, scheme.kind)[1]
    options = Options(query, allowed, usual, module.link_options)
    own = {name: options.text(name) for name in scheme.options if name in options}
    parsed = kind.parse("", options, module)
    keys = None if "keys" in own else options.text("keys")
    return replace(parsed, device=device, keys=keys, opener=partial(scheme.opener, **own)), options


def _wiring(module: Module, scheme: str) -> tuple[str, str]:
    """The device and the options that a ready-made board brings to a link of this kind."""
    name, device, query = split_link(module.wiring) if module.wiring else ("", "", "")
    return (device, query) if name == scheme else ("", "")


def split_link(text: str) -> tuple[str, str, str]:
    """The scheme, the device and the options."""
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
    if "=" in device:
        raise InputError(f"In the link {text!r}, put ? before the first option and & between them.")
    return scheme.lower(), unquote(device.strip()), query
