"""A FastAPI app that shows what is posted to it.

LCD_LINK='i2c:' uvicorn examples.with_fastapi:app
curl -X POST 'localhost:8000/show?text=Hello'
"""

import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI

import lcmkit


@asynccontextmanager
async def lifespan(app: FastAPI) -> AsyncIterator[None]:
    link = os.environ.get("LCD_LINK", "sim:")
    async with lcmkit.open_display("16x2", link, exit_text="Offline") as app.state.lcd:
        yield


app = FastAPI(lifespan=lifespan)


@app.post("/show")
async def show(text: str) -> None:
    await app.state.lcd.show(text)


@app.post("/message")
def message(text: str) -> None:
    """FastAPI runs a plain `def` in another thread."""
    app.state.lcd.blocking.show_message(text)
