site_name: tunnelcalc
site_description: Tunnel face stability
site_dir: build/site
use_directory_urls: false  # so that the site also opens from a folder
strict: true
exclude_docs: /tools/
hooks: [docs/tools/website.py]

theme:
  name: readthedocs
  highlightjs: false  # it would load from the internet
  navigation_depth: 3

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            filters: ["!^_"]
            members_order: source
            show_if_no_docstring: true
            show_root_toc_entry: false
            show_source: false
            show_signature_annotations: true
            separate_signature: true
            merge_init_into_class: false
            extensions: [docs/tools/website.py]

# A page that is not listed here goes under "More". The first page is the README.
nav:
  - index.md
  - Guides:
      - choosing.md
      - worked-example.md
      - shield-drive.md
      - python.md
      - ci.md
      - verdict.md
      - report.md
      - sweeps.md
  - Reference:
      - case-file.md
      - tables.md
      - commands.md
      - api.md
      - upgrading.md
  - Theory:
      - ground.md
      - methods/wedge.md
      - methods/shields.md
      - methods/clay.md
      - methods/freespan.md
      - methods/umbrella.md
      - methods/umbrella-3d.md
      - methods/citygate.md
      - methods/span-lem.md
      - methods/bounds.md
      - methods/bounds-3d.md
      - methods/open-face.md
      - methods/loads-and-settlement.md
  - Evidence:
      - validation.md
      - performance.md
  - Development:
      - CONTRIBUTING.md
      - architecture.md
