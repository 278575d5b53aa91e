//go:build long

package tests

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/vsp/vsp/tfhe"
)

func TestIyokanCasesEncrypted(t *testing.T) {
	ran := checkIyokanEncrypted(t, tfhe.DefaultParameters(), func(c iyokanCase) bool { return c.input != "test10" })
	assert.Equal(t, 13, ran)
}
