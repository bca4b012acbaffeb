from tests.support.virtual_time import virtual_backend  # noqa: F401
