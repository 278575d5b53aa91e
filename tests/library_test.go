package tests

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// A module outside the checkout compiles, encrypts, submits and decrypts, and the commands read its files.
func TestAModuleOfOnesOwnUsesTheService(t *testing.T) {
	t.Parallel()
	needOracles(t, "bash")
	page := readText(t, "../docs/go.md")
	assert.Regexp(t, `^[0-9a-f]{16}\n$`, follow(t, installVSP(t), outsideModule(t, page), page))
}
