# The experiments of `spacy project run experiments`. A row is a set of grammar and parser settings
# (docs/settings.md), added to those of its table. Sentences have up to 40 tokens, and come from
# dev with the parser's own tags, unless `part`, `length` or `gold_tags` says otherwise.
# `punctuation: false` takes the punctuation out of all trees, `one_phrase` keeps the sentences that are
# a single phrase, and `limit` the first so many.

presets:
  title: The presets on test
  settings: {part: test}
  rows:
    split-pcfg: {preset: split-pcfg}
    plcfrs: {preset: plcfrs}
    disco-dop: {preset: disco-dop}
    disco-dop, gold tags: {preset: disco-dop, gold_tags: true}
    split-2dop: {preset: split-2dop}
    double-dop-sp: {preset: double-dop-sp}
    hybrid: {preset: hybrid}
    double-dop: {}
    double-dop, all lengths: {length: null}
    double-dop, gold tags: {gold_tags: true}

pipelines:
  title: With and without LCFRS (discontinuous Double-DOP paper, table 4)
  # Unlike the paper, these keep the state splits, and the reduction sums 1,000 derivations.
  settings: &papers
    gold_tags: true
    boundaries: false
    morphology: false
    min_context: 0
    estimator: rfe
    pruning: k-best
    split_k: 10000
    lcfrs_k: 5000
    objective: mpp
    derivations: 10000
  rows:
    Split-PCFG: {preset: split-pcfg, objective: mpd}
    Split-PCFG, PLCFRS: {preset: plcfrs, objective: mpd}
    Split-PCFG, PLCFRS, Double-DOP: {}
    Split-PCFG, Split-2DOP: {preset: split-2dop}

reduction:
  title: All fragments against recurring ones (discontinuous Double-DOP paper, table 2)
  settings: *papers
  rows:
    Reduction, k=50: {preset: disco-dop, estimator: ewe, lcfrs_k: 50, derivations: 1000}
    Reduction, k=5000: {preset: disco-dop, estimator: ewe, derivations: 1000}
    Double-DOP, k=50: {lcfrs_k: 50}
    Double-DOP, k=5000: {}

objectives:
  title: Objectives (Double-DOP paper, figure 8)
  settings: {boundaries: false}
  rows:
    mpd: {objective: mpd}
    shortest: {objective: shortest}
    mpp: {objective: mpp}
    max-rule-sum: {objective: max-rule-sum}
    max-rule-product: {objective: max-rule-product}
    mcp, lambda 0.5: {mcp_lambda: 0.5}
    mcp, lambda 1: {}
    mcp, lambda 1.15: {mcp_lambda: 1.15}
    mcp, lambda 2: {mcp_lambda: 2}

estimators:
  title: Estimators (Double-DOP paper, section 4.1)
  settings: {boundaries: false}
  rows:
    rfe: {estimator: rfe}
    ewe: {estimator: ewe}
    bonnema: {estimator: bonnema}
    ml, two rounds, count 6 or more: {estimator: ml, min_count: 6}
    Reduction, ewe: {preset: disco-dop, estimator: ewe}
    Reduction, bonnema: {preset: disco-dop}

cut-offs:
  title: The least count of a fragment (Double-DOP paper, figure 9)
  settings: {boundaries: false}
  rows:
    "2": {}
    "10": {min_count: 10}
    "100": {min_count: 100}

cycles:
  title: Split cycles (Double-DOP paper, figure 10)
  settings: {boundaries: false}
  rows:
    Latent grammar, 1: {preset: plcfrs, h: 0, cycles: 1}
    Latent grammar, 2: {preset: plcfrs, h: 0, cycles: 2}
    Latent grammar, 3: {preset: plcfrs, h: 0, cycles: 3}
    Double-DOP-Sp, 1: {preset: double-dop-sp, cycles: 1}
    Double-DOP-Sp, 2: {preset: double-dop-sp}
    Double-DOP-Sp, 3: {preset: double-dop-sp, cycles: 3}

markovization:
  title: Horizontal markovization (Disco-DOP paper)
  settings: {gold_tags: true, morphology: false, min_context: 0, preset: disco-dop, estimator: ewe}
  rows:
    Reduction, h=1: {h: 1}
    Reduction, h=2: {h: 2}
    Reduction, h=inf: {h: inf}

hybrid:
  title: Hybrid grammars (their paper, table 1)
  columns: without failures
  settings:
    part: test
    length: 20
    gold_tags: true
    punctuation: false
    one_phrase: true
    limit: 324
    preset: hybrid
    morphology: false
    state_splits: false
    binarization: right
    v: 1
    objective: mpd
    threshold: 0.000001
  rows:
    strict, k=1: {backoff: 0, fan_out: 1}
    strict, k=2: {backoff: 0, fan_out: 2}
    strict, k=3: {backoff: 0, fan_out: 3}
    strict, k=4: {backoff: 0, fan_out: 4}
    strict, right-branching: {backoff: 0, partitioning: right-branching}
    strict, left-branching: {backoff: 0, partitioning: left-branching}
    child, k=1: {labelling: child, fan_out: 1}
    child, k=2: {labelling: child, fan_out: 2}
    child, k=3: {labelling: child, fan_out: 3}
    child, k=4: {labelling: child, fan_out: 4}
    child, right-branching: {labelling: child, partitioning: right-branching}
    child, left-branching: {labelling: child, partitioning: left-branching}

hybrid-defaults:
  title: The default hybrid grammar, and one change at a time
  settings: {preset: hybrid}
  rows:
    The default: {}
    backoff=0: {backoff: 0}
    labelling=child: {labelling: child}
    v=1: {v: 1}
    binarization=right: {binarization: right}
    fan_out=2: {fan_out: 2}
    fan_out=inf: {fan_out: inf}
    partitioning=right-branching: {partitioning: right-branching}
    partitioning=left-branching: {partitioning: left-branching}
    objective=mpd: {objective: mpd}
    objective=mpp: {objective: mpp}
    preset=plcfrs: {preset: plcfrs}
