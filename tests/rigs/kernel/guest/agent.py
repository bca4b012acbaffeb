"""Calls each function that the host sends, and sends back its result or its exception."""

import os
import traceback
from multiprocessing.connection import Connection
from pathlib import Path


def serve():
    [port] = Path("/dev").glob("vport*")
    host = Connection(os.open(port, os.O_RDWR))
    while True:
        function, arguments, options = host.recv()
        try:
            host.send(function(*arguments, **options))
        except Exception as error:
            error.add_note(f"In the guest:\n{traceback.format_exc()}")
            host.send(error)


if __name__ == "__main__":
    serve()
