import pytest

from cncam.core.errors import InputError
from cncam.formats.text import decode, read_text

TEXT = "Winkel (°);Höhe (µm)\n0;0,000\n1;0,125\n"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_every_form_of_unicode_reads_alike(encoding, mark, end):
    assert decode((mark + TEXT.replace("\n", end)).encode(encoding), "f") == TEXT


@pytest.mark.parametrize(("text", "page"), [(TEXT, "cp1252"), ("Угол;Подъём, мм\n0;1\n", "cp1251")])
def test_code_pages(text, page):
    assert decode(text.encode(page), "f") == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_ctrl_z_at_the_end_is_dropped(encoding):
    assert decode(TEXT.encode(encoding) + b"\x1a", "f") == TEXT


def test_a_tape_leader_is_dropped_and_its_codes_kept():
    assert decode(b"\0" * 40 + b"\x12%\nG0 X1.\n%\x14" + b"\0" * 40, "f") == "\x12%\nG0 X1.\n%\x14"


def test_joined_files_lose_their_inner_marks():
    assert decode("0,1\n".encode("utf-8-sig") + b"\x1a" + "1,2\n".encode("utf-8-sig"), "f") == "0,1\n1,2\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"%PDF-1.7\n", "a PDF"),
        (b"PK\x03\x04abc", "workbook"),
        (b"{\\rtf1 0 1}", "rich-text"),
        (bytes(range(256)) * 4, "binary"),
        (b"0,1\n" * 2000 + b"\0\0\0\0" + b"5,1\n", "line 2001: is damaged"),
    ],
    ids=["pdf", "zip", "rtf", "binary", "hole"],
)
def test_what_is_not_text_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data, "f")


def test_size_limit_and_missing_file(tmp_path):
    path = tmp_path / "big.txt"
    path.write_bytes(b"1" * (2**20 + 1))
    assert len(read_text(path)) == 2**20 + 1
    with pytest.raises(InputError, match="larger than 1 MB"):
        read_text(path, 2**20)
    for wrong in (tmp_path / "none.txt", tmp_path):
        with pytest.raises(InputError, match="cannot be read"):
            read_text(wrong)
