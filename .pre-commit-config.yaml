# The hooks run the project's own pinned tools, so run `scripts/setup --dev` first.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types: [python]
      - id: lint-imports
        name: import contracts
        entry: .venv/bin/lint-imports
        language: system
        files: '\.py$|^pyproject\.toml$'
        pass_filenames: false
      - id: mypy
        name: mypy
        # Its Django plugin loads the settings, which make a data folder. This keeps that out of your own laboratory.
        entry: env SEAWATER_RM_DATA_DIR=.mypy_cache/data .venv/bin/mypy
        language: system
        files: '\.py$|^pyproject\.toml$'
        pass_filenames: false
