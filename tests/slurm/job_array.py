"""examples/cohort as a job array, on a one-node Slurm that lives in a scratch folder."""
import getpass
import os
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

CONFIGURATION = """
ClusterName=shinv
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
PlugStackConfig={folder}/plugstack.conf
JobCompType=jobcomp/filetxt
JobCompLoc={folder}/jobs.txt
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName={host} NodeAddr={address} CPUs=2
PartitionName=all Nodes=ALL Default=YES State=UP
"""


def free_ports(address, count):
    with ExitStack() as stack:
        servers = [stack.enter_context(socket.create_server((address, 0))) for _ in range(count)]
        return [server.getsockname()[1] for server in servers]


@contextmanager
def daemon(folder, name, *arguments):
    with open(folder / f"{name}.log", "w") as log:
        process = subprocess.Popen([f"/usr/sbin/{name}", *arguments], stdout=log, stderr=log,
                                   env=os.environ | {"SLURM_CONF": str(folder / "slurm.conf")})
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def wait_until(condition, folder):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, [log.read_text() for log in folder.glob("*.log")]
        time.sleep(0.2)


def listening_addresses(sh, process):
    return [line.split()[3] for line in sh("ss -Hltnp").out.splitlines()
            if f"pid={process.pid}," in line]


@pytest.fixture
def slurm(sh):
    """Points sh at a running Slurm, and gives its folder."""
    host = socket.gethostname()
    address = socket.gethostbyname(host)
    # The daemons listen where the host's name points, whatever else they are told.
    assert address.startswith("127."), f"{host} is {address}: make it a loopback name in /etc/hosts"
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm")))
        folder.chmod(0o755)
        for name in ("state", "spool"):
            (folder / name).mkdir()
        (folder / "slurm.conf").write_text(CONFIGURATION.format(
            host=host.split(".")[0], address=address, ports=free_ports(address, 2),
            user=getpass.getuser(), folder=folder))
        sh.env["SLURM_CONF"] = str(folder / "slurm.conf")

        sh(f"/usr/sbin/mungekey --keyfile={folder}/munge.key")
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        stack.enter_context(
            daemon(folder, "munged", "--foreground", f"--socket={folder}/munge.socket", *files))
        wait_until((folder / "munge.socket").exists, folder)
        daemons = [stack.enter_context(daemon(folder, name, "-D"))
                   for name in ("slurmctld", "slurmd")]
        wait_until(lambda: sh("sinfo -h -o %t", status=None).out.strip() == "idle", folder)
        stack.callback(sh, "scancel --me", status=None)
        for process in daemons:
            assert {at.split(":")[0] for at in listening_addresses(sh, process)} == {address}
        yield folder


def test_the_job_array_gives_the_bytes_of_a_local_run(sh, slurm):
    sh('"$ROOT"/examples/cohort/generate.sh "my subjects" 10')
    sh('cp "$ROOT"/examples/cohort/Makefile .')
    sh.write("my subjects/broken.off", "OFF\n3 1 0\n")
    settings = "SUBJECTS='my subjects' GROUPS='my subjects/groups.csv' L=5"
    sh(f"make -j2 {settings} OUT=local")
    submitted = sh(f"make slurm {settings} OUT=array TASKS=3")

    jobs = (slurm / "jobs.txt").read_text().splitlines()
    assert len(jobs) == 3 and all("JobState=COMPLETED" in job for job in jobs)
    assert sh("cat array/work/task-*.log | grep -c '^shape '").out == "11\n"
    assert "shape " not in submitted.out
    assert len(sh("cat array/table.tsv").rows) == 11
    sh("diff -r -x work local array")
