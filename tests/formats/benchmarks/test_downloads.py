import hashlib
import os
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer

import platformdirs
import pytest

from deap_tsp import InputError, fetch, find_data
from deap_tsp.formats.benchmarks import checksums


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        content = self.server.files.get(self.path)
        status, pause = self.server.faults.pop(0) if self.server.faults else (200, None)
        self.send_response(404 if content is None else status)
        if pause:
            self.send_header("Retry-After", pause)
        self.end_headers()
        self.wfile.write(content or b"")

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda *args, **kwargs: tmp_path / "cache")
    monkeypatch.delenv("DEAP_TSP_DATA", raising=False)
    return tmp_path / "cache"


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.requests, server.url = {}, [], f"http://127.0.0.1:{server.server_port}"
        server.faults = []
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.shutdown()
        thread.join()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_lyon_is_downloaded_once_and_mended_when_damaged(data, server, cache):
    published = contents(data / "lyon/dzn")
    server.files = {f"/{name}": content for name, content in published.items()}
    assert find_data("inst_20_14_10.dzn") is None

    assert fetch("lyon", mirror=server.url) == cache / "lyon"
    assert len(server.requests) == 11
    find_data("inst_20_14_10.dzn").write_text("damaged")
    assert contents(fetch("lyon", mirror=server.url)) == published
    assert server.requests[11:] == ["/inst_20_14_10.dzn"]


def test_tsplib_comes_from_two_folders_into_one(data, server, tmp_path):
    published = contents(data / "tsplib")
    for name, content in published.items():
        server.files[f"/{'atsp' if name.endswith('.atsp') else 'tsp'}/{name}"] = content
    assert fetch("tsplib", tmp_path / "own", mirror=server.url + "/") == tmp_path / "own"
    assert contents(tmp_path / "own") == published


@pytest.mark.parametrize(("files", "cause"), [({}, "404"), ({"/inst_10_24_10.dzn": b"other"}, "checksum")])
def test_a_failed_download_says_why_and_leaves_no_file(server, cache, files, cause):
    server.files = files
    with pytest.raises(OSError, match=rf"inst_10_24_10\.dzn.*{cause}"):
        fetch("lyon", mirror=server.url)
    assert not list(cache.glob("lyon/*"))


@pytest.fixture
def pauses(server, monkeypatch):
    """Makes the Lyon set one small file, and records the pauses instead of taking them."""
    for name in list(checksums.LYON):
        monkeypatch.delitem(checksums.LYON, name)
    monkeypatch.setitem(checksums.LYON, "a.dzn", hashlib.sha256(b"n = 1;").hexdigest())
    server.files, taken = {"/a.dzn": b"n = 1;"}, []
    monkeypatch.setattr(time, "sleep", taken.append)
    return taken


@pytest.mark.parametrize("status", [408, 429, 500, 502, 503, 504])
def test_a_busy_server_is_asked_again(server, pauses, status):
    server.faults = [(status, None)] * 3
    assert contents(fetch("lyon", mirror=server.url)) == {"a.dzn": b"n = 1;"}
    assert len(server.requests) == 4 and 0 < pauses[0] < pauses[-1]


def test_the_servers_pause_is_taken_up_to_a_minute(server, pauses):
    server.faults = [(429, "7"), (503, "86400"), (503, "Fri, 31 Dec 2100 23:59:59 GMT")]
    fetch("lyon", mirror=server.url)
    assert pauses == [7, 60, 60]


@pytest.mark.parametrize(("status", "tries"), [(503, 6), (403, 1)])
def test_a_lasting_fault_ends_the_download(server, pauses, status, tries):
    server.faults = [(status, None)] * 100
    with pytest.raises(OSError, match=rf"a\.dzn.*: {status} "):
        fetch("lyon", mirror=server.url)
    assert len(server.requests) == tries


@pytest.mark.skipif(os.name != "posix", reason="needs permissions")
def test_a_download_gets_the_usual_mode(server, pauses):
    before = os.umask(0o027)
    try:
        assert (fetch("lyon", mirror=server.url) / "a.dzn").stat().st_mode & 0o777 == 0o640
    finally:
        os.umask(before)


def test_an_unknown_data_set_is_refused(server):
    with pytest.raises(InputError, match="lyon, tsplib"):
        fetch("paris", mirror=server.url)


@pytest.mark.parametrize("folder", ["", "tsplib", "lyon/dzn"])
def test_the_users_folder_comes_before_the_cache(tmp_path, cache, monkeypatch, folder):
    own, cached = tmp_path / "own" / folder / "a.tsp", cache / "tsplib" / "a.tsp"
    monkeypatch.setenv("DEAP_TSP_DATA", str(tmp_path / "own"))
    for path in (cached, own):
        path.parent.mkdir(parents=True)
        path.touch()
        assert find_data("a.tsp") == path
    assert find_data("*.tsp") is None
