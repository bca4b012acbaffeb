"""A Flask app that shows what is posted to it.

LCD_LINK='i2c:' flask --app examples/with_flask.py run
curl -d text=Hello localhost:5000/show
"""

import os
import threading

import flask

import lcmkit.blocking

app = flask.Flask(__name__)
opening = threading.Lock()


def display() -> lcmkit.blocking.BlockingDisplay:
    """Opened by the first request, so that it belongs to the worker and not to a reloader."""
    with opening:
        if "lcd" not in app.extensions:
            link = os.environ.get("LCD_LINK", "sim:")
            app.extensions["lcd"] = lcmkit.blocking.open_display("16x2", link)
        return app.extensions["lcd"]


@app.post("/show")
def show() -> str:
    display().show(flask.request.form["text"])
    return "Shown\n"
