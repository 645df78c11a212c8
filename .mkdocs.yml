# The manual as a site. docs/site/build makes it.
site_name: eccmodes
site_dir: build/site
use_directory_urls: false
exclude_docs: |
  derivation/
  site/build
  site/*.py
  __pycache__/
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
theme:
  name: material
  font: false
  features: [navigation.sections]
hooks: [docs/site/hooks.py]
markdown_extensions:
  - toc: {permalink: true}
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true}
extra_css: [katex/katex.min.css]
extra_javascript: [katex/katex.min.js, site/typeset.js]
nav:
  - index.md
  - installing.md
  - Waveforms: [signals.md, bilby.md, pycbc.md, forecasts.md, likelihoods.md, detectors.md, trust.md]
  - Amplitudes: [amplitudes.md, validity.md, accuracy.md]
  - Look up: [python.md, reference.md, conventions.md, glossary.md, examples.md, performance.md, paper.md]
  - How it works: [methods.md, formulas.md, waveform.md, merger.md, bodies.md, layout.md]
