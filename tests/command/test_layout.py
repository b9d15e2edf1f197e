"""The source keeps to shinv-layout(7)."""
import graphlib
import re

from support.shell import BUILD, ROOT

PAGE = (ROOT / "man/shinv-layout.7").read_text()
LAYERS = re.findall(r"^\.It Pa lib/(\w+) Ta", PAGE, re.M)
MATHEMATICS = LAYERS[:LAYERS.index("stream")]
LIBRARY = sorted(ROOT.glob("lib/**/*.[ch]"))
COMMANDS = sorted(ROOT.glob("cmd/**/*.[ch]"))


def includes(path):
    return re.findall(r'^#include "(.*)\.h"', path.read_text(), re.M)


def module(path):
    """A source and its header are one module, named as it is included."""
    return str(path.relative_to(ROOT).with_suffix("")).removeprefix("lib/")


def test_includes_point_the_way_that_the_layout_says():
    assert sorted(LAYERS) == sorted({module(path).split("/")[0] for path in LIBRARY})
    for path in LIBRARY:
        allowed = LAYERS[:LAYERS.index(module(path).split("/")[0]) + 1]
        for header in includes(path):
            assert header.split("/")[0] in allowed, f"{path} includes {header}"


def test_a_command_includes_only_its_own_parts_and_the_common_ones():
    for path in COMMANDS:
        own = module(path).split("/")[1].removeprefix("sh-")
        for header in includes(path):
            assert not header.startswith("cmd/") or header.split("/")[1] in (own, "common"), path


def test_no_modules_include_each_other():
    graph = {}
    for path in LIBRARY + COMMANDS:
        graph.setdefault(module(path), set()).update(set(includes(path)) - {module(path)})
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(graph)


def test_the_mathematics_names_no_command_or_option():
    for path in LIBRARY:
        if module(path).split("/")[0] in MATHEMATICS:
            for text in re.findall(r'"(?:[^"\\\n]|\\.)*"', path.read_text()):
                assert not re.search(r"\bsh-[a-z]|[ \"]--[a-z]| -[Lj]\b", text), f"{path}: {text}"


def test_the_library_leaves_the_process_alone():
    calls = (r"\b(_?exit|abort|f?puts|printf|perror|signal|setenv|setlocale|setrlimit|mallopt"
             r"|sched_setaffinity|omp_set_\w+|openblas_set_\w+|GOMP_\w+)\(")
    for path in LIBRARY:
        code = re.sub(r"//.*", "", path.read_text())
        assert not re.search(calls + r"|\bstderr\b|preinit_array|\(constructor\)", code.replace(
            "format(printf", "")), path


def test_the_files_that_the_page_names_exist():
    for path in re.findall(r"\bPa ((?:lib|cmd|tests)/\S+)", PAGE):
        assert "NAME" in path or list(ROOT.glob(path.rstrip("/"))), path


def test_only_the_commands_that_solve_link_cholmod():
    linked = {path.name for path in BUILD.glob("bin/*") if b"libcholmod.so" in path.read_bytes()}
    assert linked == {"sh-confmap", "sh-equiarea", "sh-relax", "sh-diag", "sh-describe"}


def test_only_the_commands_that_read_volumes_link_their_libraries():
    for mark in b"libtiff.so", b"H5Fopen", b"libblosc.so", b"libjansson.so":
        linked = {path.name for path in BUILD.glob("bin/*") if mark in path.read_bytes()}
        assert linked == {"sh-mesh", "sh-describe"}, mark
