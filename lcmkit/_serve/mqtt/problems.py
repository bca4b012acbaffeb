"""Why a broker did not let us in, in words that name the remedy."""

import ssl
import sys

from paho.mqtt.reasoncodes import ReasonCode

_LOGIN = "Check the user and the password."
_REFUSALS = {
    "Bad user name or password": _LOGIN,
    "Not authorized": f"{_LOGIN} The user must also be allowed to write under the prefix.",
    "Server unavailable": "It may be starting, or have too many clients.",
    "Unsupported protocol version": "It must take MQTT 3.1.1.",
    "Client identifier not valid": "It must let clients choose their own IDs.",
}
_CLOCK = "Check this computer's clock, or renew the certificate."
_HOST = "Write the host in the URL as the certificate has it."
_BY_OPENSSL_CODE = {9: _CLOCK, 10: _CLOCK, 62: _HOST, 64: _HOST}  # dates, name and address


def why_refused(reason: ReasonCode) -> str:
    return f"It refused us: {reason}. {_REFUSALS.get(str(reason), 'Its log says why.')}"


def why_closed(*, tls: bool) -> str:
    advice = "It may want a client's certificate." if tls else "If it wants TLS, write mqtts://"
    return f"It closed the connection with no answer. Check the port. {advice}"


def why_not_connected() -> str:
    """paho does not pass the error on, but calls back while it is being handled."""
    error = sys.exception()
    if isinstance(error, ssl.SSLCertVerificationError):
        usual = "Give the certificate of its authority as ca_file."
        advice = _BY_OPENSSL_CODE.get(error.verify_code, usual)
        return f"Its certificate is not trusted: {error.verify_message.rstrip('.')}. {advice}"
    if isinstance(error, ssl.SSLError | ConnectionResetError):
        return f"TLS failed: {error.strerror}. Check the port, or if it has no TLS, write mqtt://"
    return f"Cannot connect: {getattr(error, 'strerror', None) or error}."
