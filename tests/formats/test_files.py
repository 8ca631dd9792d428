"""Encodings, line ends, gzip and standard input, for every reader; and writes that are whole or absent."""

import codecs
import gc
import gzip
import io
import os
import unicodedata
from types import SimpleNamespace

import pytest
from file_samples import SAMPLES, comparable, edges_of

import matroid_parity as mp
from matroid_parity._base import files as _files

pytestmark = pytest.mark.filterwarnings("error")

WAYS_TO_SAVE = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n \n"),
    "trailing spaces": lambda text: text.replace("\n", " \n"),
    "no last line end": str.rstrip,
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "separate accents": lambda text: unicodedata.normalize("NFD", text),
    "code fence": lambda text: f"```text\n{text}```\n",
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("sample", SAMPLES)
def test_every_way_of_saving_gives_the_same_result(saved, sample):
    read, text = SAMPLES[sample]
    clean = comparable(read(saved(text)))
    for way, save in WAYS_TO_SAVE.items():
        assert comparable(read(saved(save(text)))) == clean, way


@pytest.mark.parametrize("sample", ["dimacs", "stp", "tsplib", "tsplib explicit", "mtx", "mtx array"])
def test_case_tabs_titles_and_comments_do_not_matter(saved, sample):
    read, text = SAMPLES[sample]
    text = text.replace("three", "3").replace("path", "3")
    clean = comparable(read(saved(text)))
    for other in (text.upper(), text.lower(), text.replace(" ", "\t"), "My data, 2024\n" + text):
        assert comparable(read(saved(other))) == clean
    assert comparable(read(saved(text.replace("\n", "\n# remark\n")))) == clean


def test_a_legacy_code_page_is_guessed_with_a_warning_or_given(saved):
    with pytest.warns(UserWarning, match="line 2: not UTF-8"):
        assert list(mp.read_graph(saved("a,b,1\nb,œuf,2".encode("cp1252")))) == ["a", "b", "œuf"]
    assert list(mp.read_graph(saved("Омск,Тула,1".encode("cp1251")), encoding="cp1251")) == ["Омск", "Тула"]
    with pytest.warns(UserWarning, match="not UTF-8"):
        assert list(mp.read_graph(saved("é,ü,1\n".encode() + b"\xe9,x,2"))) == ["é", "ü", "x"]
    declared = SAMPLES["graphml"][1].replace("?>", ' encoding="windows-1251"?>').replace("é", "я")
    assert "я" in mp.read_graph(saved(declared.encode("cp1251")))


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", SimpleNamespace(buffer=io.BytesIO(gzip.compress(b"a b 1\n"))))
    assert edges_of(mp.read_graph("-")) == [("a", "b", 1)]
    with pytest.raises(mp.InvalidInput, match="standard input: the file is empty"):
        mp.read_graph("-")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(b"1 2 3\n" * 99, mtime=0)[:-9], "truncated"),
        (b"PK\x03\x04abc", "save the sheet as CSV"),
        (b"1 2\n3\x004\n", "line 2: a zero byte"),
        ("1 2 3\n".encode("utf-16")[:-1], "not valid utf-16"),
    ],
)
def test_unreadable_content(saved, content, cause):
    with pytest.raises(mp.InvalidInput, match=cause):
        mp.read_graph(saved(content))


def test_the_garbage_collector_runs_again_after_a_failure(saved):
    with pytest.raises(mp.InvalidInput):
        mp.read_graph(saved("p edge 1 1"))
    assert gc.isenabled()


def test_bad_arguments(saved, tmp_path):
    for path in (tmp_path / "absent", tmp_path, "a\0b"):
        with pytest.raises(mp.InvalidInput, match="cannot be read"):
            mp.read_graph(path)
    for options, cause in (({"encoding": "klingon"}, "unknown text encoding"), ({"format": "x"}, "one of")):
        with pytest.raises(mp.InvalidInput, match=cause):
            mp.read_graph(saved("1 2 3"), **options)
    with pytest.raises(mp.InvalidInput, match="expected the path of a file"):
        mp.write_problem(mp.Problem([[1, 0]]), None)
    with pytest.raises(mp.InvalidInput, match="expected a Problem"):
        mp.write_problem("out.json", mp.Problem([[1, 0]]))


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: gzip.compress(data[:600]) * 10])
def test_the_limit_on_size(saved, monkeypatch, pack):
    monkeypatch.setattr(_files, "MAX_UNPACKED_BYTES", 5000)
    with pytest.raises(mp.InvalidInput, match="larger than the limit"):
        mp.read_graph(saved(pack(b"1 2 3\n" * 1000)))


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "problem.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(mp.InvalidInput, match="cannot be written: No space"):
        mp.write_problem(mp.Problem([[1, 0]]), path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")
