import sys

import pytest

from support import shapes

pytestmark = pytest.mark.heavy

PIPE = "sh-confmap < m.off | sh-center | sh-coef | sh-invariants --wide"


def make(build):
    return f'MAKEFLAGS= make -s -C "$ROOT" BUILD="$(realpath --relative-to="$ROOT" "{build}")"'


def files(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}


def test_what_is_installed_runs_and_uninstalls(sh, build):
    settings = 'DESTDIR="$PWD/a stage" PREFIX=/opt/x'
    sh(f"{make(build)} install {settings}")
    sh.write("m.off", shapes.to_off(shapes.paper(2)))
    assert files(sh.folder / "a stage/opt/x") >= {
        "bin/sh-plot", "share/man/man1/sh-coef.1", "share/man/man7/shinv.7",
        "share/shinv/formats/shs.md", "share/bash-completion/completions/sh-cat",
        "share/shinv/examples/cohort/Makefile", "share/shinv/shinv.R"}
    sh('PYTHONPATH=$(echo "$PWD/a stage"/opt/x/lib/python3.*/site-packages) '
       f'PATH="$PWD/a stage/opt/x/bin" "{sys.executable}" -c '
       """'import shinv; assert shinv.run("m.off", "cat")[0].name == "m"'""")
    assert sh(f'PATH="$PWD/a stage/opt/x/bin"; {PIPE}').rows[0]["status"] == "ok"
    sh(f"{make(build)} uninstall {settings}")
    assert not files(sh.folder / "a stage")


def test_the_archive_holds_all_that_the_build_needs(sh, build):
    sh(f'tar -xf "$ROOT/$({make(build)} dist)" && cd shinv-* && MAKEFLAGS= make -n install test')
    assert not list(sh.folder.glob("shinv-*/build/bin/*"))


def test_the_package_names_its_libraries_and_licences(sh, build):
    sh(f'{make(build)} deb && dpkg-deb -R "{build}"/shinv_*.deb root')
    control = (sh.folder / "root/DEBIAN/control").read_text()
    assert all(name in control for name in ("libcholmod", "libopenblas", "libmpfr", "libcairo",
                                            "libblosc", "libqhull", "Built-Using: hdf5 (= "))
    assert (sh.folder / "root/usr/lib/python3/dist-packages/shinv/py.typed").exists()
    assert "GPL" in (sh.folder / "root/usr/share/doc/shinv/copyright").read_text()
    sh.write("m.off", shapes.to_off(shapes.paper(2)))
    assert sh(f'PATH="$PWD/root/usr/bin"; {PIPE}').rows[0]["status"] == "ok"
