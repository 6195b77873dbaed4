version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - containedctx
    - errorlint
    - gocritic
    - lll
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
  settings:
    lll:
      line-length: 140
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      - path: example_test\.go
        source: "^\\s*// " # an example's output cannot be wrapped
        linters: [lll]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
