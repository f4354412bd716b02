import bz2
import errno
import gzip
import os
import shutil
import signal
import sys
import time
from importlib import metadata

import pytest

from deap_tsp import InputError, read_day
from tests.launch import COMMAND, run, started, survivors, wait_until
from tests.road_samples import STOPS, TOWN, needs, write_map, write_stops

A, B = (50.0, 8.0), (50.0, 8.01)


@pytest.fixture
def engine():
    needs("osrm")


@pytest.fixture
def builds(engine, caplog, tmp_path):
    """Reads a small day, and tells whether that built a network."""
    village = write_map(tmp_path / "village.osm", ({"highway": "residential"}, A, B))

    def builds(extract=village, **options):
        caplog.clear()
        read_day(write_stops(tmp_path, [A, B]), roads=extract, **options)
        return "is building" in caplog.text

    return builds


def folders(cache):
    return [path for path in cache.glob("*") if path.is_dir()]


def evaluate(stops, extract):
    return [COMMAND, "evaluate", stops, "--roads", extract, "--start", "08:00"]


@pytest.mark.parametrize(
    ("platform", "python", "advice"),
    [
        ("linux", 11, "Python 3.12"),
        ("linux", 12, r"pip install '\.\[roads\]'"),
        ("darwin", 13, "macOS 15 or later on Arm"),
        ("win32", 13, "WSL"),
    ],
)
def test_without_the_engine_one_line_says_what_to_do(monkeypatch, platform, python, advice):
    def absent(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "version", absent)
    system = type("System", (), {"platform": platform, "version_info": (3, python)})
    monkeypatch.setattr("deap_tsp.roads.networks.sys", system)
    with pytest.raises(InputError, match=f"^`roads` with a file needs .*{advice}.* URL of a routing server$"):
        read_day(STOPS, roads=TOWN, start="08:00")


@pytest.mark.skipif(sys.version_info >= (3, 12), reason="is about Python 3.11")
def test_the_command_on_python_3_11():
    done = run(evaluate(STOPS, TOWN))
    assert done.returncode == 2 and done.stderr.count("\n") == 1 and "Python 3.12" in done.stderr


def test_a_network_goes_by_content_profile_and_engine(builds, tmp_path, monkeypatch):
    assert builds() and not builds()
    assert not builds(shutil.copy(tmp_path / "village.osm", tmp_path / "-another name"))
    assert builds(profile="foot") and not builds()
    monkeypatch.setattr(metadata, "version", lambda name: "99.1")
    assert builds()


@pytest.mark.parametrize("quickly_read", [0, 2**25])
def test_a_new_map_under_the_old_name_size_and_date(engine, tmp_path, monkeypatch, quickly_read):
    monkeypatch.setattr("deap_tsp.roads.networks._QUICKLY_READ", quickly_read)
    stops, lengths = write_stops(tmp_path, [A, B]), []
    for corner in (50.01, 50.02):
        extract = write_map(tmp_path / "map.osm", ({"highway": "residential"}, A, (corner, 8.005), B))
        os.utime(extract, (0, 0))
        lengths.append(read_day(stops, roads=extract).distances[0, 1, 0])
    assert lengths == pytest.approx([2336, 4505], rel=0.005)


@pytest.mark.parametrize("packer", [gzip, bz2])
def test_a_packed_map_with_no_extension(engine, tmp_path, packer):
    plain = write_map(tmp_path / "map.osm", ({"highway": "residential"}, A, B))
    (tmp_path / "map").write_bytes(packer.compress(plain.read_bytes()))
    assert read_day(write_stops(tmp_path, [A, B]), roads=tmp_path / "map").distances[
        0, 1, 0
    ] == pytest.approx(715, 0.005)


@pytest.mark.parametrize("damage", [os.unlink, lambda path: os.truncate(path, 100)])
def test_a_network_that_lost_a_file_is_built_again(builds, roads_cache, damage):
    builds()
    damage(next(roads_cache.glob("*/*.hsgr")))
    assert builds() and not builds()


def test_a_network_long_out_of_use_makes_room(builds, roads_cache):
    builds(profile="foot")
    builds(profile="bicycle")
    os.utime(next(path for path in folders(roads_cache) if "foot" in path.name), (0, time.time() - 1e7))
    builds()
    assert sorted(path.name.split("-")[0] for path in folders(roads_cache)) == ["bicycle", "car"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda whole: whole[: len(whole) // 2], "damaged or cut short"),
        (lambda whole: whole[:-1], "damaged or cut short"),
        (lambda whole: whole[:30], "damaged or cut short"),
        (lambda whole: whole[:5000] + bytes(100) + whole[5100:], "damaged or cut short"),
        (lambda whole: b"", "empty"),
        (lambda whole: b"<!DOCTYPE html><html>Not found</html>", "no OpenStreetMap extract"),
        (lambda whole: b'<osm version="0.6"><node id="1" lat="1" lon="1"/>', "damaged or cut short"),
        (
            lambda whole: b'<osm version="0.6"><node id="1" lat="1" lon="1"/></osm>',
            "no roads for profile='car'",
        ),
    ],
)
def test_a_damaged_extract_is_named_and_leaves_nothing(builds, tmp_path, roads_cache, content, cause):
    (tmp_path / "town.osm.pbf").write_bytes(content(TOWN.read_bytes()))
    with pytest.raises(InputError, match=f"town.osm.pbf: .*{cause}"):
        builds(tmp_path / "town.osm.pbf")
    assert not folders(roads_cache)


def test_a_file_that_is_not_there(builds, tmp_path):
    with pytest.raises(InputError, match="absent.pbf: " + os.strerror(errno.ENOENT)):
        builds(tmp_path / "absent.pbf")
    with pytest.raises(InputError, match="not a folder"):
        builds(tmp_path)


def test_two_first_runs_at_once_build_one_network(engine, liechtenstein, roads_cache):
    command = evaluate(liechtenstein.stops, liechtenstein.extract)
    with started(command) as one, started(command) as other:
        (plan, said), (same_plan, also_said) = one.communicate(timeout=120), other.communicate(timeout=120)
    assert one.returncode == other.returncode == 0 and plan == same_plan
    assert (said + also_said).count("is building") == 1 == len(folders(roads_cache))


@pytest.mark.parametrize(
    ("sent", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_an_interrupted_build_leaves_no_network_and_no_process(
    builds, liechtenstein, roads_cache, sent, status
):
    with started(evaluate(liechtenstein.stops, liechtenstein.extract)) as process:
        next(line for line in process.stderr if "step 2" in line)
        wait_until(lambda: len(survivors(process)) > 1)
        process.send_signal(sent)
        assert process.wait(30) == status
        wait_until(lambda: not survivors(process), 30)
        said = process.stderr.read()
    if sent != signal.SIGKILL:
        assert said.strip().startswith("stopped: ") and not folders(roads_cache)
    assert builds() and len(folders(roads_cache)) == 1


@pytest.mark.parametrize("kilobytes", [4, 1200, 3300, 5500])
def test_a_full_disk_is_named_and_leaves_nothing(engine, liechtenstein, roads_cache, kilobytes):
    roads_cache.mkdir(parents=True)
    script = f'mount -t tmpfs -o size={kilobytes}k none "$0" && "$@"; s=$?; find "$0"/* -type d; exit $s'
    command = evaluate(liechtenstein.stops, liechtenstein.extract)
    done = run(["unshare", "--mount", "--map-root-user", "sh", "-c", script, roads_cache, *command])
    if "deap_tsp" not in done.stderr and not os.environ.get("CI"):
        pytest.skip("cannot mount a small disk here")
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.endswith(f"could not be built: the disk is full; the cache is {roads_cache}\n")
