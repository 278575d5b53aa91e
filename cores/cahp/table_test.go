package cahp

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTableIsConsistent(t *testing.T) {
	owner := map[uint32]string{}
	for _, op := range table {
		mask, value := op.match()
		require.Less(t, mask, uint32(256), op.Mnemonic)
		assert.Equal(t, 2+int(value&1), op.Size(), op.Mnemonic)
		for first := range uint32(256) {
			if first&mask == value {
				assert.Empty(t, owner[first], "%s overlaps", op.Mnemonic)
				owner[first] = op.Mnemonic
			}
		}
		wired := map[int]bool{}
		for _, position := range op.Format.Imm.Wiring() {
			wired[position] = true
		}
		for i, letter := range op.Pattern {
			assert.Equal(t, letter == 'i', wired[len(op.Pattern)-1-i], op.Mnemonic)
		}
		for _, letter := range "abci" {
			assert.Equal(t, strings.ContainsRune(op.Pattern, letter), strings.ContainsRune(op.Format.Syntax, letter), op.Mnemonic)
		}
	}
}
