title: spacy-disco
description: >
  Train a discontinuous constituency parser for spaCy. Variables go after the project's folder:
  `spacy project run train . --vars.treebank pcc --vars.preset plcfrs`.

vars:
  # auto, starter, alpino, negra, tiger, tiger-spmrl, pcc, craft or ptb; or, with a path, your own.
  # auto takes a real treebank if one is in assets/, and else the starter.
  treebank: auto
  # Where the treebank is, if not in assets/<treebank>.
  path: ""
  # The language of the starter (de, en or nl) or of your own treebank.
  lang: de
  preset: double-dop
  # For the preset transformer: a Hugging Face model's name or folder, if not the default.
  encoder: ""
  alpino_repo: https://github.com/rug-compling/Alpino
  pcc_repo: https://github.com/PeterBourgonje/pcc2.2
  craft_repo: https://github.com/UCDenver-ccp/CRAFT

directories: [assets, assets/craft]

# `spacy project assets` clones these whole, which is over 750 MB. The command `download` below
# takes only the trees.
assets:
  - dest: assets/alpino
    description: The Alpino treebank (Dutch), by the University of Groningen; LGPL 2.1
    git: {repo: "${vars.alpino_repo}", branch: master, path: Treebank}
  - dest: assets/pcc
    description: The Potsdam Commentary Corpus (German); CC BY-NC-SA 4.0
    git: {repo: "${vars.pcc_repo}", branch: master, path: syntax}
  - dest: assets/craft/penn
    description: The CRAFT treebank (English), by the University of Colorado; CC BY 3.0
    git: {repo: "${vars.craft_repo}", branch: master, path: structural-annotation/treebank/penn}
  - dest: assets/craft/ids
    description: CRAFT's lists of the articles in train, dev and test
    git: {repo: "${vars.craft_repo}", branch: master, path: articles/ids}
  - dest: assets/ptb
    description: Your own copy of the Penn Treebank (English); see assets/README.md
    extra: true
  - dest: assets/negra
    description: Your own copy of Negra (German); see assets/README.md
    extra: true
  - dest: assets/tiger
    description: Your own copy of TIGER (German); see assets/README.md
    extra: true

workflows:
  all: [train, evaluate, package]

# No command declares outputs, so none is ever skipped: what `auto` reads and writes is not
# known here, and a checksum of Alpino's files takes about as long as reading them.
commands:
  - name: download
    help: Fetch alpino, pcc or craft into assets/<treebank>
    script:
      - python -m spacy_disco download ${vars.treebank}
  - name: train
    help: Train training/<treebank>/model-best, and score it on dev
    script:
      - >-
        python -m spacy_disco project train "${vars.treebank}"
        --path "${vars.path}" --lang "${vars.lang}" --preset "${vars.preset}"
        --encoder "${vars.encoder}"
  - name: evaluate
    help: Score that pipeline on test, and write metrics/<treebank>.json
    script:
      - >-
        python -m spacy_disco project evaluate "${vars.treebank}"
        --path "${vars.path}" --lang "${vars.lang}"
  - name: package
    help: Make it a wheel in packages/
    script:
      - >-
        python -m spacy_disco project package "${vars.treebank}"
        --path "${vars.path}" --lang "${vars.lang}"
  - name: demo
    help: Parse a sentence with it, and draw the tree
    script:
      - >-
        python -m spacy_disco project demo "${vars.treebank}"
        --path "${vars.path}" --lang "${vars.lang}"
  - name: corpus
    help: Write corpus/<treebank>/{train,dev,test}.spacy, for `spacy train`
    script:
      - >-
        python -m spacy_disco project corpus "${vars.treebank}"
        --path "${vars.path}" --lang "${vars.lang}"
  - name: benchmark
    help: Time that pipeline and its training on Alpino; needs `pip install -e ".[benchmark]"`
    script:
      - python benchmarks/speed.py
      - python benchmarks/footprint.py
      - python benchmarks/training.py
      - python benchmarks/hybrid.py
      - python benchmarks/tradeoff.py --output metrics/tradeoff.svg
  - name: experiments
    help: Run training/experiments.yml on the treebank, or go on where it stopped; writes metrics/
    script:
      - >-
        python training/experiments.py "${vars.treebank}"
        --path "${vars.path}" --lang "${vars.lang}"
