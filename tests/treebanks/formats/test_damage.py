import pytest
from hypothesis import given
from hypothesis import strategies as st
from treebank_samples import SAMPLES, read

from spacy_disco.treebanks import write_treebank

PENN = "( (S (NP-SBJ-1 (PRP It))\n  (VP (VBZ rains) (NP (-NONE- *-1)))) )\n"
INSERTS = [b"", *(bytes([byte]) for byte in b'()<>"#=\t\n 05\xe4\x00'), b"500", b"%%", b"VROOT"]


@pytest.mark.parametrize("sample", [*SAMPLES.values(), PENN], ids=[*SAMPLES, "bracket"])
@given(data=st.data())
def test_damage_gives_valid_trees_or_a_treebank_error(tmp_path_factory, sample, data):
    content = bytearray(2 * sample.encode())
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(content)))
        content[start : start + data.draw(st.integers(0, 4))] = data.draw(st.sampled_from(INSERTS))
    folder = tmp_path_factory.getbasetemp()
    trees = read(folder, bytes(content), on_invalid=lambda error: None)
    for tree in trees:
        childless = [node.index for node in tree.root.walk() if not node.children]
        assert sorted(childless) == list(range(len(tree)))
    write_treebank(trees, folder / "damaged.export", "export")
