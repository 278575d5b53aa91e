GO ?= go
PKGS ?= ./...

LINT_VERSION := v2.15.0
LINT := $(shell $(GO) env GOPATH)/bin/golangci-lint-$(LINT_VERSION)

.PHONY: diagrams bench kernels check-kernels build test test-long lint lint-all clean

build:
	CGO_ENABLED=0 $(GO) build -o bin/vsp ./toolchain/cmd/vsp

test:
	$(GO) test -timeout 30m $(PKGS)

test-long:
	$(GO) test -tags long -timeout 6h $(PKGS)

diagrams:
	$(GO) run ./toolchain/cmd/vsp dot ruby --view pipeline -o docs/ruby-pipeline.svg

bench:
	$(GO) run -C tests/peer . $(BENCH)

bench-service:
	$(GO) test -run NONE -bench . -benchtime 3x -timeout 1h ./toolchain/internal/service

bench-synth:
	$(GO) test -tags long -count 1 -v -timeout 6h -run AgainstABC -bench SynthesizeLarge -benchtime 1x ./synth

kernels:
	$(GO) generate ./tfhe/internal/kernel

# Fails unless the committed assembly is what the generator gives.
check-kernels: kernels
	git diff --exit-code --stat HEAD -- 'tfhe/internal/kernel/avx*'

lint: $(LINT)
	@test -z "$$(gofmt -l .)" || { echo "not formatted:"; gofmt -l .; exit 1; }
	$(LINT) run --allow-serial-runners $(PKGS)

# The generator and the peer benchmark are modules of their own.
lint-all: lint
	for module in $$(git ls-files '*/go.mod'); do (cd $$(dirname $$module) && $(LINT) run --allow-serial-runners) || exit 1; done

$(LINT):
	GOBIN=$@.d $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv $@.d/golangci-lint $@ && rmdir $@.d

clean:
	rm -rf bin dist
