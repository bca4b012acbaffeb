"""Download Debian packages from the machine's own mirror, and unpack them. Nothing is installed."""

import os
import re
import subprocess
from pathlib import Path

PROJECT = Path(__file__).parents[2]

_KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"


def run(*command, **options):
    environment = {**os.environ, "LC_ALL": "C", "PATH": f"{os.environ['PATH']}:/usr/sbin"}
    options = {"env": environment, **options}
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, f"{command} failed:\n{done.stdout}{done.stderr}"
    return done.stdout


def unpack(packages, root, options=()):
    """Unpack just these packages into `root`. The options are apt's."""
    run("apt-get", *options, "-oAcquire::Retries=3", "download", *packages, cwd=root)
    for archive in list(root.glob("*.deb")):
        run("dpkg", "-x", archive, root)
        archive.unlink()


def unpack_system(packages, root, *, release, architecture, state):
    """Unpack packages of any release and architecture, with all that they depend on."""
    options = other_release(release, architecture, state)
    config = run("apt-get", *options, "--simulate", "--no-install-recommends", "install", *packages)
    unpack(re.findall(r"^Inst (\S+)", config, re.MULTILINE), root, options)


def other_release(release, architecture, state, kinds=("deb",)):
    """apt's options for it. Its lists are in the folder `state`, apart from the machine's own."""
    (state / "lists/partial").mkdir(parents=True)
    (state / "status").touch()
    source = f"[signed-by={_KEYRING}] {_mirror()} {release} main"
    (state / "sources.list").write_text("".join(f"{kind} {source}\n" for kind in kinds))
    options = [
        f"-oDir::State::lists={state / 'lists'}",
        f"-oDir::State::status={state / 'status'}",
        f"-oDir::Cache={state}",
        f"-oDir::Etc::sourcelist={state / 'sources.list'}",
        "-oDir::Etc::sourceparts=-",
        f"-oAPT::Architecture={architecture}",
        f"-oAPT::Architectures={architecture}",
    ]
    run("apt-get", *options, "-oAcquire::Retries=3", "--error-on=any", "update")
    return options


def _mirror():
    mirrors = run("apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian").split()
    assert mirrors, "apt knows no Debian mirror. Run: apt-get update"
    return mirrors[0]
