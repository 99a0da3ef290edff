"""Files whose format only their shape shows: the right graph or a refusal, never another graph."""

import json
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from graph_writers import WRITERS, random_graph

from hsopt import clique

CASES = Path(__file__).with_name("cases")


@pytest.fixture
def read(tmp_path):
    """Reads lines, given with / between them, from a file whose name says nothing."""

    def run(text, *arguments, name="graph", **options):
        (tmp_path / name).write_text(text.replace(" / ", "\n") + "\n")
        return clique.read(tmp_path / name, *arguments, **options)

    return run


def content(vertices, edges):
    return set(vertices), set(map(frozenset, edges))


@pytest.mark.parametrize(
    ("name", "format", "vertex_count", "size"),
    [
        ("cytoscape.sif", "sif", 4, 3),
        ("id_first.csv", "edges", 4, 3),
        ("k4.g6", "graph6", 5, 4),
        ("k4_regular.adjlist", "adjlist", 4, 4),
        ("konect_bipartite.txt", "bipartite", 4, 2),
        ("matrix_pandas_floats.csv", "matrix", 5, 4),
        ("matrix_savetxt.txt", "matrix", 5, 4),
        ("matrix_weighted.csv", "matrix", 5, 4),
        ("networkx.adjlist", "adjlist", 5, 4),
        ("pajek_comment.net", "pajek", 3, 3),
        ("time_first.csv", "edges", 3, 3),
        ("triangle.tgf", "tgf", 3, 3),
        ("weighted.clq", "dimacs", 5, 3),
    ],
)
def test_cases_by_name_by_content_and_by_option(read, name, format, vertex_count, size):
    text = (CASES / name).read_text()
    for graph in (clique.read(CASES / name), read(text), read(text, format)):
        assert (graph.format, graph.vertex_count) == (format, vertex_count)
        assert clique.solve(graph).size == size


# Layouts that are often the same bytes as a weighted edge list, or as one with a comment.
OFTEN_REFUSED = {"edges after an index", "tgf"}


@pytest.mark.filterwarnings("ignore:.*may count the vertices")
@pytest.mark.parametrize("layout", WRITERS)
def test_written_graphs_come_back_or_are_refused(tmp_path, layout):
    writer, path, refused = WRITERS[layout], tmp_path / "graph", []
    counts = [4, 9] if "workbook" in layout else [2, 3, 3, 4, 4, 5, 6, 7, 8, 10, 13, 21]
    for seed, count in enumerate(counts, 100 * list(WRITERS).index(layout)):
        graph = random_graph(seed, count)
        if layout == "edges after an index" and graph.size() < 4:
            continue  # "0,4,5" is also an edge with its weight, and is read as that
        writer.write(graph, path)
        try:
            found = clique.read(path)
        except ValueError:
            refused.append(count)
            if writer.format == "edges":
                continue
            found = clique.read(path, writer.format)
        kept = writer.kept(graph)
        assert content(found.vertices(), found.edges()) == content(kept, kept.edges), seed
    assert sum(count > 6 for count in refused) <= (4 if layout in OFTEN_REFUSED else 1)


@pytest.mark.parametrize(
    ("layout", "count", "degree"),
    [
        ("savetxt", 400, 30),
        ("matrix frame", 400, 30),
        ("matrix frame, no index", 400, 30),
        ("adjlist, no comments", 9000, 6),
        ("adjlist, both ways", 9000, 3),
        ("sif", 9000, 6),
        ("edges after a time, no header", 3000, 6),
        ("edgelist, weighted", 9000, 3),
    ],
)
def test_files_longer_than_the_sample(tmp_path, layout, count, degree):
    graph, path = nx.random_regular_graph(degree, count, seed=1), tmp_path / "graph"
    nx.set_edge_attributes(graph, {(u, v): u % 7 + 1 for u, v in graph.edges}, "weight")
    WRITERS[layout].write(graph, path)
    assert path.stat().st_size > 2**17
    found = clique.read(path, columns=(1, 2) if "time" in layout else None)
    kept = WRITERS[layout].kept(graph)
    assert content(found.vertices(), found.edges()) == content(kept, kept.edges)


def test_sorted_edges_whose_weights_resemble_vertices(read):
    edges = [(u, v, u * v % 97 + 1) for u in range(1, 151) for v in range(u + 1, 151)]
    assert read("\n".join(f"{u} {v} {weight}" for u, v, weight in edges)).edge_count == len(edges)


def test_a_long_tgf_file_is_no_edge_list(read):
    text = "".join(f"{i} name{i}\n" for i in range(1, 20_001)) + "#\n1 2\n2 3\n1 3"
    with pytest.raises(ValueError, match=r"line 20001: .*--format tgf"):
        read(text)
    assert read(text, name="graph.tgf").edge_count == 3


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        ("Friends,,, / ,,, / ,A,B,C / A,-,1,1 / B,1,-,1 / C,1,1,-", "line 1 (title)"),
        (",,,, / ,,A,B,C / ,A,,x,x / ,B,x,,x / ,C,x,x,", ""),
        (",A,B,C / A,0 / B,1,0 / C,1,1,0", ""),
        ("A / B 1 / C 1 1", ""),
        (",A,B,C / A,0,1,0 / B,0,0,1 / C,1,0,0", "the directions"),
        (",A,B,C / A,1,0.3,-0.2 / B,0.3,1,0.9 / C,-0.2,0.9,1", "the weights; 3 loops"),
        ('"","V1","V2","V3" / "A",0,1,1 / "B",1,0,1 / "C",1,1,0', ""),
        ("| |A|B|C| / |-|-|-|-| / |A|0|1|1| / |B|1|0|1| / |C|1|1|0|", ""),
        (
            ",A,B,C,Total / A,0,1,1,2 / B,1,0,1,2 / C,1,1,0,2 / Total,2,2,2,6",
            "line 5 (totals); the column of totals",
        ),
        ("A: B C / B: C", ""),
        ("A -> B -> C / B -> A -> C / C -> A -> B", ""),
        ("name,friends / A,B;C / B,C / C,", "line 1 (title)"),
        ("A -- B / B -- C / A -- C", "the kinds of edge (--)"),
        ("A 1 B / B -1 C / A 1 C", "column 2"),
        ("A pp B 0.5 / B pp C 0.2 / A pd C 0.1", "columns 2 and 4"),
        ("A\tpp\tB\tC / B\tpd\tC", "the kinds of edge (pd and pp)"),
        (
            "A,B,friend / B,C,foe / A,C,friend / C,A,foe / C,C,x",
            "column 3; 1 loop; 1 repeated edge",
        ),
        ("type,a,b / friend,A,B / foe,B,C / friend,A,C", "column 'type'"),
        ("e1,A,B / e2,B,C / e3,A,C", "column 1"),
        ("0.5 A B / 0.7 B C / 0.1 A C", "column 1"),
        ("id1,id2,start,end / A,B,10,20 / B,C,10,30 / A,C,20,30", "columns 'start' and 'end'"),
        (
            "Survey,, / Of May,, / ,, / id,node1,node2 / 1,A,B / 2,B,C / 3,A,C",
            "column 'id'; lines 1 and 2 (title)",
        ),
        ("time,i,j, / s,-,-, / 2,A,B, / 4,B,C, / 6,A,C,", "column 'time'; line 2 (title)"),
        ("```csv / A,B / B,C / A,C / ```", ""),
        ("0,1 / A,B / B,C / A,C", ""),
        ("Person A,Person B / A,B / B,C / A,C", ""),
        (
            '*Vertices 3 / 1 A / 2 "B" / 3 C / *Arcslist / 1 2 3 / *Edges :1 "x" / 2 3 4.5',
            "the weights; the directions",
        ),
        ("*Network n / *Vertices 3 / 1 A / 2 B / 3 C / *Matrix / 0 1 1 / 1 0 1 / 1 1 0", ""),
    ],
)
def test_triangles(read, text, left_out):
    graph = read(text)
    assert content(graph.vertices(), graph.edges()) == content("ABC", ["AB", "BC", "AC"])
    assert "; ".join(graph.left_out) == left_out


@pytest.mark.parametrize(
    "text",
    [
        "3 / 0 1 1 / 1 0 1 / 1 1 0",
        "Adjacency matrix /  / 0 1 1 / 1 0 1 / 1 1 0",
        "0 / 1 0 / 1 1 0",
        "NaN,2,1 / 2,NaN,3 / 1,3,NaN",
        "0,0 0,5 1,0 / 0,5 0,0 2,0 / 1,0 2,0 0,0",
        "[0, 1, 1], / [1, 0, 1], / [1, 1, 0]",
    ],
)
def test_matrices_without_labels(read, text):
    assert read(text).edges() == [(0, 1), (0, 2), (1, 2)]


def test_labels_that_repeat_do_not_merge_vertices(read):
    nodes = 'node [ id 1 label "x" ] node [ id 2 label "x" ]'
    for text in (
        '*Vertices 2 / 1 "x" / 2 "x" / *Edges / 1 2',
        "1 x / 2 x / # / 1 2",
        f'Creator "y" / graph / [ {nodes} edge [ source 1 target 2 ] edge [ source 2 target 1 ] ]',
    ):
        assert read(text).edges() == [(1, 2)]


SIDES = {"left:1", "left:2", "right:2", "right:3"}
MATRIX_MARKET = "%%MatrixMarket matrix coordinate pattern general / 2 3 3 / 1 2 / 1 3 / 2 3"


def test_bipartite_files(read):
    for text in ("1 2 / 1 3 / 2 3", ",2,3 / 1,1,1 / 2,0,1", MATRIX_MARKET):
        graph = read(text, "bipartite")
        assert set(np.ravel(graph.edges())) == SIDES
        assert (graph.edge_count, clique.solve(graph).size) == (3, 2)
    graph = read(",chess,golf / Ann,1,0 / Bo,0,1 / Cy,1,1")
    assert graph.edges() == [("Ann", "chess"), ("Bo", "golf"), ("Cy", "chess"), ("Cy", "golf")]
    with pytest.warns(UserWarning, match="line 2: declares 9 edges, but 1 follow"):
        read("% bip unweighted / % 9 3 3 / 1 1")


@pytest.mark.parametrize(
    ("text", "message", "option", "edge_count"),
    [
        ("A,B,C / B,A,C / C,A,B / D,A,B", "--format adjlist", {"format": "adjlist"}, 5),
        ("a,b,w / A,B,0 / B,C,1 / A,C,1", "--format matrix", {"format": "matrix"}, 2),
        ("a,b,w / A,B,0 / B,C,1 / A,C,1", "--format edges", {"format": "edges"}, 3),
        ("1 0 1 1 / 0 1 1 0 / 1 1 0 0", "--format bipartite", {"format": "bipartite"}, 7),
        ("user_id,movie_id / 1,2 / 2,1", "--format bipartite", {"format": "bipartite"}, 2),
        ("20 58 67 / 20 67 70 / 40 58 70", "--columns 2 3", {"columns": (1, 2)}, 3),
        ("id,a,b / 11,1,2 / 12,2,3 / 13,1,3", "--columns 2 3", {"columns": (1, 2)}, 3),
        ("Ann knows Bo / Bo likes Cy / Ann met Cy", "--columns 1 3", {"columns": (0, 2)}, 3),
        ("drug,target,source / A,P,db / B,P,db", "--columns 1 2", {"columns": (0, 1)}, 2),
        ("2 1 / 0 1", "--no-header", {"header": False}, 2),
        ("from to / 1 5 6 / 2 6 7 / 3 5 7", "by position", {"columns": (1, 2)}, 3),
    ],
)
def test_a_refusal_names_the_option_that_settles_it(read, text, message, option, edge_count):
    with pytest.raises(ValueError, match=rf"graph, line \d+: .*{message}"):
        read(text)
    assert read(text, **option).edge_count == edge_count


def test_a_suffix_decides_between_equal_readings(read):
    text = "A,B,C / B,A,C / C,A,B / D,A,B"
    assert [read(text, name=f"g.{end}").edge_count for end in ("adjlist", "edges")] == [5, 3]


GRAPHML = '<graphml><graph><node id="a"/></graph><graph><node id="b"/></graph></graphml>'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1 1 1 0 / 1 0 1 1 0 / 1 1 0 1 0 / 1 1 1 0 1", "line 4: the file ends after 4 rows"),
        ("0 1 1 1 / 1 0 1 1 / 1 1 0 / 1 1 1 0", "line 3: expected 4 entries"),
        ("0 1 1 1 / 1 0 1 l / 1 1 0 1 / 1 1 1 0", "line 2: in entry 4 .* 'l' is no finite"),
        ("0 2 inf 1 / 2 0 3 inf / inf 3 0 1 / 1 inf 1 0", "line 1: .*'inf' is no finite"),
        (",A,B,C / ,-,-,- / A,0,1,1 / B,1,0,1 / C,1,1,0", "line [12]: .*(matrix|label)"),
        ("A,,B,C / 0,A,1,1 / 1,B,0,1 / 1,C,1,0", "matrix"),
        ("#DIV/0!,2,1,3 / 2,0,1,1 / 1,1,0,2 / 3,1,2,0", "line 1: #DIV/0! is a spreadsheet's"),
        ("0,1,1,1 / #REF!,0,1,1 / 1,1,0,1 / 1,1,1,0", "line 2: #REF! is a spreadsheet's error"),
        ("a,b / #WERT!,Bo / Bo,Cy", "line 2: #WERT! is a spreadsheet's error"),
        ("a,b / Ann,#REF! / Bo,Cy", "line 2: #REF! is a spreadsheet's error"),
        ("*Vertices 2 / *Edges / 1 3", "line 3: expected a vertex from 1 to 2, found '3'"),
        ("*Vertices 3 / 1 A / 2 B", "line 3: the file ends after its vertices"),
        ("*Vertices 2 / *Matrix / 0 1", "line 3: the matrix ends after 1 rows"),
        ("*Vertices 99999999999", "line 1: .* past the limit"),
        ("1 A / 2 B / # / 1 2 / 1 4", "line 5: expected two listed vertices"),
        ("D~C / D~C", "it holds 2 graphs"),
        (":~~~~~~~~", "past its limit"),
        (GRAPHML, "it holds 2 graphs"),
        ("{1: [2, 3], 2: [3]}", "this is JSON or Python"),
        ("nodedef>name VARCHAR / a / edgedef>node1,node2", "this is GDF"),
    ],
)
def test_faults(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_a_missing_extra_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(ImportError, match=r"pip install networkx.*'graphs'"):
        read("D~C")


def test_the_output_says_what_was_read_and_left_out(cli):
    lines = cli("clique", CASES / "weighted.clq").stdout.splitlines()
    assert lines[0] == "read as      DIMACS"
    assert lines[1].startswith("left out     the vertices' weights")
    report = json.loads(cli("clique", CASES / "time_first.csv", "--json").stdout)
    assert (report["format"], report["left_out"]) == ("edges", ["column 'time'"])
    assert report["taken_for"] == (
        "an edge list with commas, vertices in columns 'i' and 'j', names on line 1"
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",5,8,2,4 / 5,,4,4,6 / 8,4,,1,4 / 2,4,1,,3 / 4,6,4,3,", "labels or weights"),
        (",.5,.8,.2 / .5,0,.4,.3 / .8,.4,0,.1 / .2,.3,.1,0", "labels or weights"),
        (",1,1,0,1 / ,,1,1,0 / ,,,1,1 / ,,,,1", "a margin or a vertex"),
    ],
)
def test_a_matrix_with_an_empty_corner_that_reads_two_ways_is_refused(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, "matrix")


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("part", [np.triu, np.tril, np.array])
@pytest.mark.parametrize("side", [8, 50])
def test_a_matrix_with_empty_cells_for_zeros_keeps_its_empty_rows(read, delimiter, part, side):
    weights = np.triu(np.arange(side**2).reshape(side, side) % 7, 1)
    weights[3] = weights[:, 3] = 0
    weights += weights.T
    graph = read(" / ".join(delimiter.join(str(w or "") for w in row) for row in part(weights)))
    assert content(graph.vertices(), graph.edges()) == content(
        range(side), np.argwhere(weights).tolist()
    )


def test_numbers_that_are_probably_labels_get_a_warning(read):
    text = ",5,4,2,8 / 5,0,8,8,7 / 4,8,0,3,4 / 2,8,3,0,2 / 8,7,4,2,0"
    with pytest.warns(match="taken for labels"):
        assert set(read(text).vertices()) == {5, 4, 2, 8}
    assert set(read("id" + text).vertices()) == {5, 4, 2, 8}
