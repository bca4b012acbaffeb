"""`lcmkit doctor`"""

from pathlib import Path

from lcmkit._cli import options
from lcmkit._cli.command import Option, command
from lcmkit._cli.output import printable
from lcmkit._cli.runner import run
from lcmkit._display.config import make_config
from lcmkit._errors import DeviceError
from lcmkit._errors.checks import check_writable


@command(
    options.MODULE,
    options.LINK,
    Option("--probe", "", "Find out an I2C board's pins. This writes to whatever answers."),
    options.OSCILLATOR,
    options.TRACE,
    example="doctor 16x2 i2c:",
)
def doctor(module: str, link: str, probe: bool, oscillator: int | None, trace: Path | None) -> None:
    """Check the device, your permissions, the address and the module."""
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

    run(lambda: examine(config, report, probe=bool(probe)))
    if faults:
        raise DeviceError(f"The doctor found {len(faults)} fault{'s' * (len(faults) > 1)}.")
