package yosys

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryCellOfYosysIsReadOrHasItsOwnRefusal(t *testing.T) {
	text, err := os.ReadFile("testdata/cells.txt")
	require.NoError(t, err)
	_, list, _ := strings.Cut(string(text), "\n")
	lib := &library{}
	unknown := lib.lookUpType("$never_heard_of").refusal
	var refused []string
	for cell := range strings.FieldsSeq(list) {
		refusal := lib.lookUpType(cell).refusal
		assert.NotEqual(t, unknown, refusal, cell)
		if refusal != "" {
			refused = append(refused, cell)
		}
	}
	assert.ElementsMatch(t, strings.Fields("$allconst $allseq $anyconst $anyinit $anyseq $connect $equiv $fsm $future_ff "+
		"$get_tag $initstate $original_tag"), refused)
}

func TestMaccV2AddsProductsAndAddends(t *testing.T) {
	// a*b, unsigned, less the signed product of their two low bits, plus c signed, less c's top bit.
	widths := func(first, second int) string { return fmt.Sprintf("'%016b%016b", second, first) }
	n := mustRead(t, topJSON("input a 2-4; input b 5-7; input c 8-10; output y 11-18;"+
		"$macc_v2 A=2-4,2,3 B=5-7,5,6 C=8-10,10 Y=11-18 NPRODUCTS:2 NADDENDS:2 A_SIGNED:2 B_SIGNED:2 C_SIGNED:1 "+
		"PRODUCT_NEGATED:2 ADDEND_NEGATED:2 A_WIDTHS:"+widths(3, 2)+" B_WIDTHS:"+widths(3, 2)+" C_WIDTHS:"+widths(3, 1)))
	signed := func(value uint64, width int) uint64 { return uint64(int64(value<<(64-width)) >> (64 - width)) }
	for all := range uint64(512) {
		a, b, c := all&7, all>>3&7, all>>6
		want := a*b - signed(a, 2)*signed(b, 2) + signed(c, 3) - c>>2
		require.Equal(t, []uint64{want & 255}, runCycles(n, []uint64{a, b, c}))
	}
}
