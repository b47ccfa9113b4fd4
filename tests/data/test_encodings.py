"""Files in the encodings that came before UTF-8."""

import pytest

import transpile


@pytest.fixture
def read(tmp_path):
    def read(words, saved_as, setting="", header="k"):
        lines = [f"{header},v", *(f"{word},{i}" for i, word in enumerate(words.split("|")))]
        (tmp_path / "t.csv").write_bytes("\n".join(lines).encode(saved_as))
        spec = f'chart {{ data t: "t.csv" {setting}; rect {{ x ~ `{header}`; y ~ v }} }}'
        found = transpile.tables(spec, folder=tmp_path)
        cells = None if found.errors else "|".join(row[header] for row in found.rows("t"))
        return cells, found.diagnostics

    return read


@pytest.mark.parametrize(
    "words",
    [
        "Zürich",
        "Café|Crème brûlée|Œuf|À la carte|L’Haÿ-les-Roses",
        "São Paulo|Ações|Málaga|A Coruña|¿Qué?|1º|Nª|Forlì|Cantù",
        "Tromsø|Ærø|Århus|Äänekoski|Gießen|KÖLN|Škoda",
        "Þórshöfn|Ísafjörður",
        "m²|£5|10 µg/m³|5°C|a – b|“x”|€|±3|½|Acme®|wait…|a\xa0b",
    ],
)
def test_western_files_are_read_without_a_word(read, words):
    cells, diagnostics = read(words, "cp1252")
    assert (cells, list(diagnostics)) == (words, [])


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1251", "Казань|Самара|Владивосток"),
        ("cp1251", "Київ|Львів|Одеса"),
        ("cp1250", "Łódź|Kraków|Gdańsk|Wrocław"),
        ("cp1250", "Plzeň|České Budějovice|Třebíč"),
        ("cp1250", "Győr|Pécs"),
        ("cp1253", "Αθήνα|Θεσσαλονίκη|Πάτρα"),
        ("cp1254", "İstanbul|Şanlıurfa|Muğla|Diyarbakır"),
        ("cp1256", "القاهرة|الرياض|دمشق"),
        ("cp932", "東京|大阪|名古屋|さいたま"),
        ("gb18030", "北京|上海|广州|深圳"),
        ("cp949", "서울|부산|인천|대구"),
        ("mac_roman", "Zürich|Genève|Málaga|Köln"),
    ],
)
def test_a_guess_is_said_and_the_setting_ends_it(read, encoding, words):
    cells, (warning,) = read(words, encoding)
    assert cells == words
    assert words.split("|")[0] in warning.message
    assert f'{{ encoding: "{encoding}" }}' in warning.message
    cells, diagnostics = read(words, encoding, f'{{ encoding: "{encoding}" }}')
    assert (cells, list(diagnostics)) == (words, [])


@pytest.mark.parametrize("encoding", ["cp1251", "koi8_r", "cp866"])
def test_the_names_in_the_spec_show_the_encoding(read, encoding):
    assert read("да|нет", encoding, header="Ответ")[0] == "да|нет"


def test_a_file_saved_again_as_utf8_outlives_the_setting(read):
    assert read("Казань", "utf-8", '{ encoding: "cp1251" }')[0] == "Казань"


@pytest.mark.parametrize("name", ["cp9", "", "base64", "zlib", "rot13", "idna", "unicode_escape"])
def test_what_is_no_encoding_of_text_is_refused_in_the_spec(read, name):
    _, (found,) = read("a", "ascii", f'{{ encoding: "{name}" }}')
    assert "not an encoding of text" in found.message
    assert not found.span.file.endswith("t.csv")


def test_a_wrong_setting_names_the_line(read):
    _, (found,) = read("a|é", "cp1252", '{ encoding: "utf-8" }')
    assert (found.severity, found.span.line) == ("error", 3)


def test_a_stray_byte_in_utf8_is_located(tmp_path):
    (tmp_path / "t.csv").write_bytes("k\nZürich\nKöln\n".encode() + "Café\n".encode("cp1252"))
    (found,) = transpile.tables('chart { data t: "t.csv" }', folder=tmp_path).errors
    assert found.span.line == 4
