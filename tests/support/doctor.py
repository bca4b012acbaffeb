"""The doctor's findings on an emulator, which need not be what the link says."""

from lcmkit import Link
from lcmkit._diagnostics.doctor import examine
from lcmkit._diagnostics.findings import Verdict
from lcmkit._display.config import make_config
from tests.support.virtual_time import run_in_virtual_time


class Scan(list):
    @property
    def faults(self):
        return [text for verdict, text in self if verdict is Verdict.FAULT]

    @property
    def text(self):
        return "\n".join(text for _, text in self)


def consult(emulator, link=None, *, probe=False, backend="asyncio"):
    findings = Scan()
    typed = Link(link, connect=emulator.link.connect) if link else emulator
    config = make_config(emulator.module, typed)

    async def visit():
        await examine(config, lambda *finding: findings.append(finding), probe=probe)

    run_in_virtual_time(visit, backend=backend)
    return findings
