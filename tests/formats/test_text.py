import codecs
import re

import pytest
from machine_files import COPY, ROTATE, SAMPLES

import tapesim
from tapesim.formats.text import decode, read_text

SAVED = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "two marks": lambda text: ("\ufeff" + text).encode("utf-8-sig"),
    "utf-16-le": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-le unmarked": lambda text: text.encode("utf-16-le"),
    "utf-16-be unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.replace("□", "").encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "trailing spaces": lambda text: text.replace("\n", " \t\n").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "blank lines around": lambda text: f"\n \n{text}\n\n".encode(),
    "dos end mark": lambda text: text.encode() + b"\x1a",
}


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
@pytest.mark.parametrize("way", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(sample, way, tmp_path):
    path = tmp_path / "no-extension"
    path.write_bytes(SAVED[way](sample.read_text("utf-8")))
    saved, original = tapesim.load_machine(path), tapesim.load_machine(sample)
    assert (saved.fingerprint, saved.accepting) == (original.fingerprint, original.accepting)
    assert [state.name for state in saved.states] == [state.name for state in original.states]


@pytest.mark.parametrize("encoding", ["cp1251", "cp932"])
def test_names_in_another_code_page_give_the_same_table(encoding, tmp_path):
    text = re.sub("[éàç]", "ж", COPY.read_text("utf-8"))
    (tmp_path / "m").write_bytes(text.encode(encoding))
    assert (
        tapesim.load_machine(tmp_path / "m").fingerprint == tapesim.load_machine(COPY).fingerprint
    )


def test_xml_may_declare_its_code_page(tmp_path):
    text = re.sub("[éàç]", "ж", ROTATE.read_text("utf-8")).replace("□", "")
    (tmp_path / "m").write_bytes(text.replace("UTF-8", "windows-1251").encode("cp1251"))
    assert tapesim.load_machine(tmp_path / "m").states[0].name == "dжbut"


def test_symbols_from_a_guessed_code_page_are_pointed_out(tmp_path):
    (tmp_path / "m").write_bytes("init: q\nq,_\nr,é,>".encode("cp1252"))
    with pytest.warns(UserWarning, match="read as Windows-1252, with the symbols é"):
        assert tapesim.simulate(tmp_path / "m").tapes == ("é",)


def test_every_byte_but_zero_decodes():
    assert len(decode(bytes(range(14, 256)), "f")) == 242


def test_what_is_no_text_file_is_refused(tmp_path):
    with pytest.raises(tapesim.InputError, match="f, line 2: expected text, found binary data"):
        decode(b"\x89PNG\r\n\0\0\0", "f")
    for path in (tmp_path, tmp_path / "absent"):
        with pytest.raises(tapesim.InputError, match="cannot read"):
            read_text(path)
