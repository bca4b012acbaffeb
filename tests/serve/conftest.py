import pytest


@pytest.fixture(autouse=True)
def no_secrets_from_outside(monkeypatch):
    for name in "LCMKIT_TOKEN", "LCMKIT_MQTT_PASSWORD":
        monkeypatch.delenv(name, raising=False)
