package costs

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth"
)

const sampleBudgets = "version = 1\n# é\nbudget \"pearl\" \"paper\" {\n  bootstraps = 3808\n  depth = 70\n}\n"

func TestBudgetsReadAlikeHoweverTheyAreSaved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "budgets.hcl")
	utf16 := []byte{0xff, 0xfe}
	for _, r := range sampleBudgets {
		utf16 = append(utf16, byte(r), 0)
	}
	for _, text := range []string{sampleBudgets, "\ufeff" + strings.ReplaceAll(sampleBudgets, "\n", "\r\n"), string(utf16)} {
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
		budgets, err := ReadBudgets(path)
		require.NoError(t, err)
		require.Equal(t, []Budget{{"pearl", "paper", "bootstraps", 3808, path + ":4"}, {"pearl", "paper", "depth", 70, path + ":5"}}, budgets)
		require.NoError(t, budgets[0].Check(synth.Cost{Bootstraps: 3808}))
		require.ErrorContains(t, budgets[0].Check(synth.Cost{Bootstraps: 3810}), `pearl is 2 over the budget "paper"`)
	}
}

func TestFaultyBudgetsNameTheirLine(t *testing.T) {
	for text, message := range map[string]string{
		"":                                 "b.hcl: no budgets",
		"version = 2\nfuture {}":           "b.hcl:1: this vsp reads budgets of version 1, not 2",
		"\nbudget \"a\" \"b\" {}":          "b.hcl:2: this budget limits nothing",
		`budget "a" { depth = 1 }`:         "b.hcl:1: missing name for budget",
		`budget "a" "b" { bootstrap = 1 }`: `Did you mean "bootstraps"?`,
		`budget "a" "b" { depth = -1 }`:    "depth must be a whole number",
		`budget "a" "b" { depth = 1.5 }`:   "depth must be a whole number",
		`budget "a" "b" { flops = 3.000 }`: "flops must be a whole number",
		`budget "a" "b" { depth = 1e99 }`:  "depth must be a whole number",
		`budget "a" "b" { depth = "1" }`:   "depth must be a whole number",
		`budget "a" "b" {`:                 "b.hcl:1: unclosed",
	} {
		_, err := parseBudgets("b.hcl", []byte(text))
		require.ErrorContains(t, err, message)
	}
}

func FuzzBudgets(f *testing.F) {
	f.Add([]byte(sampleBudgets))
	f.Fuzz(func(t *testing.T, text []byte) {
		budgets, err := parseBudgets("b.hcl", text)
		require.Equal(t, err == nil, len(budgets) > 0)
	})
}

func TestThePapersTablesAddUp(t *testing.T) {
	for _, p := range Processors() {
		require.Equal(t, p.Bootstraps, 2*p.MUX+p.Others)
	}
	require.Equal(t, 3808, Appendix("pearl")[4].Bootstraps)
	require.Equal(t, 4414+64, Appendix("ruby")[4].Bootstraps)
}

func TestOnlyPricedCellsCountAsWritten(t *testing.T) {
	require.Equal(t, 7, AsWritten(map[string]int{"$_MUX_": 2, "$_NOT_": 9, "$_ORNOT_": 3, "$_DFF_P_": 4}).Bootstraps)
	require.Nil(t, AsWritten(map[string]int{"$_MUX_": 2, "$add": 1}))
}

func TestNamesStayTextInMarkdown(t *testing.T) {
	var text strings.Builder
	Table{{"a|b", "n"}, {printable("<i>\n")}}.WriteMarkdown(&text)
	require.Equal(t, "| a\\|b | n |\n|---|--:|\n| \"\\<i\\>\\\\n\" |  |\n", text.String())
}
