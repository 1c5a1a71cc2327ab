"""What users stored with a release must open in every later one. Never edit a specimen."""

import base64
import json
import pickle
import zlib

NETWORK = "[JUNCTIONS]\na\nb\nc\n[PIPES]\nP1 a b\nP2 b a\nP3 b c\n"
RESULT_1 = (
    "eNo9kb1qHDEQx2+XldaGFH6MpDH4nNQpbHBxTUgfDq00vhOnk4Q+DC4MduNKXSYvl6fxSLrzgjQ/Zv6ar32d/t2P"
    "q/aV6ahjwsJ/Q8wm4V/89oYv+LXwRxeOIuFmKGwXhN/jflXYQ6OzaM8oyo1YwET8Q48GgWVY6EiEwrzQIeLdVa0z"
    "nE4ti+XSu6iTdpbCF6tP96wgCU25XrBcgNrBVqueePx1g3St63WL1OpSphQA8G4cBizsSZgMrdfFZasaxSRSbLPM"
    "EaSzlOrh5/j+v/ZTWMgGepQtxskDbsYyBW13uFkVHiFoChNORttDA1pIAxa9CNBIPkvTiC9BU79Np2B3U2H2YNUp"
    "4SXVj1uKrM+SBlykJOS+qTs29xw9SC1MkxwgWGjIDsJ7QZSpsoin9sfv1UVm6UZ2o6oZfjQ19xpkH4dZpzrNYNN5"
    "SHZ0T52++KAlbEPdYp9f5tSAS+MiqPpveACVZd13zHm5/gCmHMp+"
)
JOURNAL_1 = (
    '{"mist_journal": 1}\n{"file": "s.inp", "index": 0, "n": 3, "m": 2, "value": 1, "b'
    'ound": 1, "optimal": true, "seconds": 2.5577999622328207e-05, "leaves": ["a", "c'
    '"], "edges": [["a", "b"], ["b", "c"]], "edge_ids": ["P1", "P3"], "digest": "da32'
    '46543564a5a4f6d43ce52ecefb845b9fdcb571b05b94e1fba767e2875505"}\n'
)


def test_a_pickled_result_of_format_1():
    result = pickle.loads(zlib.decompress(base64.b64decode(RESULT_1)))
    assert (result.value, result.optimal, result.leaves) == (1, True, ["a", "c"])
    assert result.edge_indices.tolist() == [0, 2]
    assert list(result.to_networkx().edges(data="id")) == [("a", "b", "P1"), ("b", "c", "P3")]
    assert result.stats["closed"] == {"reduce": 1}


def test_a_journal_of_format_1(command, write):
    journal = write("rows.jsonl", JOURNAL_1)
    done = command("solve", write("s.inp", NETWORK), "--resume", journal, "--json")
    assert json.loads(done.stdout)["seconds"] == json.loads(JOURNAL_1.splitlines()[1])["seconds"]
    assert journal.read_text() == JOURNAL_1


def test_a_tree_written_as_csv(command, write):
    tree = write("tree.csv", "source,target,id\na,b,P1\nb,c,P3\n")
    assert command("verify", write("s.inp", NETWORK), tree).stdout.startswith("valid: 1 ")
