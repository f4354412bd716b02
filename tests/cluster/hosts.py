"""Three hosts on one machine: namespaces on a bridge that leads nowhere else, with a real sshd."""

import contextlib
import os
import shutil
import signal
import subprocess
from pathlib import Path

from deap_tsp.compiler.cache import cache_root
from tests.launch import living, python, wait_until

ADDRESSES = {"alpha": "10.77.0.1", "beta": "10.77.0.2", "gamma": "10.77.0.3"}
FIRST, *OTHERS = ADDRESSES
_PATH = f"{os.environ['PATH']}:/usr/sbin:/sbin"
_UNSHARE = ["unshare", "--net", "--uts", "--mount"]
_LIFETIME = 900

# The mounts are the host's own, so the machine's names, accounts and login records stay as they are.
_BOOT = """
hostname "$1"
mount --bind "$2/hosts" /etc/hosts
mount --bind "$2/passwd" /etc/passwd
mount -t tmpfs none /var/log
mount -t tmpfs -o mode=755 none /run
mkdir /run/sshd
ip link set lo up
echo up
exec cat
"""


def obstacle():
    """Why this machine cannot play three hosts, if it cannot."""
    for tool in ("sshd", "ssh", "ssh-keygen", "ip", "unshare", "nsenter"):
        if not shutil.which(tool, path=_PATH):
            return f"{tool} is not installed: see .ci/packages"
    trial = "ip link add hub type bridge && ip link add one type veth peer name two"
    done = subprocess.run([*_UNSHARE, "sh", "-c", trial], capture_output=True, text=True, env={"PATH": _PATH})
    return f"namespaces with links need root: {done.stderr.strip()}" if done.returncode else None


class Hosts:
    def __init__(self, folder):
        self._folder, self.ssh = folder, folder / "ssh"
        self._holders, self._servers, self._networks = {}, [], {}

    def __enter__(self):
        try:
            self._write_files()
            for name in ADDRESSES:
                self._boot(name)
            self._wire()
            for name in OTHERS:
                self._serve(name)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error):
        self.clear()
        for process in [*self._servers, *self._holders.values()]:
            with process, contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

    def on(self, name, *command):
        # Entering a mount namespace would otherwise change to its root folder.
        enter = ["nsenter", "--target", str(self._holders[name].pid), "--net", "--uts", "--mount", "--wd=."]
        return [*enter, "env", f"PATH={_PATH}", *map(str, command)]

    def scoop(self, *arguments):
        options = ["--hostfile", self._folder / "hostfile", "--ssh-executable", self.ssh]
        return self.on(FIRST, *python("-m", "scoop", "--quiet", *options, *arguments))

    def set_link(self, name, state):
        self._run(FIRST, f"ip link set to-{name} {state}")

    def programs(self, names=ADDRESSES):
        """The processes on these hosts, apart from those that make them hosts."""
        networks = {self._networks[name] for name in names if name in self._networks}
        fixtures = {process.pid for process in [*self._holders.values(), *self._servers]}
        return [pid for pid, session in living() if session not in fixtures and _network(pid) in networks]

    def clear(self):
        for pid in self.programs():
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)

    def _run(self, name, script):
        subprocess.run(self.on(name, "sh", "-ec", script), check=True, timeout=60)

    def _write_files(self):
        folder = self._folder
        for key in ("host_key", "user_key"):
            subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key], check=True)
        files = {
            "hosts": ["127.0.0.1 localhost", *(f"{address} {name}" for name, address in ADDRESSES.items())],
            "passwd": [f"root:*:0:0::{folder}:/bin/sh", "sshd:*:65534:65534::/run/sshd:/bin/false"],
            "hostfile": [f"{name} 1" for name in ADDRESSES],
            "ssh": ["#!/bin/sh", f'exec ssh -F /dev/null -i "{folder}/user_key" -oLogLevel=ERROR "$@"'],
            "sshd_config": [
                f"HostKey {folder}/host_key",
                f"AuthorizedKeysFile {folder}/user_key.pub",
                f"SetEnv NUMBA_CACHE_DIR={cache_root().resolve()}",
                "AuthenticationMethods publickey",
                "StrictModes no",
                "PidFile none",
            ],
        }
        for name, lines in files.items():
            (folder / name).write_text("\n".join(lines) + "\n")
        self.ssh.chmod(0o700)

    def _boot(self, name):
        """The namespaces last as long as their first process, which ends with the pipe from this one."""
        self._holders[name] = holder = subprocess.Popen(
            [*_UNSHARE, "sh", "-ec", _BOOT, "sh", name, self._folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"PATH": _PATH},
            start_new_session=True,
        )
        assert holder.stdout.readline() == b"up\n"
        network = _network(holder.pid)
        assert network not in (None, _network(os.getpid()))
        self._networks[name] = network

    def _wire(self):
        self._run(FIRST, "ip link add hub type bridge; ip link set hub up")
        self._run(FIRST, f"ip address add {ADDRESSES[FIRST]}/24 dev hub")
        for name in OTHERS:
            self._run(
                FIRST, f"ip link add to-{name} type veth peer name eth0 netns {self._holders[name].pid}"
            )
            self._run(FIRST, f"ip link set to-{name} master hub; ip link set to-{name} up")
            self._run(name, f"ip address add {ADDRESSES[name]}/24 dev eth0; ip link set eth0 up")

    def _serve(self, name):
        sshd = [shutil.which("sshd", path=_PATH), "-D", "-f", self._folder / "sshd_config"]
        command = self.on(name, "timeout", _LIFETIME, *sshd, "-E", self._folder / f"{name}.log")
        self._servers.append(subprocess.Popen(command, stdin=subprocess.DEVNULL, start_new_session=True))
        options = ["-oBatchMode=yes", "-oStrictHostKeyChecking=no", "-oUserKnownHostsFile=/dev/null"]
        login = self.on(FIRST, self.ssh, "-n", *options, name, "true")
        wait_until(lambda: subprocess.run(login, capture_output=True, timeout=30).returncode == 0, 30)


def _network(pid):
    try:
        return Path(f"/proc/{pid}/ns/net").readlink()
    except OSError:
        return None
