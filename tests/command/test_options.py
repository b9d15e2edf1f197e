"""The common options: --encoding, --name, and abbreviations."""
import pytest

from support import shapes, stream

NAME = "Иванов"


def coefficients(*names):
    return "name,l,m,radial\n" + "".join(
        f"{name},{degree},{m},{1 + index if degree == 0 else 0.1 * m}\n"
        for index, name in enumerate(names) for degree in range(3)
        for m in range(-degree, degree + 1))


def names(result):
    return [record.name for record in stream.read(result.bytes)]


@pytest.mark.parametrize("encoding", ["windows-1251", "koi8-r", "utf-16le", "utf-32"])
def test_tables_are_read_in_the_named_encoding(sh, encoding):
    sh.write("a.off", shapes.generated("surface.awk", level=1))
    sh.write("list.csv", f"path,name\na.off,{NAME}\n".encode(encoding))
    sh.write("coef.csv", coefficients(NAME, "б").encode(encoding))
    sh.write("groups.csv", f"name,group\n{NAME},ж\nб,м\n".encode(encoding))
    sh.write("pairs.csv", f"a,b\n{NAME},б\n".encode(encoding))
    sh.write("chart.csv", f"name,x,y\n{NAME},1,2\nб,3,4\n".encode(encoding))
    option = f"--encoding {encoding}"
    assert names(sh(f"sh-cat {option} --from list.csv")) == [NAME]
    assert names(sh(f"sh-cat {option} coef.csv")) == [NAME, "б"]
    assert "column.group ж" in sh(f"sh-stats join {option} --groups groups.csv coef.csv").out
    assert f"{NAME}\tб" in sh(f"sh-orbitdist {option} --pairs pairs.csv coef.csv").out
    assert NAME in sh(f"sh-plot {option} -x x -y y -o a.svg chart.csv && cat a.svg").out


@pytest.mark.parametrize("marked", ["utf-16", "utf-8-sig"])
def test_a_byte_order_mark_goes_before_the_named_encoding(sh, marked):
    assert names(sh("sh-cat --encoding cp1251", coefficients(NAME).encode(marked))) == [NAME]


def test_the_default_takes_any_byte(sh):
    table = coefficients("?é€").encode("cp1252").replace(b"?", b"\x8d")
    assert names(sh("sh-cat", table)) == ["?é€"]


@pytest.mark.parametrize("encoding", ["klingon", "''"])
def test_an_unknown_encoding_is_wrong_usage(sh, encoding):
    assert "is not known" in sh(f"sh-cat --encoding {encoding}", status=2).err


@pytest.mark.parametrize("encoding", ["utf-8", "windows-1251"])
def test_bytes_that_the_encoding_lacks_are_refused(sh, encoding):
    sh.write("list.csv", b"path\na\x98.off\n")
    message = sh(f"sh-cat --encoding {encoding} --from list.csv", status=2).err
    assert f"list.csv: it holds bytes that are not {encoding} text" in message


def test_a_newer_option_loses_only_the_abbreviations_that_were_taken(sh):
    assert "--edge takes" in sh("sh-confmap a.off - --e=x", status=2).err
    assert '--encoding "x"' in sh("sh-confmap --e 0.1 --en x", status=2).err
    assert '--encoding "x"' in sh("sh-center --e x", status=2).err


def test_the_verb_of_sh_stats_is_no_input(sh):
    sh.write("a.csv", coefficients("a"))
    sh.write("groups.csv", "name,group\nX,g\n")
    assert names(sh("sh-stats join --groups groups.csv --name X a.csv")) == ["X"]
    assert "one input" in sh("sh-stats join --groups groups.csv --name X a.csv a.csv", status=2).err
