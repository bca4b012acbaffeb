"""Plain words for the commonest first mistake."""

from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from functools import wraps
from typing import Any, NoReturn, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


def async_with_only(
    function: Callable[P, AsyncIterator[T]],
) -> Callable[P, AbstractAsyncContextManager[T]]:
    """As `asynccontextmanager`, but any other use says what to write instead."""
    advice = (
        f"Write `async with lcmkit.{function.__name__}(...) as ...:`, and work in that block. "
        "A program with no async can use lcmkit.blocking."
    )

    class Block(AbstractAsyncContextManager[T]):
        def __init__(self, manager: AbstractAsyncContextManager[T]) -> None:
            self._manager = manager

        async def __aenter__(self) -> T:
            return await self._manager.__aenter__()

        async def __aexit__(self, *failure: Any) -> bool | None:
            return await self._manager.__aexit__(*failure)

        def __getattr__(self, name: str) -> NoReturn:
            raise AttributeError(advice)

        def _refuse(self, *arguments: object) -> NoReturn:
            raise TypeError(advice)

        __await__ = __enter__ = __exit__ = _refuse

    @wraps(function)
    def opener(*args: P.args, **kwargs: P.kwargs) -> AbstractAsyncContextManager[T]:
        return Block(asynccontextmanager(function)(*args, **kwargs))

    return opener
