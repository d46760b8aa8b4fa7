GOLANGCI_VERSION := v2.15.0
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
AXE_VERSION := 4.14.1
GCOL_VERSION := 2.2
ORTOOLS_VERSION := 9.15.6755
PYJOBSHOP_VERSION := 0.0.9
TOULBAR2_VERSION := 1.4.0.1
PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64 windows-arm64
BRUTE_FORCE := TestResourcesAgreeWithBruteForce|TestSSLDPlusEndsOptimalOnSmallGraphs|TestEachCoreIsInfeasibleByItself|TestMovesAgreeWithTheChecker
NEO4J_LATEST := 2026.08.1
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
BUILD := CGO_ENABLED=0 go build -trimpath -ldflags '-s -w -X main.version=$(VERSION)'
# Tools live in the user's cache, so that they stay out of go.mod and of the checkout.
TOOLS := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/ssld/tools
GOLANGCI := $(TOOLS)/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint
APIDIFF := $(TOOLS)/apidiff-$(APIDIFF_VERSION)/apidiff
GCOL := $(TOOLS)/gcol-$(GCOL_VERSION)
SOLVERS := $(TOOLS)/solvers-$(ORTOOLS_VERSION)-$(PYJOBSHOP_VERSION)-$(TOULBAR2_VERSION)
AXE := $(TOOLS)/axe-$(AXE_VERSION)/node_modules/axe-core/axe.min.js
VALIDATORS := $(TOOLS)/validators-1

# Tests run in their own folders, and property tests draw the same cases every time.
export SSLD_INSTANCES := $(abspath $(SSLD_INSTANCES))
export RAPID_SEED ?= 1
# Otherwise every process that a test starts under the race detector idles for a second at its end.
export GORACE ?= atexit_sleep_ms=0

.PHONY: bench bench-load build demo demo-empty demo-live dist lint lint-api test test-arm64 test-faults test-latest test-noasm test-packaging test-race

build:
	$(BUILD) -o bin/ssld ./sidecar/cmd/ssld

demo: build
	@go run ./examples/demo

# Built, not run by go run, so that Ctrl-C reaches the demo and make waits for it to clean up.
demo-live: build
	@go build -o bin/demo ./examples/demo
	@exec bin/demo -live

demo-empty:
	@go build -o bin/demo ./examples/demo
	@exec bin/demo -empty

dist:
	rm -rf dist
	set -e; for platform in $(PLATFORMS); do \
	  os=$${platform%-*} name=ssld-$(VERSION)-$$platform; \
	  mkdir -p dist/$$name; \
	  GOOS=$$os GOARCH=$${platform#*-} $(BUILD) -o dist/$$name/ ./sidecar/cmd/ssld; \
	  cp -R README.md docs dist/$$name; \
	  if [ $$os = windows ]; then (cd dist && zip -qr $$name.zip $$name); else tar -C dist -czf dist/$$name.tar.gz $$name; fi; \
	  rm -r dist/$$name; \
	done
	cd dist && shasum -a 256 ssld-* > SHA256SUMS

# The end-to-end tests take the longest, so they start first.
test:
	go test -short ./sidecar/e2e ./...

# The same tests and those that -short leaves out, under the race detector, which makes the solver ten times slower.
# It passes over those that spend their time in a brute force, which make test runs.
test-race:
	go test -race -timeout 30m -skip '^($(BRUTE_FORCE))$$' ./sidecar/e2e ./...

# The solver without assembly.
test-noasm:
	go test -tags noasm -timeout 60m ./coloring/...

# The solver as it is built for Graviton and Apple processors, which fuse floating point operations. It needs qemu-user.
test-arm64:
	GOARCH=arm64 SSLD_INSTANCES= go test -exec qemu-aarch64 -timeout 60m ./coloring/...

# Real processes that are killed, paused and cut off, upgrades from each release, and the tests that need a plugin or a browser.
test-faults: $(AXE)
	SSLD_AXE=$(AXE) go test -race -tags slow -run '^TestSlow' -timeout 45m -v -p 1 ./adapters/neo4j ./sidecar/e2e

# Everything that talks to Neo4j, on its newest release under Cypher 25. It needs Java 21 or later.
test-latest:
	SSLD_NEO4J_VERSION=$(NEO4J_LATEST) go test -tags slow -timeout 30m -skip '^Test(Slow|Packaging)' ./adapters/neo4j ./sidecar/e2e

# The image, the archives, go install and the deployment files. It needs root, and what .ci/run installs.
test-packaging: $(VALIDATORS)
	PATH="$(VALIDATORS)/bin:$$PATH" go test -tags slow -run '^TestPackaging' -timeout 40m -v ./sidecar/e2e

$(AXE):
	npm install --silent --ignore-scripts --no-audit --no-fund --prefix $(TOOLS)/axe-$(AXE_VERSION) axe-core@$(AXE_VERSION)

$(VALIDATORS):
	python3 -m venv --clear $@ && $@/bin/python -m pip install -q kubernetes-validate==1.37.0 openapi-spec-validator==0.9.0 || { rm -rf $@; exit 1; }

# SECTIONS picks some of the tables; docs/benchmarks.md lists them. BENCHFLAGS takes flags such as -budget, -seeds,
# -only and -skip-peers.
bench: build $(GCOL) $(SOLVERS)
	go run ./sidecar/cmd/bench -python $(GCOL)/bin/python -solvers $(SOLVERS)/bin/python $(BENCHFLAGS) $(SECTIONS)
	$(if $(SECTIONS),,$(MAKE) bench-load)

# The time from a change to its repair under load. It is a fault test, run here without the race detector's cost.
bench-load:
	go test -count=1 -tags slow -run '^TestSlowLocalRepairsKeepUp' -v ./sidecar/e2e

$(SOLVERS):
	python3 -m venv $@.new && $@.new/bin/python -m pip install -q ortools==$(ORTOOLS_VERSION) pyjobshop==$(PYJOBSHOP_VERSION) pytoulbar2==$(TOULBAR2_VERSION) && mv $@.new $@

$(GCOL):
	python3 -m venv $@.new && $@.new/bin/python -m pip install -q gcol==$(GCOL_VERSION) && mv $@.new $@

lint: lint-api $(GOLANGCI)
	go vet -tags slow ./...
	go vet -tags noasm ./coloring/...
	GOARCH=arm64 go vet ./...
	$(GOLANGCI) run
	go mod tidy -diff

$(GOLANGCI):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

# The exported packages against those of each release.
lint-api: $(APIDIFF)
	.ci/compare-api $(APIDIFF)

$(APIDIFF):
	GOBIN=$(@D) go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
