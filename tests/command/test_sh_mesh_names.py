"""Labels by name, and objects that are left out."""
import numpy as np
import pytest

from support import stream, volumes


def blocks(*labels):
    """A cube for each label, the first of side 3 and each next one larger."""
    data = np.zeros((10 * len(labels) + 2, 10, 10), np.int16)
    for i, label in enumerate(labels):
        data[10 * i + 1:10 * i + 4 + i, 1:4 + i, 1:4 + i] = label
    return data


def fields(result, *keys):
    return [tuple(record[key] if key in record else None for key in keys)
            for record in stream.read(result.bytes)]


def test_freesurfer_names_need_a_sign_that_the_labels_are_its_own(sh):
    data = blocks(10, 14, 17, 2035, 999)
    volumes.mgh(sh.folder / "aseg.mgz", data)
    volumes.nifti(sh.folder / "v.nii", data)
    assert fields(sh("sh-mesh --each aseg.mgz"), "label", "label_name") == [
        ("10", "Left-Thalamus"), ("14", "3rd-Ventricle"), ("17", "Left-Hippocampus"),
        ("999", None), ("2035", "ctx-rh-insula")]
    assert fields(sh("sh-mesh --each v.nii"), "label_name") == [(None,)] * 5
    typed = sh("sh-mesh --each --label '3rd-Ventricle, left hippocampus,999,Left-Thalamus-Proper'"
               " v.nii")
    assert fields(typed, "label", "label_name") == [
        ("14", "3rd-Ventricle"), ("17", "Left-Hippocampus"), ("999", None),
        ("10", "Left-Thalamus")]
    sh.write("list.csv", "path,label\nv.nii,ctx-rh-insula\n")
    assert sh("sh-mesh --from list.csv | sh-cat --list").rows[0]["name"] == "v:2035"


def test_an_unknown_name_lists_the_nearest(sh):
    volumes.nifti(sh.folder / "v.nii", blocks(17))
    for typed in "Left-Hipocampus", "17,hippocampus":
        err = sh(f"sh-mesh --label {typed} v.nii", status=1).err
        assert "nearest names are Left-Hippocampus (17), Right-Hippocampus (53)" in err
        assert "FreeSurfer's, as the file has none" in err
    sh.write("names", "17 nucleus\n")
    assert "are nucleus (17)" in sh("sh-mesh --names names --label Left-Hippocampus v.nii",
                                    status=1).err


TABLES = {
    "freesurfer": "#No. Label Name: R G B A\n\n0 Unknown 0 0 0 0\n3  left-lobe\t 1 2 3 0\n"
                  "8\trib_2  9 9 9 0 # last\n",
    "snap": '# IDX -R- -G- -B- -A-- VIS MSH LABEL\n 0 0 0 0 0 0 0 "Clear Label"\n'
            ' 3 255 0 0 1 1 1 "left lobe"\n 8 0 255 0 0.5 1 1 "rib 2"\n',
    "slicer": "# Color table file\n# 2 values\n3 left_lobe 128 174 128 255\n8 rib_2 1 2 3 255\n",
    "slicer-csv": '"LabelValue","Name","Color_R"\n3,"left lobe",1\n8,"rib 2",2\n',
    "bids": "index\tname\tabbreviation\n3\tleft lobe\tL\n8\trib 2\tR\n",
    "pandas": ",Name,Label\n0,left lobe,3.0\n1,rib 2,8.0\n",
    "excel": "My atlas;\r\n\r\nID;Label\r\n3;left lobe\r\n8;rib 2\r\n;\r\n".encode("utf-16"),
    "aal": "3 left_lobe 2001\r\n8 rib_2 2002\r\n",
    "typed": "3 left lobe\n8 rib 2\n",
    "name-first": "organ,no\nleft lobe,3\nrib 2,8\n",
}


@pytest.mark.parametrize("kind", TABLES)
def test_each_kind_of_table(sh, kind):
    volumes.nifti(sh.folder / "v.nii", blocks(3, 8))
    sh.write("names", TABLES[kind])
    result = sh("sh-mesh --each --names names --label 'Rib 2,left lobe' v.nii")
    assert fields(result, "label", "diag.voxels") == [("8", "64"), ("3", "27")]


def test_names_may_hold_separators_repeat_or_differ_only_in_case(sh):
    volumes.nifti(sh.folder / "v.nii", blocks(1, 2, 3, 4))
    sh.write("names", 'label,name\n1,"a, b"\n2,a\n3,A\n4,a\n')
    result = sh("sh-mesh --each --names names --label 'a, b,A,a' v.nii")
    assert fields(result, "label") == [("1",), ("3",), ("2",), ("4",)]
    union = sh("sh-mesh --max-dropped 1 --names names --label 2,3 v.nii")
    assert fields(union, "label", "label_name") == [("2,3", "a,A")]


@pytest.mark.parametrize("table, cause", [
    ("label,name\n1.5,a\n", "line 2"), ("label;name\n1.000;a\n", "plain whole number"),
    ("1 a\nb c\n", "line 2"), ("1\ta\n1,002\tb\n", "line 2"),
    (",nr,organ\n0,3,a\n", "names no label"), ("", "names no label")])
def test_a_doubtful_table_is_refused(sh, table, cause):
    sh.write("names", table)
    assert cause in sh("sh-mesh --names names v.nii", status=2).err


def test_small_and_cut_objects_are_left_out_and_counted_once(sh):
    data = blocks(1, 2, 3, 4)
    data[21:24, 0, 1:4] = 3
    data[-1, -1, -1] = 4  # a speck on the border cuts nothing off
    volumes.nifti(sh.folder / "v.nii", data)
    result = sh("sh-mesh --each --min-voxels 64 --drop-border v.nii v.nii")
    assert fields(result, "label") == [("2",), ("4",)] * 2
    assert result.err == ("sh-mesh: note: left out 4 objects: 2 under --min-voxels and 2 on the "
                          "border\n")
    pieces = sh("sh-mesh --pieces --min-voxels 65 v.nii")
    assert fields(pieces, "diag.voxels") == [("216",), ("134",)]
    assert "left out 3 objects under" in pieces.err
    nothing = sh("sh-mesh --quiet --label 3 --drop-border v.nii")
    assert not stream.read(nothing.bytes) and not nothing.err


@pytest.mark.sanitized_only
def test_each_allocation_may_fail(sh):
    volumes.nifti(sh.folder / "v.nii", blocks(3, 8))
    sh.write("names", TABLES["bids"])
    sh.fail_each_allocation("sh-mesh -j 1 --each --names names --label 'left-lobe,8' "
                            "--min-voxels 100 --drop-border v.nii")
