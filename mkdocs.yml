site_name: spacy-disco
site_dir: build/site
use_directory_urls: false
strict: true

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default}
    - {media: "(prefers-color-scheme: dark)", scheme: slate}
extra_css: [style.css]

nav:
  - Guides:
      - index.md
      - pipelines.md
      - tables.md
      - training.md
      - english.md
      - universal.md
      - drawing.md
      - search.md
      - workbench.md
      - counting.md
      - scale.md
      - grammars.md
      - migrating.md
  - Reference:
      - api.md
      - python.md
      - cli.md
      - settings.md
      - treebanks.md
      - formats.md
      - evaluation.md
      - promises.md
      - glossary.md
  - Research:
      - results.md
      - papers.md
      - appendix.md
      - hybrid.md
      - architecture.md

validation:
  anchors: warn
  omitted_files: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            show_root_heading: true
            show_source: false
            show_bases: false
            docstring_section_style: list
            docstring_options: {warn_missing_types: false}
            filters: ["!^_"]
