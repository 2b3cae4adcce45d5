import networkx as nx
import numpy as np
import pytest

from tests.formats.samples import MATRIX, NAMED, NUMBERED, labelled_matrix, npy, same_graph


def spelt(zero, one, separator):
    return "".join(separator.join(one if x else zero for x in row) + "\n" for row in MATRIX)


@pytest.mark.parametrize(
    "content",
    [
        spelt("0", "1", ", "),
        spelt("0", "1", ""),
        spelt("0.0", "1.0", "\t"),
        spelt("0,0", "1,0", ";"),
        spelt("0,00", "1,00", " "),
        spelt("FALSE", "TRUE", ","),
        "Adjacency matrix\n" + spelt("0", "1", " "),
        "6\n" + spelt("0", "1", " "),
        "0,1,2,3,4,5\n" + spelt("0", "1", ","),
        labelled_matrix(NUMBERED),
        str(MATRIX),
        str(MATRIX.astype(float)),
        str(MATRIX.tolist()),
        "[" + spelt("0", "1", " ").replace("\n", ";\n").rstrip(";\n") + "]",
        npy(MATRIX),
        npy(MATRIX.astype(bool)),
        npy(np.asfortranarray(MATRIX.astype(">f4"))),
        npy(np.array(NUMBERED.edges, dtype=float)),
    ],
    ids=lambda content: repr(content[:30]),
)
def test_unlabelled_forms(read, content):
    assert same_graph(read(content)[0], NUMBERED)


@pytest.mark.parametrize(
    "content",
    [
        labelled_matrix(NAMED, ";"),
        labelled_matrix(NAMED, "\t"),
        labelled_matrix(NAMED) + "Total,1,3,2,3,2,1\n",
        labelled_matrix(NAMED).replace("\n", ",checked\n"),
        "node" + labelled_matrix(NAMED),
        labelled_matrix(NAMED)[1:],
        labelled_matrix(NAMED).replace("0", ""),
        labelled_matrix(NAMED).partition("\n")[2],
        labelled_matrix(NAMED).replace("Den Haag", "DEN_HAAG", 1),
        "Our network,,,,,,\n,,,,,,\n" + labelled_matrix(NAMED),
        ",".join(NAMED) + "\n" + spelt("0", "1", ","),
        "\n".join(",".join(row.split(",")[::-1]) for row in labelled_matrix(NAMED).splitlines()),
    ],
    ids=lambda content: repr(content[:30]),
)
def test_labelled_forms(read, content):
    assert same_graph(read(content)[0], NAMED)


def test_columns_are_matched_to_rows_by_label(read):
    assert same_graph(read(",c,a,b\na,0,0,1\nb,1,1,0\nc,0,0,1\n")[0], nx.path_graph("abc"))


def test_column_labels_that_could_head_an_edge_list(read):
    graph, _ = read("q0,q1,q2\n0,1,1\n1,0,0\n1,0,0\n")
    assert same_graph(graph, nx.star_graph(["q0", "q1", "q2"]))


def test_isolated_vertices_stay_and_loops_go(read):
    graph, notes = read("1 1 0\n1 0 0\n0 0 0\n")
    assert (list(graph), list(graph.edges)) == ([0, 1, 2], [(0, 1)])
    assert "dropped 1 loop" in notes


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("[[0,1],[0,0]]", "row 0, column 1 is '1' but row 1, column 0 is '0'"),
        ("0 1\n0 0\n", "row 0, column 1 is '1' but row 1, column 0 is '0'"),
        (npy(np.array([[0, 1], [0, 0]])), "row 0, column 1 is 1 but row 1, column 0 is 0"),
        ("[[0,2],[2,0]]", "row 0, column 1 is '2'"),
        ("0 1 0\n1 0 2\n0 2 0\n", "row 1, column 2 is '2'"),
        ("0 1 0\n1 0 2\n0 1 0\n", "row 1, column 2 is '2'"),
        ("0 2 1\n1 0 1\n1 1 0\n", "row 0, column 1 is '2'"),
        ("2 -1 -1\n-1 2 -1\n-1 -1 2\n", "row 0, column 0 is '2'"),
        (",a,b\na,0,x\nb,1,0\n", "row 'a', column 'b' is 'x'"),
        (npy(np.array([[0, 1, 0], [1, 0, np.nan], [0, 1, 0]])), "row 1, column 2 is nan"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nd,0,1,0\n", "line 4: the row 'd' meets the column 'c'"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", "must be square, not 3 by 4"),
        ("0 1 0\n1 0\n0 1 0\n", "line 2: has 2 entries"),
        ("0\n1 0\n0 1 0\n1 0 1 0\n", "entries"),
        (labelled_matrix(NAMED).rsplit("\n", 2)[0], "matri"),
        (npy(np.zeros((3, 4))), "3 by 4"),
        (npy(np.zeros(4)), "two-dimensional"),
        (npy(np.array([[None]])), "real numbers"),
        (npy(MATRIX)[:-8], "not a whole .npy file"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_a_matrix_that_is_no_graph_is_refused(refusal, content, words):
    assert words in refusal(content)
