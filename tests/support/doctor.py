"""The doctor's findings on an emulator, which need not be what the link says."""

from lcmkit import Link
from lcmkit._diagnostics.doctor import examine
from lcmkit._diagnostics.findings import Verdict
from lcmkit._display.plan import make_plan
from tests.support.virtual_time import run_in_virtual_time


class Findings(list):
    @property
    def faults(self):
        return [text for verdict, text in self if verdict is Verdict.FAULT]

    @property
    def text(self):
        return "\n".join(text for _, text in self)


def consult(emulator, link=None, *, probe=False, backend="asyncio"):
    findings = Findings()
    typed = Link(link, connect=emulator.link.connect) if link else emulator
    plan = make_plan(emulator.module, typed)

    async def visit():
        await examine(plan, lambda *finding: findings.append(finding), probe=probe)

    run_in_virtual_time(visit, backend=backend)
    return findings
