"""A full disk: a small tmpfs where one can be mounted, and otherwise a limit on the size of files."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.faults.deployment import DAY, Deployment, use

resource = pytest.importorskip("resource")
# Room for what SQLite needs to open a store, and not for a few thousand rows.
_ROOM = 64 * 1024
_ROWS = 3000


class SmallDisk:
    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="vocledger-disk-"))

    def mount(self):
        words = ["mount", "-t", "tmpfs", "-o", "size=48m", "tmpfs", self.folder]
        return bool(shutil.which("mount")) and subprocess.run(words, capture_output=True).returncode == 0

    def unmount(self):
        subprocess.run(["umount", "--lazy", self.folder], check=True)

    @contextmanager
    def full(self, site):
        """Gives the options with which to run a command meanwhile."""
        ballast = self.folder / "ballast"
        # A job may be writing too, so fill the disk to the brim and then give the room back.
        with suppress(OSError):
            ballast.write_bytes(bytes(shutil.disk_usage(self.folder).total))
        os.truncate(ballast, ballast.stat().st_size - _ROOM)
        try:
            yield {}
        finally:
            ballast.unlink()


class SizeLimit:
    def __init__(self, folder):
        self.folder = folder

    @contextmanager
    def full(self, site):
        pid, limit = site.processes["web"].pid, (_ROOM, resource.getrlimit(resource.RLIMIT_FSIZE)[1])
        before = resource.prlimit(pid, resource.RLIMIT_FSIZE, limit)
        try:
            yield {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit)}
        finally:
            resource.prlimit(pid, resource.RLIMIT_FSIZE, before)


@pytest.fixture(scope="module")
def disk():
    small = SmallDisk()
    if small.mount():
        yield small
        small.unmount()
    elif hasattr(resource, "prlimit"):
        yield SizeLimit(small.folder)
    else:
        pytest.skip("Neither a tmpfs nor a limit on a running process can be had here")
    shutil.rmtree(small.folder)


@pytest.fixture(scope="module")
def site(disk, tmp_path_factory):
    deployed = Deployment(tmp_path_factory.mktemp("disk"), disk.folder / "data")
    deployed.start("web")
    deployed.read("lines")
    yield deployed
    deployed.kill()


def test_a_save_is_refused_whole_and_works_once_there_is_room(site, disk):
    _save_on_a_full_disk(site, disk)


def test_the_same_on_postgresql(disk, postgresql, redis, tmp_path):
    if not isinstance(disk, SmallDisk):
        pytest.skip("Filling PostgreSQL's tablespace needs the right to mount a tmpfs")
    space = disk.folder / "tablespace"
    space.mkdir()
    postgresql.give(space)
    postgresql.execute(f"CREATE TABLESPACE small LOCATION '{space}'")
    url = postgresql.new_database("TABLESPACE small")
    site = Deployment(tmp_path, None, url, redis)
    try:
        site.keep_only("web", "worker")
        _save_on_a_full_disk(site, disk)
    finally:
        site.kill()
        postgresql.execute(f"DROP DATABASE {url.rpartition('/')[2]} WITH (FORCE)")
        postgresql.execute("DROP TABLESPACE small")


def test_an_import_is_refused_whole_and_works_once_there_is_room(site, disk, tmp_path):
    line, file = site.unused_line(), tmp_path / "usage.csv"
    file.write_text("date,line,material,quantity,unit\n" + f"{DAY},{line},Hot 12,1,gal\n" * _ROWS, "utf-8")
    with disk.full(site) as options:
        ended = site.run("vocledger", "import", file, **options)
    assert ended.returncode == 2 and "disk" in ended.stderr and "Traceback" not in ended.stderr
    assert site.count(line) == 0
    assert site.run("vocledger", "import", file).returncode == 0
    site.wait_for(line, "compliant", "2400.000000")
    site.verify()


def test_a_backup_that_does_not_fit_leaves_the_last_one_and_no_part_of_itself(site, disk):
    folder = disk.folder / "backups"
    folder.mkdir()
    site.send(*[use(site.unused_line())] * _ROWS, *[use(site.unused_line())] * _ROWS)
    assert site.run("vocledger", "backup", folder / "nightly.zip").returncode == 0
    last = (folder / "nightly.zip").read_bytes()
    with disk.full(site) as options:
        ended = site.run("vocledger", "backup", folder / "nightly.zip", **options)
    assert ended.returncode == 2 and "No backup was made" in ended.stderr
    assert {file.name: file.read_bytes() for file in folder.iterdir()} == {"nightly.zip": last}
    site.verify()


def _save_on_a_full_disk(site, disk):
    line = site.unused_line()
    site.send(use(line))
    site.wait_for(line, "compliant", "8.000000")
    batch = [use(line, 1)] * _ROWS
    with disk.full(site):
        answer = site.send(*batch, key="full")
        assert answer.status_code == 503
        assert "disk is full" in answer.json()["detail"] or isinstance(disk, SizeLimit)
        assert site.shown(line) == ("compliant", "8.000000")
    assert site.count(line) == 1
    assert site.send(*batch, key="full").status_code == 201
    site.wait_for(line, "compliant", "2408.000000")
    site.verify()
