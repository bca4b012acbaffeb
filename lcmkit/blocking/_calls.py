"""Calls with no `await`: each is handed to its event loop, and waited for."""

import os
import threading
from collections.abc import Awaitable, Callable, Coroutine
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import partial, wraps
from typing import Any, Concatenate, Generic, ParamSpec, Self, TypeVar

import anyio

from lcmkit._errors import ClosedError, WrongThreadError
from lcmkit._runtime.life import Life
from lcmkit._runtime.logs import courier
from lcmkit._runtime.member import Member
from lcmkit._runtime.tasks import ERRORS, spawn
from lcmkit_transports.runtime import off_loop

P = ParamSpec("P")
T = TypeVar("T")


class Closing:
    """What `with` closes."""

    close: Callable[..., None]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()


class _Call(Generic[T]):
    """One call, as the event loop sees it."""

    def __init__(self, function: Callable[[], Awaitable[T]], life: Life) -> None:
        self.outcome: Future[T] = Future()
        self._function, self._life = function, life
        self._scope: anyio.CancelScope | None = None

    def begin(self) -> None:
        if not self._life.closed.done():
            self._scope = anyio.CancelScope()
            spawn(partial(self._run, self._scope), self._end)

    def cancel(self) -> None:
        if self._scope:
            self._scope.cancel()

    async def _run(self, scope: anyio.CancelScope) -> None:
        try:
            with scope:
                self.outcome.set_result(await self._function())
        except ERRORS as error:
            self.outcome.set_exception(error)

    def _end(self) -> None:
        if not self.outcome.done():
            self.outcome.set_exception(ClosedError("The display's event loop is shutting down."))


class BlockingCalls:
    """Something of a display's whose async methods are called through `blocking_method`."""

    def __init__(self, target: Any, member: Member) -> None:
        self._target = target
        self._member = member

    def _call(self, function: Callable[[], Awaitable[T]]) -> T:
        member, life = self._member, self._member.life
        if life.process != os.getpid():
            raise ClosedError(
                f"{member.name} belongs to the parent process. Open it after the fork."
            )
        member.check_open()
        if threading.current_thread() in life.threads:
            raise WrongThreadError(
                "This would block the display's own event loop, or its drawing. Use await, and "
                "make no call from a widget."
            )
        call = _Call(function, life)
        try:
            with courier.blocking_call():
                life.call_soon(call.begin)
                ends: list[Future[Any]] = [call.outcome, life.closed]
                wait(ends, return_when=FIRST_COMPLETED)
        finally:
            if not call.outcome.done():  # as after Ctrl-C. It would live on, and take the next key.
                life.call_soon(call.cancel)
        if not call.outcome.done():
            member.check_open()
        return call.outcome.result()

    def _call_plain(self, function: Callable[[], T]) -> T:
        """For a function that needs the event loop, though it awaits nothing."""

        async def call() -> T:
            return function()

        return self._call(call)


def blocking_method(
    method: Callable[Concatenate[Any, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate[BlockingCalls, P], T]:
    """With the signature and the docstring of the async method.

    An `on_error` gets a thread of its own, from which it may make blocking calls.
    """

    @wraps(method)
    def call(self: BlockingCalls, /, *args: P.args, **kwargs: P.kwargs) -> T:
        if callable(on_error := kwargs.get("on_error")):
            kwargs["on_error"] = lambda error: off_loop(partial(on_error, error))
        return self._call(partial(method, self._target, *args, **kwargs))

    return call
