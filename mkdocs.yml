# The manual as a site: `nox -s docs`. Its hooks bring in the pages and the API reference.
site_name: lcmkit
docs_dir: docs/site/static
site_dir: build/site
use_directory_urls: false  # so that the site also opens from a folder
hooks: [docs/site/pages.py, docs/site/reference.py]
extra_css: [style.css]

theme:
  name: material
  font: false  # the theme would load its fonts from the internet
  icon: { logo: material/dots-grid }
  features: [content.code.copy, navigation.footer, navigation.sections]
  palette:
    - { media: "(prefers-color-scheme: light)", scheme: default, primary: teal }
    - { media: "(prefers-color-scheme: dark)", scheme: slate, primary: teal }

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., protocols, transports, testing]
          options:
            docstring_options: { warn_missing_types: false }
            docstring_section_style: list
            filters: ["!^_"]
            extensions: [docs/site/reference.py]
            preload_modules: [lcmkit_protocols, lcmkit_transports]
            members_order: source
            show_root_heading: true
            show_root_full_path: false
            merge_init_into_class: true
            separate_signature: true
            show_if_no_docstring: true
            show_signature_annotations: true
            show_source: false
            show_symbol_type_heading: true
            signature_crossrefs: true
            line_length: 88

not_in_nav: |
  /examples/*
  /lcmkit/*

nav:
  - Home: README.md
  - Guides:
      - docs/first-display.md
      - docs/values.md
      - docs/recipes.md
      - docs/text-and-widgets.md
      - docs/fonts-and-themes.md
      - docs/keys.md
      - docs/serve.md
      - docs/lcdproc.md
      - docs/testing.md
      - docs/troubleshooting.md
      - docs/migrating.md
      - examples/README.md
  - Reference:
      - docs/display.md
      - docs/modules.md
      - docs/links.md
      - docs/micropython.md
      - docs/backpacks.md
      - docs/bridge.md
      - docs/scripts.md
      - docs/text-rules.md
      - docs/recovery.md
      - docs/performance.md
      - docs/evidence.md
      - docs/unconfirmed.md
      - CHANGELOG.md
  - Building on it:
      - docs/protocols.md
      - docs/transports.md
      - docs/extending.md
      - docs/architecture.md
      - CONTRIBUTING.md
