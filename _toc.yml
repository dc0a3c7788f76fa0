format: jb-book
root: index
parts:
  - caption: The studies
    chapters:
      - file: notebooks/background
      - file: notebooks/telemetry
      - file: notebooks/catch-release
      - file: notebooks/stocking
      - file: notebooks/barriers
      - file: notebooks/demographics
      - file: notebooks/monitoring
      - file: notebooks/management
      - file: notebooks/ledger
      - file: book/references
  - caption: The manual
    chapters:
      - file: book/guide/install
      - file: book/guide/browser
      - file: book/guide/rerun
      - file: book/guide/your-data
      - file: book/guide/input-files
      - file: book/guide/many-runs
      - file: book/guide/parameters
      - file: book/guide/command-line
      - file: book/guide/python
      - file: book/guide/r-packages
      - file: book/guide/accuracy
      - file: book/guide/performance
      - file: book/guide/limits
