# The checks of .ci/run, with the tools of the active environment: pip install -e ".[test,dev,docs]"
default_install_hook_types: [pre-commit, pre-push]
default_stages: [pre-commit]
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --force-exclude
        language: system
        types_or: [python, pyi]
      - id: ruff-format
        name: ruff format
        entry: ruff format --check --force-exclude
        language: system
        types_or: [python, pyi]
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        types_or: [python, pyi]
        pass_filenames: false
      - id: manual
        name: the manual
        # -E reads every page again, since a page that Sphinx skips repeats no warning.
        entry: sphinx-build -q -E -W --keep-going -b html docs docs/_build
        language: system
        files: ^(docs|deap_tsp|examples)/
        pass_filenames: false
      - id: tests
        name: the tests
        entry: pytest -q -n 2
        language: system
        stages: [pre-push]
        always_run: true
        pass_filenames: false
