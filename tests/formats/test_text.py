import gzip

import pytest

from simulate._support.errors import InputError, InputNote
from simulate._support.json_parsing import parse_json
from simulate._support.text import read_text


@pytest.fixture
def saved(tmp_path):
    def saved(data):
        (tmp_path / "file").write_bytes(data)
        return tmp_path / "file"

    return saved


def test_a_guessed_code_page_is_noted_and_can_be_named(saved):
    path = saved("a,Łódź\r\n".encode("cp1250"))
    with pytest.warns(InputNote, match="'£ódŸ'.*--encoding"):
        assert read_text(path) == "a,£ódŸ\n"
    assert read_text(path, encoding="cp1250") == "a,Łódź\n"


def test_a_byte_order_mark_outranks_the_named_encoding(saved):
    assert read_text(saved("é".encode("utf-16")), encoding="latin-1") == "é"


@pytest.mark.parametrize(
    ("data", "encoding", "words"),
    [
        ("Köln\nZürich\n".encode() + b"\xff", None, "line 3: is not utf-8"),
        (b"a\n\x81", None, "line 2: .*--encoding"),
        (b"a", "klingon", "unknown encoding 'klingon'"),
        (b"a", "zlib", "unknown encoding"),
        (bytes(range(256)), None, "is not text"),
        (gzip.compress(b"0 1\n" * 99, mtime=0)[:-9], None, "cut short"),
    ],
    ids=range(6),
)
def test_undecodable_files(saved, data, encoding, words):
    with pytest.raises(InputError, match=words):
        read_text(saved(data), encoding=encoding)


def test_paths_that_cannot_be_read(tmp_path):
    for path, words in [
        (tmp_path / "absent", "no such file"),
        (tmp_path, "is a folder"),
        (tmp_path / ("x" * 999), "cannot read"),
        ("a\0\nb", "no such file"),
    ]:
        with pytest.raises(InputError, match=words) as caught:
            read_text(path)
        assert str(caught.value).isprintable()


def test_json_nesting_counts_only_brackets_outside_strings():
    assert parse_json('"\\"' + "[" * 200 + '"', "f") == '"' + "[" * 200
    assert parse_json("[" * 100 + "]" * 100, "f")
    with pytest.raises(InputError, match="limit of 100 levels"):
        parse_json("[" * 101 + "]" * 101, "f")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('// note\n{"a":\n ]', "f, line 3, column 2"),
        ('{"a": 1, "b": 2, "a": 1}', "the key 'a' twice"),
        ('"\\ud800"', "half a character"),
        ("9" * 5000, "digits"),
    ],
    ids=range(4),
)
def test_faulty_json(text, words):
    with pytest.raises(InputError, match=words):
        parse_json(text, "f")
