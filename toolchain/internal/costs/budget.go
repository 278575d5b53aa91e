package costs

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/textfile"
)

const (
	budgetsVersion = 1
	maxBudgetsSize = 64 << 10
)

// Budget is one upper limit on a design's cost.
type Budget struct {
	Design, Name string
	Measure      string // bootstraps, depth or flops of the ten gates; cost or rounds of an encrypted cycle
	Limit        int
	Place        string // FILE:LINE
}

// LimitsCycle reports whether the budget is one for [Budget.CheckCycle], and not for [Budget.Check].
func (b Budget) LimitsCycle() bool { return b.Measure == "cost" || b.Measure == "rounds" }

// Check returns an error that names the design and the excess, if there is one.
func (b Budget) Check(cost synth.Cost) error {
	return b.compare(float64(map[string]int{"bootstraps": cost.Bootstraps, "depth": cost.Depth, "flops": cost.Flops}[b.Measure]))
}

// CheckCycle is Check for the measures of an encrypted cycle.
func (b Budget) CheckCycle(cycle *Cycle) error {
	return b.compare(map[string]float64{"cost": cycle.Cost, "rounds": float64(cycle.Rounds)}[b.Measure])
}

func (b Budget) compare(value float64) error {
	if value <= float64(b.Limit) {
		return nil
	}
	shortest := func(x float64) string { return strconv.FormatFloat(tenths(x), 'f', -1, 64) }
	return fmt.Errorf("%s: %s is %s over the budget %q: %s = %s, and the limit is %d",
		b.Place, printable(b.Design), shortest(value-float64(b.Limit)), b.Name, b.Measure, shortest(value), b.Limit)
}

// ReadBudgets reads a file of blocks like this one, and fails when it holds no limit:
//
//	budget "pearl" "paper" { bootstraps = 3808 }
func ReadBudgets(path string) ([]Budget, error) {
	text, err := textfile.Read(path, maxBudgetsSize)
	if err != nil {
		return nil, err
	}
	return parseBudgets(path, text)
}

func parseBudgets(path string, text []byte) ([]Budget, error) {
	file, diagnostics := hclsyntax.ParseConfig(text, path, hcl.InitialPos)
	if diagnostics.HasErrors() {
		return nil, firstError(path, diagnostics)
	}
	content, diagnostics := file.Body.Content(&hcl.BodySchema{
		Attributes: []hcl.AttributeSchema{{Name: "version"}},
		Blocks:     []hcl.BlockHeaderSchema{{Type: "budget", LabelNames: []string{"design", "name"}}},
	})
	if attribute := content.Attributes["version"]; attribute != nil {
		if version, err := wholeNumber(text, attribute); err != nil {
			return nil, err
		} else if version != budgetsVersion {
			return nil, fmt.Errorf("%s: this vsp reads budgets of version %d, not %d", place(attribute.Range), budgetsVersion, version)
		}
	}
	if diagnostics.HasErrors() {
		return nil, firstError(path, diagnostics)
	}
	var budgets []Budget
	for _, block := range content.Blocks {
		limits, err := readBlock(path, text, block)
		if err != nil {
			return nil, err
		}
		budgets = append(budgets, limits...)
	}
	if len(budgets) == 0 {
		return nil, fmt.Errorf(`%s: no budgets; write one as: budget "pearl" "mine" { bootstraps = 2400 }`, path)
	}
	return budgets, nil
}

func readBlock(path string, text []byte, block *hcl.Block) (budgets []Budget, err error) {
	measures := []hcl.AttributeSchema{{Name: "bootstraps"}, {Name: "depth"}, {Name: "flops"}, {Name: "cost"}, {Name: "rounds"}}
	content, diagnostics := block.Body.Content(&hcl.BodySchema{Attributes: measures})
	if diagnostics.HasErrors() {
		return nil, firstError(path, diagnostics)
	}
	for _, measure := range measures {
		if attribute := content.Attributes[measure.Name]; attribute != nil {
			limit, err := wholeNumber(text, attribute)
			if err != nil {
				return nil, err
			}
			budgets = append(budgets, Budget{block.Labels[0], block.Labels[1], measure.Name, limit, place(attribute.Range)})
		}
	}
	if len(budgets) == 0 {
		return nil, fmt.Errorf("%s: this budget limits nothing; give cost, rounds, bootstraps, depth or flops", place(block.DefRange))
	}
	return budgets, nil
}

// wholeNumber takes only digits: HCL would read 3.000, with its thousands point, as 3.
func wholeNumber(text []byte, attribute *hcl.Attribute) (int, error) {
	value, err := strconv.ParseUint(string(attribute.Expr.Range().SliceBytes(text)), 10, 31)
	if err != nil {
		return 0, fmt.Errorf("%s: %s must be a whole number in digits alone, from 0 to %d", place(attribute.Range), attribute.Name, 1<<31-1)
	}
	return int(value), nil
}

func place(where hcl.Range) string { return fmt.Sprintf("%s:%d", where.Filename, where.Start.Line) }

// firstError picks the fault that comes first in the file, since HCL lists some in no fixed order.
func firstError(path string, diagnostics hcl.Diagnostics) error {
	var first *hcl.Diagnostic
	for _, d := range diagnostics {
		if d.Subject != nil && (first == nil || d.Subject.Start.Byte < first.Subject.Start.Byte) {
			first = d
		}
	}
	if first == nil {
		return errors.New(path + ": " + diagnostics.Error())
	}
	return fmt.Errorf("%s: %s: %s", place(*first.Subject), strings.ToLower(first.Summary), strings.Join(strings.Fields(first.Detail), " "))
}
