"""The README and the manual pages say what the commands do."""
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

from support import shapes, stream, volumes
from support.shell import ROOT

pytestmark = pytest.mark.heavy

COMMANDS = sorted(path.stem for path in ROOT.glob("cmd/*.c"))
ATLAS = Path("/usr/share/mricron/templates/aal.nii.gz")


def examples(page):
    """The lines that start with a prompt, and those that continue them."""
    text = page.read_text()
    if page.suffix != ".md":
        for escape, character in (r"\&", ""), (r"\-", "-"), (r"\(aq", "'"), (r"\e", "\\"):
            text = text.replace(escape, character)
    return re.findall(r"^ *\$ ((?:.*[\\|]\n)*.*)", text, re.M)


PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("man/*"))] if examples(page)]


@pytest.mark.parametrize("command", COMMANDS)
def test_help_and_page_list_the_same_options(sh, command):
    spelled = re.findall(r"^  (?:-(\w),? )?(?:-(-[\w-]+))?", sh(f"{command} --help").out, re.M)
    page = (ROOT / f"man/{command}.1").read_text()
    section = re.search(r"^\.Sh OPTIONS$(.*?)^\.Sh", page, re.M | re.S)[1]
    items = re.findall(r"^\.It Fl .*", section, re.M)
    common = re.findall(r"^\.Fl (.*-help.*) \.$", section, re.M)
    listed = re.findall(r"Fl (\S+)", " ".join(items)) + " , ".join(common).split(" , ")
    assert set(listed) == {name for pair in spelled for name in pair if name}


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_is_in_the_overview_and_completes(sh, command):
    assert f".It Xr {command} 1" in (ROOT / "man/shinv.7").read_text()
    assert ROOT / f"man/{command}.1" in PAGES
    script = (f'. "$ROOT"/cmd/completion.bash; complete -p {command} && '
              f'_shinv {command} --ver x; echo $COMPREPLY')
    assert sh(script).out.split()[-1] == "--version"


def cohort(sh):
    for seed in range(1, 13):
        sh.write(f"s{seed:02}.off", shapes.generated(
            "surface.awk", level=2, seed=seed, noise=0.03, bump=0.2 * (seed % 2)))
    described = sh("sh-confmap --edge 0.2 s??.off | sh-center | sh-coef && rm s??.off")
    records = stream.read(described.bytes)
    for index, record in enumerate(records):
        record.fields.append(("column.group", "ab"[index % 2]))
    return stream.write(records)


def freesurfer_study(sh):
    random, rows = np.random.default_rng(1), ["path,subject,age,sex"]
    x, y, z = np.indices((16, 26, 14)) - np.reshape([7.5, 12.5, 6.5], (3, 1, 1, 1))
    for i in range(1, 11):
        a, b, c = np.array([4, 10, 3]) * random.uniform(0.9, 1.1, 3)
        left = ((x - y * y / 50) / a) ** 2 + (y / b) ** 2 + ((z - x * y / 30) / c) ** 2 < 1
        path = sh.write(f"s{i:02}/mri/aseg.mgz", "")
        labels = np.vstack([17 * left, 4 * left, 43 * left[::-1], 53 * left[::-1]])
        volumes.mgh(path, labels.astype(np.uint8))
        rows.append(f"s{i:02}/mri/aseg.mgz,s{i:02},{60 + i},{'fm'[i % 2]}")
    sh.write("subjects.csv", "\n".join(rows))


def tissue(sh):
    seeds = np.random.default_rng(1).normal(7 * np.indices((4, 4, 4)).reshape(3, -1).T + 3.5, 0.7)
    voxels = np.indices((28, 28, 28)).T[..., None, :]
    with h5py.File(sh.folder / "tissue.h5", "w") as file:
        file["label"] = np.linalg.norm(voxels - seeds, axis=-1).argmin(-1) + 1
        file["label"].attrs["element_size_um"] = [0.2, 0.15, 0.15]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_example_runs(sh, page):
    script = "\n".join(examples(page))
    if "aal" in script and not ATLAS.exists():
        pytest.skip("mricron-data is not installed")
    if "aal" in script:
        shutil.copy(ATLAS, sh.folder)
    if "subjects.csv" in script:
        freesurfer_study(sh)
    if "tissue.h5" in script:
        tissue(sh)
    if "shapes.shs" in script:
        sh.write("shapes.shs", cohort(sh))
    sh.write("paper.off", shapes.generated("surface.awk"))
    sh.write("tail.off", shapes.generated("revolution.awk"))
    shutil.copytree(ROOT / "examples", sh.folder / "examples",
                    ignore=shutil.ignore_patterns("results"))
    # `head` may end a pipe early, which is no failure.
    sh(f"head() {{ command head \"$@\"; cat >/dev/null; }}\nset -e\n{script}")


def test_the_demo_runs(sh):
    shown = sh('"$ROOT"/examples/demo.sh').out
    assert re.search(r"^stdin +a2 ", shown, re.M)
    if ATLAS.exists():
        assert re.search(r"^hippocampus_L +hippocampus_R ", shown, re.M)
