"""`spacy-disco info`"""

import json
from collections import Counter

from ..treebanks.io.output import write_text
from ..treebanks.schemes.traces import trace_types
from ..treebanks.statistics import describe, report
from ._shared import (
    AsJson,
    Dialect,
    Encoding,
    From,
    Output,
    Reattach,
    SkipInvalid,
    Treebanks,
    progress,
    read_trees,
)


def info(
    treebanks: Treebanks,
    reattach: Reattach = "all",
    as_json: AsJson = False,
    output: Output = None,
    from_: From = None,
    encoding: Encoding = None,
    dialect: Dialect = None,
    skip_invalid: SkipInvalid = False,
) -> None:
    """Show a treebank's dialect, size, labels, gap degrees and reattached traces."""
    dialects: Counter[str] = Counter()
    trees = read_trees(
        *treebanks,
        format=from_,
        encoding=encoding,
        dialect=dialect,
        skip_invalid=skip_invalid,
        dialects=dialects,
    )
    counts = describe(progress(trees, "Reading"), trace_types(reattach))
    counts["dialects"] = dict(dialects.most_common())
    text = json.dumps(counts, indent=2, ensure_ascii=False) if as_json else report(counts)
    write_text([text, "\n"], output)
