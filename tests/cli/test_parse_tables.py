"""The batch job: records in, and trees that know where they came from out."""

import csv
import json
import subprocess
import sys
from pathlib import Path
from threading import Timer

import pytest
import spacy
from pipeline_samples import FRONTED, PLAIN

from spacy_disco.treebanks import read_treebank

TEXTS = {"a1": f"  {FRONTED}\r\n\r\n{PLAIN}", "a2": "😀  " + PLAIN}


@pytest.fixture
def parse(command, model):
    with open("in.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("Key", "Body"), *TEXTS.items()])

    def run(arguments, pipeline=model):
        status, out, _ = command(f"parse {pipeline} {arguments} --threads 1")
        assert status == 0
        return out

    return run


def places(lines):
    trees = map(json.loads, lines.splitlines())
    return [(tree["source"], [(t["start"], t["end"]) for t in tree["tokens"]]) for tree in trees]


@pytest.mark.parametrize("output", ["out.json", "out.jsonl", "out.spacy"])
def test_offsets_are_into_the_text_as_given(parse, command, output):
    parse(f"in.csv --text-field body --id-field key -o {output} --continuous --binarize")
    assert command(f"convert {output} -o back.jsonl")[0] == 0
    trees = list(read_treebank("back.jsonl"))
    assert [(t.source, t.id) for t in trees] == [("a1", "a1-1"), ("a1", "a1-2"), ("a2", "a2-1")]
    for tree in trees:
        assert [TEXTS[tree.source][start:end] for start, end in tree.offsets] == tree.words


@pytest.mark.parametrize(
    ("options", "content", "expected"),
    [
        ("", "\n Er  kam.\n", [("in:2", [(1, 3), (5, 8), (8, 9)])]),
        ("--input tokens", " Er\t\tkam.", [("in:1", [(1, 3), (5, 9)])]),
        ("--input tagged", "Er/PPER kam/VVFIN", [("in:1", [(0, 2), (8, 11)])]),
        ("", "(S (PPER Er) (VVFIN kam))", [("in#1", [(0, 2), (3, 6)])]),
    ],
)
def test_every_kind_of_input_has_places(parse, options, content, expected):
    Path("in").write_text(content)
    assert places(parse(f"in --to jsonl {options}")) == expected


def test_each_of_the_best_trees_has_its_place(parse):
    Path("in").write_text(FRONTED)
    first, second = places(parse("in --to jsonl --set n_best=2"))
    assert first == second and first[0] == "in:1"


def test_parsing_json_again_changes_nothing(parse, command):
    parse("in.csv --text-field body -o out.jsonl")
    assert places(parse("out.jsonl --to jsonl")) == places(Path("out.jsonl").read_text("utf-8"))
    assert command("convert out.jsonl --to csv")[1] == parse("in.csv --text-field body --to csv")
    assert json.loads(command("evaluate out.jsonl out.jsonl --json")[1])["f1"] == 100


def test_conllu_keeps_its_tokens_and_sentences(parse):
    words = ["Ja", "!", "New York", "kam."]
    rows = (f"{n}\t{word}\tlemma{n}" + "\t_" * 7 + "\n" for n, word in enumerate(words, 1))
    Path("in").write_text("# sent_id = s1\n" + "".join(rows))
    parse("in -o out.json")
    [tree] = read_treebank("out.json")
    assert (tree.words, tree.id, tree.leaves[2].lemma) == (words, "s1", "lemma3")


def test_a_folder_job_reads_tables_and_remembers_their_fields(parse, command, model):
    Path("in").mkdir()
    Path("in.csv").rename("in/a.csv")
    Path("in/b.jsonl").write_text(json.dumps({"key": 7, "body": "Ja"}))
    parse("in -o out/ --text-field body --id-field key --to jsonl")
    assert Path("out/a.csv.jsonl").exists()
    assert [tree.source for tree in read_treebank("out")] == ["a1", "a1", "a2", "7"]
    status, _, _ = command(f"parse {model} in -o out/ --text-field key --id-field key --to jsonl")
    assert "differs in: text_field" in status


def test_a_job_of_an_earlier_release_resumes(parse, command, model):
    Path("a.txt").write_text(PLAIN)
    parse("a.txt -o out/")
    manifest = json.loads(Path("out/.job.json").read_text())
    del manifest["settings"]["text_field"], manifest["settings"]["id_field"]
    manifest["suffix"] = ".OutputFormat.discbracket"
    Path("out/a.txt.discbracket").rename("out/a.txt.OutputFormat.discbracket")
    Path("out/.job.json").write_text(json.dumps(manifest))
    assert command(f"parse {model} a.txt -o out/") == (0, "", "1 of 1 files are already parsed.\n")


def test_the_table_is_not_replaced_by_its_phrases(parse, command, model):
    before = Path("in.csv").read_bytes()
    assert "is also an input" in command(f"parse {model} *.csv --text-field body -o ./in.csv")[0]
    assert Path("in.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("name", "content", "options"),
    [
        ("a.tsv", "id\ttext\n1\tJa.\n", ""),
        ("a.csv", "id,text\n1,Ja.\n", "--to bracket"),
        ("a.json", '[{"text": "Ja.", "stars": 5}]', ""),
        ("a.conllu", "1\tJa" + "\t_" * 8 + "\n", ""),
    ],
)
def test_no_format_replaces_the_records(parse, command, model, name, content, options):
    Path(name).write_text(content)
    assert "is also an input" in command(f"parse {model} {name} -o {name} {options}")[0]
    assert Path(name).read_text() == content


def test_tsv_has_the_rows_of_csv(parse):
    tables = []
    for name, separator in [("out.csv", ","), ("out.tsv", "\t")]:
        parse(f"in.csv --text-field body -o {name}")
        with open(name, encoding="utf-8", newline="") as file:
            tables.append(list(csv.reader(file, delimiter=separator)))
    assert tables[1][0][:3] == ["\ufeffsentence", "source", "phrase"]
    assert len(tables[1]) > 3
    assert tables[1] == tables[0]


def test_a_pipeline_without_a_parser_gets_one(parse, english_pipeline):
    Path("in").write_text("The dog barked.")
    lines = parse("in --to bracket --set n_best=2", english_pipeline).splitlines()
    assert "(S (NP-SBJ (DT The) (NN dog)) (VP (VBD barked)) (. .))" in lines[0]
    assert "rank=1" in lines[0]


def test_a_language_without_a_starter_is_an_error(command):
    spacy.blank("sv").to_disk("sv")
    assert "only for de, en, nl, not for 'sv'" in command("parse sv -")[0]


@pytest.mark.parametrize(
    ("header", "line"), [("", "Ja.\n"), ("", '{"text": "Ja."}\n'), ("id,text\n", ",Ja.\n")]
)
def test_each_line_of_standard_input_is_answered_at_once(model, header, line):
    arguments = [sys.executable, "-m", "spacy_disco", "parse", model, "-", "--to", "jsonl"]
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with subprocess.Popen(arguments, **pipes, text=True, bufsize=1) as process:
        watchdog = Timer(120, process.kill)
        watchdog.start()
        process.stdin.write(header)
        answers = ""
        for _ in range(2):
            process.stdin.write(line)
            answers += process.stdout.readline()
        watchdog.cancel()
    first = 1 + bool(header)
    assert places(answers) == [(f"<stdin>:{n}", [(0, 2), (2, 3)]) for n in (first, first + 1)]
