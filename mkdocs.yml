site_name: asprinted
site_description: Run old scientific BASIC as printed, check a port against it, and keep the proof
theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from the network
extra_css: [site.css]
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
markdown_extensions:
  - toc: { permalink: true }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [interpreter, ports]
          options:
            docstring_style: null
            heading_level: 2
            members_order: source
            separate_signature: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
nav:
  - index.md
  - tutorial.md
  - Guides:
      - guides/run-a-listing.md
      - guides/read-a-scan.md
      - guides/translate.md
      - guides/check-a-port.md
      - guides/archive.md
      - guides/assess-a-stock.md
  - "Reference: listings":
      - reference/running.md
      - reference/formats.md
      - reference/scans.md
      - reference/check.md
      - reference/errata.md
      - reference/translation.md
  - "Reference: BASIC":
      - reference/language.md
      - reference/screen.md
      - reference/dialects.md
      - reference/numbers.md
  - "Reference: verification":
      - reference/verify.md
      - reference/cases.md
      - reference/new.md
      - reference/ports.md
      - reference/pytest.md
      - reference/archive.md
      - reference/papers.md
  - "Reference: fisheries":
      - reference/fishports.md
      - reference/tables.md
      - reference/length.md
  - "Reference: general":
      - glossary.md
      - reference/limits.md
      - reference/performance.md
      - reference/api.md
      - architecture.md
