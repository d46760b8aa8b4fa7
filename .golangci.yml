version: "2"
run:
  build-tags: [slow]
linters:
  default: standard
  enable:
    - asciicheck
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocognit
    - gocritic
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    depguard: # the layout that docs/architecture.md draws; $ ends a whole path
      rules:
        coloring:
          files: ["**/coloring/**", "!$test", "!**/testgraph/**"]
          list-mode: strict
          allow: [$gostd, github.com/ssld/ssld/coloring, gonum.org/v1/gonum, golang.org/x/sys/cpu]
        core: # knows no family
          files: ["**/coloring/internal/core/**", "!$test", "!**/testgraph/**"]
          list-mode: strict
          allow: [$gostd, github.com/ssld/ssld/coloring/internal/core/, gonum.org/v1/gonum, golang.org/x/sys/cpu]
        graph: # and no family knows another: only solver and rename join them
          files: ["**/coloring/internal/graph/**", "!$test"]
          list-mode: strict
          allow: [$gostd, github.com/ssld/ssld/coloring/internal/core/, github.com/ssld/ssld/coloring/internal/graph/, gonum.org/v1/gonum]
        network:
          files: ["**/coloring/internal/network/**", "!$test"]
          list-mode: strict
          allow: [$gostd, github.com/ssld/ssld/coloring/internal/core/, github.com/ssld/ssld/coloring/internal/network]
        schedule:
          files: ["**/coloring/internal/schedule/**", "!$test"]
          list-mode: strict
          allow: [$gostd, github.com/ssld/ssld/coloring/internal/core/, github.com/ssld/ssld/coloring/internal/schedule/]
        assign:
          files: ["**/coloring/internal/assign/**", "!$test"]
          list-mode: strict
          allow: [$gostd, github.com/ssld/ssld/coloring/internal/core/, github.com/ssld/ssld/coloring/internal/assign/]
        checker: # shares no code with the searches
          files: ["**/coloring/check*.go", "!$test"]
          list-mode: strict
          allow: [$gostd]
        model: # jobs, records and the store's interfaces
          files: ["**/sidecar/*.go", "!$test"]
          list-mode: strict
          allow: [$gostd, github.com/ssld/ssld/coloring$, github.com/ssld/ssld/sidecar/cypher$, github.com/ssld/ssld/sidecar/internal/suggest$]
        plan:
          files: ["**/sidecar/internal/plan/**", "!$test"]
          deny:
            - {pkg: os, desc: a plan does no I/O}
            - {pkg: net, desc: a plan does no I/O}
            - {pkg: log, desc: a plan does no I/O}
            - {pkg: github.com/ssld/ssld/sidecar/internal/run$, desc: a run builds on a plan}
        run:
          files: ["**/sidecar/internal/run/**", "!$test"]
          deny:
            - {pkg: github.com/ssld/ssld/sidecar/internal/service$, desc: the service starts runs}
            - {pkg: github.com/ssld/ssld/sidecar/internal/web$, desc: the pages show runs}
            - {pkg: github.com/ssld/ssld/sidecar/internal/cli$, desc: the commands start runs}
        sidecar:
          files: ["**/sidecar/**", "!**/sidecar/internal/wiring/neo4j.go", "!**/sidecar/cmd/bench/**", "!**/sidecar/e2e/**"]
          deny:
            - {pkg: github.com/neo4j, desc: the sidecar reaches the database through sidecar.Store}
            - {pkg: github.com/ssld/ssld/adapters/neo4j, desc: only internal/wiring names the adapter}
    gocognit:
      min-complexity: 35
    misspell:
      locale: US
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]
    rules:
      - {path: _test\.go, linters: [gocognit]}
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/ssld/ssld]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
