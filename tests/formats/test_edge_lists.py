import networkx as nx
import pytest

from tests.formats.samples import NAMED, NUMBERED, lines, same_graph
from tests.helpers import edge_set

ROW_FORMS = [
    "{},{}",
    "{} , {}",
    "{};{}",
    "{}\t{}",
    "{}|{}",
    "{},\t{}",
    "{},{},,",
    ",,{},{}",
    '"{}","{}"',
    '"{}"; "{}"',
    '"{}" "{}"',
    "'{}', '{}'",
    "“{}”,“{}”",
    "{!s:12}{}",
    "{} -- {}",
    "{} -> {};",
    "{} - {}",
    "{},{};",
    "({}, {})",
    "[{}, {}],",
    "{},{},1.5",
    "{};{};1,5",
    "{}\t{}\t1,5",
    '{},{},"1,5"',
    "{},{},fibre",
    "{},{}  # laid in 2020, by us",
]
NUMBER_FORMS = [
    "{} {}",
    "  {}    {}  ",
    "{}\xa0{}",
    "{}-{}",
    "{} {};",
    "{} {} 1,5",
    "{} {}\t7",
    "{}\t\t{}",
    "{} {} {{}}",
    "{} {} {{'weight': 1, 'kind': 'a b'}}",
    "{} {} # note",
    "{}.0,{}.0",
    "{},{}.0",
    "{:.18e} {:.18e}",
]
TOPS = [
    "",
    "Source,Target\n",
    "FROM,TO\n",
    "node 1,node 2\n",
    "u,v\n",
    "Site A,Site B\n",
    "sep=,\nsrc,dst\n",
    "# a comment, with a comma\n% another\n// a third\n",
    "The links of our network\n",
    "Our links\n\n",
    "The links of our network,\n,\nsource,target\n",
    "Links, May 2024\nsource,target\n",
    "Links from Zürich to Lille\nexported on Monday\nsource,target\n",
]


@pytest.mark.parametrize("form", ROW_FORMS)
@pytest.mark.parametrize("graph", [NAMED, NUMBERED])
def test_row_forms(read, form, graph):
    assert same_graph(read(lines(form, graph))[0], graph)


@pytest.mark.parametrize("form", NUMBER_FORMS)
def test_rows_of_numbers(read, form):
    assert same_graph(read(lines(form, NUMBERED))[0], NUMBERED)


@pytest.mark.parametrize("top", TOPS)
@pytest.mark.parametrize("graph", [NAMED, NUMBERED])
def test_titles_and_headers(read, top, graph):
    assert same_graph(read(top + lines("{},{}", graph))[0], graph)


@pytest.mark.parametrize(
    ("content", "edges", "note"),
    [
        ("0 1\n1 0\n1 2\n", [(0, 1), (1, 2)], "merged 1 repeated edge"),
        ("0 1\n1 0\n", [(0, 1)], ""),
        ("0 1\n2 0\n", [(0, 1), (0, 2)], ""),
        ("0 1\n1 2\n2 2\n", [(0, 1), (1, 2)], "dropped 1 loop (the first at 2)"),
        ("0\t1\n1 2\n2\t3\n", [(0, 1), (1, 2), (2, 3)], ""),
        ('Source,Target,Weight\n"Paris, TX",b,2\n', [("Paris, TX", "b")], "1 other column"),
        ('a,"b\nc"\na,"say ""d"""\n', [("a", "b c"), ("a", 'say "d"')], ""),
        ("weight,target,source\n5,a,b\n6,b,c\n", ["ab", "bc"], "'source' and 'target'"),
        (",source,target\n0,a,b\n1,b,c\n", ["ab", "bc"], "1 other column"),
        (",0,1\n0,5,6\n1,6,7\n2,7,8\n", [(5, 6), (6, 7), (7, 8)], "as a header"),
        ("0,1\nUlm,Rom\nRom,Bern\n", [("Ulm", "Rom"), ("Rom", "Bern")], "'0 1', as a header"),
        ("0,1,2\na,b,1\nb,c,3\n", ["ab", "bc"], "'0 1 2', as a header"),
        ("0,1\n101,102\n102,103\n", [(0, 1), (101, 102), (102, 103)], "--header skips it"),
        ("0,1,2\n1,2,0.5\n2,3,1.5\n", [(0, 1), (1, 2), (2, 3)], "--header skips it"),
        ("0,1\n2,3\n", [(0, 1), (2, 3)], ""),
        ("0,1\n2,3\n3,x\n", ["01", "23", "3x"], "unlike the other names"),
        ('"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n', ["ab", "bc"], "row numbers"),
        ("# id,source,target\n1,a,b\n2,b,c\n", ["ab", "bc"], "'source' and 'target'"),
        ("source,target\na,b\nsource,target\nb,c\n", ["ab", "bc"], ""),
        ("from,to,end\na,b,to\nfrom,to,end\nb,c,to\n", ["ab", "bc"], "1 other column"),
        ("0\t1\n1 2\t\n2 3\t\n", [(0, 1), (1, 2), (2, 3)], ""),
        ("source,target\n0,1\n1,0\n", [(0, 1)], "merged"),
        ("source,target,length\n,,km\na,b,1\n", ["ab"], "row of units"),
        ("left,right\n1,2\n2,3\n", [(1, 2), (2, 3)], "'left right', as a header"),
        ("left,right,km\na,b,1\nb,c,2\n", ["ab", "bc"], "as a header"),
        ("Our network\n1 2\n2 3\n", [(1, 2), (2, 3)], "skipped line 1"),
        ("Our little network\na b\nb c\n", ["ab", "bc"], "as a title"),
        ("Links from a to c\nsource target\na b\nb c\n", ["ab", "bc"], "as a title"),
        ("source,target,km\na,b,1\nb,c,2\nTotal,,3\n", ["ab", "bc"], "as a footer"),
        ("1,2\n2,3\nExported on 3 May\n", [(1, 2), (2, 3)], "as a footer"),
        ("\t0\t1\n1\t\t2\n2\t3\n", [(0, 1), (1, 2), (2, 3)], ""),
        ('"source,target"\n"a,b"\n', ["ab"], "split quoted lines"),
        ("0.5 1.5\n", [("0.5", "1.5")], "not as coordinates"),
        ("source,target,w\na,b,1\nb,c,0\n", ["ab", "bc"], "weight 0 is an edge too"),
        ("source,a\na,target\n", [("source", "a"), ("a", "target")], ""),
        ("source,target,w\nsource,a,1\n", [("source", "a")], "other column"),
        ("start,end\na,b\n", ["ab"], "as a header"),
        ("x,y\na,b\nb,c\n", ["xy", "ab", "bc"], "--header skips it"),
        ("| from | to |\n|---|---|\n| a | b |\n", ["ab"], ""),
        ("q1,q2\nq3,q4\n", [("q1", "q2"), ("q3", "q4")], ""),
        ("a b\nc d\nu v\n", ["ab", "cd", "uv"], ""),
        ("s t\ns a\nstart end\n", ["st", "sa", ("start", "end")], ""),
        ("u v\n", ["uv"], ""),
        ("u v\nw x\n", ["uv", "wx"], ""),
        ("Ada,Bob\nCleo,Dan\n", [("Ada", "Bob"), ("Cleo", "Dan")], "as an edge"),
        ("007,7\n7,8\n", [("007", "7"), ("7", "8")], "similar names"),
        ("1.1 1.10\n1.10 1.2\n", [("1.1", "1.10"), ("1.10", "1.2")], "as names"),
        ("1;1.000\n1;2\n", [("1", "1.000"), ("1", "2")], ""),
        ("a,Zu\u0308rich\nZürich,b\n", [("a", "Zürich"), ("Zürich", "b")], ""),
        ("Rack #1,Rack #2\nRack #2,b\n", [("Rack #1", "Rack #2"), ("Rack #2", "b")], ""),
        ("a,b\n#x,b\nb,c\n", ["ab", "bc"], "comment shaped like a row"),
        ("A, B;C\nC;D, E\n", [("A, B", "C"), ("C", "D, E")], ""),
        ("l'Aquila d'Ivoire\n", [("l'Aquila", "d'Ivoire")], ""),
        ("Bern,a\na,Bern.\n", [("Bern", "a"), ("a", "Bern.")], "similar names"),
        ("Bern,a\na,Ｂｅｒｎ\n", [("Bern", "a"), ("a", "Ｂｅｒｎ")], "similar names"),
        ("a-1 a-2\na-2 b\n", [("a-1", "a-2"), ("a-2", "b")], ""),
        ("(0, 0) (0, 1) {}\n", [("(0, 0)", "(0, 1)")], ""),
        ("1 2\n2 3\n3 NA\n", ["12", "23", ("3", "NA")], "unlike the other names"),
        ("0: 1 2\n1: 0\n2: 0 3\n3: 2\n", [(0, 1), (0, 2), (2, 3)], ""),
        (
            "St. Just: Den Haag\nDen Haag: St. Just, a\n",
            [("Den Haag", "St. Just"), ("Den Haag", "a")],
            "",
        ),
        ("Node 1: Node 2\nNode 2: Node 3\n", [("Node 1", "Node 2"), ("Node 2", "Node 3")], ""),
        ("h1:80 h2:80 5\nh2:80 h1:81 5\n", [("h1:80", "h2:80"), ("h2:80", "h1:81")], "1 other"),
        ("  source target\n0      a      b\n1      b      c", ["ab", "bc"], "row numbers"),
        ("source,target\n0,1,5\n1,2,5\n", [(0, 1), (1, 2)], "1 other column"),
        ("u,v\nA,B\nB,C\n", ["AB", "BC"], "as a header"),
        ("u,v\na,b\nc,d\n", ["uv", "ab", "cd"], "--header skips it"),
        ("a: [b, c]\nb: [c]\n", ["ab", "ac", "bc"], ""),
    ],
)
def test_what_is_read_and_noted(read, content, edges, note):
    graph, notes = read(content)
    assert same_graph(graph, nx.Graph([tuple(edge) for edge in edges]))
    assert note in notes
    assert bool(notes) == bool(note)


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("0,1\n0,1\n1,2\n", [(0, 1), (1, 2)]),
        ("0,1\n0,1\n2,3\n", [(0, 1), (2, 3)]),
        ("3 2\n1 2\n3 2\n", [(1, 2), (2, 3)]),
        ("A,B\nB,C\nA,B\n", ["AB", "BC"]),
    ],
)
def test_an_edge_that_looks_like_the_header_stays(read, content, edges):
    assert edge_set(read(content, header=True)[0]) == set(map(frozenset, edges))


def test_isolated_vertices_with_long_names_may_outnumber_the_edges(read):
    graph, _ = read("source,target\nNode 3,Node 4\nNode 1,\nNode 2,\nNode 5,\n")
    assert (len(graph), list(graph.edges)) == (5, [("Node 3", "Node 4")])


def test_a_lone_first_name_may_be_a_title(read):
    content = "Backbone\nUlm,Rom\nRom,Bern\n"
    assert "--header skips it" in read(content)[1]
    assert list(read(content, header=True)[0]) == ["Ulm", "Rom", "Bern"]


def test_integers_ascend_and_other_names_keep_their_order(read):
    assert list(read("10 2\n2 -1\n5 2\n")[0]) == [-1, 2, 5, 10]
    assert list(read("z b\nm\nb 1\n")[0]) == ["z", "b", "m", "1"]


@pytest.mark.parametrize("content", ["a,b\nc\nb,d", "a,b\nc,\nb,d", "a,b\n,c\nb,d", "a b\nb d\nc"])
def test_a_lone_name_is_an_isolated_vertex(read, content):
    graph, notes = read(content)
    assert list(nx.isolates(graph)) == ["c"]
    assert "1 isolated vertex" in notes


@pytest.mark.parametrize(
    ("content", "words", "options", "edges"),
    [
        ("4 3\n1 2\n2 3\n3 1\n", "--header", {"header": True}, [(1, 2), (2, 3), (3, 1)]),
        ("4 2\n1 2\n2 3\n", "--no-header", {"header": False}, [(4, 2), (1, 2), (2, 3)]),
        ("source,target\nsource,a\n", "--header", {"header": True}, [("source", "a")]),
        ("A,B\nUlm,Rom\nRom,a\n", "--header", {"header": True}, [("Ulm", "Rom"), ("Rom", "a")]),
        ("Our links\nDen Haag,b\n", "--header", {"header": True}, [("Den Haag", "b")]),
        ("3\n0 1\n1 2\n", "--header", {"header": True}, [(0, 1), (1, 2)]),
        ("left,right\na,b\nb,c\n", "--header", {"header": True}, ["ab", "bc"]),
        ("Our network\na b\nb c\n", "--header", {"header": True}, ["ab", "bc"]),
        ("0 1 2\n1 2\n2\n", "--format adjlist", {"format": "adjlist"}, [(0, 1), (0, 2), (1, 2)]),
        ("0 1 2\n1 2\n", "--format edgelist", {"format": "edgelist"}, [(0, 1), (1, 2)]),
        ("a b c d\nb\nc\nd\n", "--format adjlist", {"format": "adjlist"}, ["ab", "ac", "ad"]),
        ("0 2\n2 0\n", "--format edgelist", {"format": "CSV"}, [(0, 2)]),
        ("a\nb\n", "--format edgelist", {"format": "edgelist"}, []),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(
    read, refusal, content, words, options, edges
):
    assert words in refusal(content)
    assert edge_set(read(content, **options)[0]) == set(map(frozenset, edges))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("a b\nNew York b\nb c\n", "line 2: 'New York b' may be"),
        ("a b\nNew York b\na c\n", "line 2: 'New York b' has more than two names"),
        ("source,target\na,b\nParis, TX,b\n", "line 3: 'Paris TX b' has more cells"),
        ("1,2\n2,3\n3 4\n", "line 3: '3 4' is separated unlike"),
        ("1 2\n2 3\n3,4\n", "line 3: '3,4' is separated unlike"),
        ("a,b\nb,c\nc;d\n", "line 3: 'c;d' is separated unlike"),
        ("1 2\n2 3\n3, 4\n", "line 3: '3,' seems a piece"),
        ('a,b\n"b,c\nc,d\n', "line 2: a quotation is not closed"),
        ("0-1, 1-2, 2-3\n", "several edges"),
        ("0 1, 1 2, 2 3\n", "line 1"),
        ("(0,1),(1,2),(2,3)\n", "several edges"),
        ("a pp b\nb pp c\n", "never changes"),
        ("source,weight\na,1.5\nb,2\n", "the column 'weight' is no end"),
        ("Id,Label\n0,a\n1,b\n", "the column 'Label' is no end"),
        ("node 1 node 2\nnode 2 node 3\n", "never changes"),
        ("source,target\n", "no rows below its header"),
        ("0\t1,2\n1\t0,2\n2\t0,1\n", "line 1: '1,2' seems a list of vertices"),
        ("a -> b, c\nb -> c\n", "line 1: 'a -> b' seems a piece"),
        ("edges [\n(0,1),\n(1,2),\n]", "line 4: ']' seems a piece"),
        ("Our net\np edge 2 1\ne 1 2\n", "line 1: 'Our net' does not announce a DIMACS graph"),
        ("# nothing\n", "only blank rows and comments"),
        (" \n", "is empty"),
    ],
)
def test_faults_are_refused_with_their_place(refusal, content, words):
    assert words in refusal(content)


def test_a_first_edge_with_a_two_word_name_is_no_title(refusal):
    message = refusal("Den Haag Leiden\nLeiden Delft\nDelft Gouda\n")
    assert "line 1" in message
    assert "--no-header" in message
