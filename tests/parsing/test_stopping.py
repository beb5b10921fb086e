"""The search has an end: `max_edges` bounds all its work, and a signal stops it."""

import signal
import time
from concurrent.futures import CancelledError
from queue import SimpleQueue

import pytest
from grammar_samples import assert_well_formed, parser, train, tree

from spacy_disco._util.threads import in_threads

CONTINUOUS = [
    tree("(S (S (n 0=a)) (S (S (n 1=a)) (S (n 2=a))))"),
    tree("(S (S (S (n 0=a)) (S (n 1=a))) (S (S (n 2=a)) (S (S (n 3=a)) (S (n 4=a)))))"),
    tree("(S (S (S (S (n 0=a)) (S (n 1=a))) (S (n 2=a))) (S (S (n 3=a)) (S (n 4=a))))"),
] * 2
WITH_GAPS = [
    *CONTINUOUS,
    tree("(S (S (S (n 0=a)) (S (n 2=a))) (S (n 1=a)))"),
    tree("(S (S (S (n 0=a)) (S (n 2=a))) (S (S (n 1=a)) (S (n 3=a))))"),
]
PATIENCE = 5
"""In CPU seconds. A fifth of a second is usual, and the whole search would take far longer."""


class InterruptedByTest(BaseException):
    pass


@pytest.fixture
def endless():
    """A parse that only a signal ends, and that signal, as Ctrl-C would come."""
    if not hasattr(signal, "setitimer"):
        pytest.skip("this system has no timers")
    parse = parser(train(WITH_GAPS), max_edges=100_000_000).parse

    def interrupt(*_):
        raise InterruptedByTest

    before = signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, 0.1)
    yield parse
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, before)


def test_a_signal_stops_a_sentence_and_the_parser_goes_on(endless):
    start = time.process_time()
    with pytest.raises(InterruptedByTest):
        endless(["a"] * 150)
    assert time.process_time() - start < PATIENCE
    assert endless(["a"] * 3).status == "full"


def test_a_signal_stops_the_workers(endless):
    ends = SimpleQueue()

    def job():
        try:
            ends.put(endless(["a"] * 150))
        except CancelledError:
            ends.put("cancelled")

    with pytest.raises(InterruptedByTest):
        list(in_threads([job], 2))
    assert ends.get(timeout=60) == "cancelled"


def test_the_fragments_count_against_the_budget():
    """The forest fits in both cases, but its derivations only in one."""
    grammar, words = train(CONTINUOUS, "double-dop"), ["a"] * 16
    whole, pruned = (
        parser(grammar, objective="mcp", max_edges=budget).parse(words) for budget in (10**6, 2500)
    )
    assert whole.status == pruned.status == "full"
    assert pruned.sentence_log_prob < whole.sentence_log_prob - 1e-6
    assert_well_formed(pruned, words, CONTINUOUS)


def test_the_subtrees_count_against_the_budget():
    def comb(length, turns):
        """The bits of `turns` say on which side each word joins."""
        first = last = turns.bit_count()
        text = f"(S (n {first}=a))"
        for step in range(length):
            if turns >> step & 1:
                first -= 1
                text = f"(S (S (n {first}=a)) {text})"
            else:
                last += 1
                text = f"(S {text} (S (n {last}=a)))"
        return tree(text)

    grammar, words = train([comb(8, turns) for turns in range(256)], "disco-dop"), ["a"] * 12
    whole, pruned = (
        parser(grammar, objective="mcp", max_edges=budget).parse(words) for budget in (10**6, 1300)
    )
    assert whole.status == pruned.status == "full"
    assert pruned.sentence_log_prob < whole.sentence_log_prob - 1e-6
