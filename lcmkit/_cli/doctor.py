"""`lcmkit doctor`"""

from typing import Annotated

import typer

from lcmkit._cli import options
from lcmkit._cli.output import printable
from lcmkit._cli.runner import run
from lcmkit._display.config import make_config
from lcmkit._errors import DeviceError
from lcmkit._errors.checks import check_writable


def doctor(
    context: typer.Context,
    module: options.ModuleName,
    link: options.LinkText,
    probe: Annotated[
        bool,
        typer.Option("--probe", help="Identify an I2C board. This writes to whatever answers."),
    ] = False,
    oscillator: options.Oscillator = None,
    trace: options.Trace = None,
) -> None:
    """Check the device, its permissions and its address, and the module if it can be read."""
    from lcmkit._diagnostics.doctor import examine
    from lcmkit._diagnostics.findings import Verdict
    from lcmkit._diagnostics.printing import wrapped

    if trace:
        check_writable(trace)
    config = make_config(module, link, oscillator=oscillator, trace=trace)
    faults = []

    def report(verdict: Verdict, text: str) -> None:
        finding, *details = printable(text).split("\n")
        print(wrapped(f"{verdict.value:7}{finding}", 7), flush=True)
        for detail in details:
            print(wrapped(" " * 9 + detail, 11) if detail.endswith(".") else " " * 9 + detail)
        if verdict is Verdict.FAULT:
            faults.append(text)

    run(context, lambda: examine(config, report, probe=probe))
    if faults:
        raise DeviceError(f"The doctor found {len(faults)} fault{'s' * (len(faults) > 1)}.")
