package front

import (
	"fmt"
	"slices"

	"modernc.org/cc/v4"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

// Linkage says how the units relate to code outside them.
type Linkage struct {
	// Defined and Needed are the global names that assembly files define and refer to.
	Defined, Needed []string
	// Open exports every external name and leaves out the start-up code, for linking later.
	Open bool
}

// Lower checks the units and translates them into one program. The library must come last.
// With small set, it prefers short code to fast code.
func Lower(units []*Unit, linkage Linkage, small bool) (*ssa.Program, error) {
	shared := &program{
		Program:   &ssa.Program{Helpers: map[string]*ssa.Symbol{}},
		linkage:   linkage,
		small:     small,
		externals: map[string]*external{},
		strings:   map[string]*ssa.Symbol{},
	}
	for _, name := range linkage.Needed {
		shared.external(name).sym.Exported = true
	}
	for _, unit := range units {
		l := &lowerer{program: shared, unit: unit, scope: newScope(nil), linked: map[string]*entity{}}
		if err := l.lowerUnit(); err != nil {
			return nil, err
		}
	}
	if !linkage.Open {
		shared.addStart()
	}
	return shared.Program, nil
}

// program is the state that all units share.
type program struct {
	*ssa.Program
	linkage   Linkage
	small     bool
	externals map[string]*external
	strings   map[string]*ssa.Symbol
}

// lowerer translates one unit. It reports a fault by panicking with an *Error.
type lowerer struct {
	*program
	unit      *Unit
	scope     *scope
	linked    map[string]*entity // names with linkage, whether in scope or not
	tentative []*entity
	described []*entity // those whose types the executable records
	at        node      // what is being translated, roughly
	depth     int

	fn     *ssa.Func // at file scope, a scratch function
	block  *ssa.Block
	static bool // within the initializer of a static object
	body
}

type node = cc.Node

func (l *lowerer) lowerUnit() (err error) {
	l.at = l.unit.ast.EOF
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *Error:
			err = cause
		default:
			err = l.errorf(l.at, "internal error in the C compiler: %v", cause)
		}
	}()
	for item := l.unit.ast.TranslationUnit; item != nil; item = item.TranslationUnit {
		l.fn = ssa.NewFunc(nil)
		l.block = l.fn.Blocks[0]
		switch n := item.ExternalDeclaration; n.Case {
		case cc.ExternalDeclarationFuncDef:
			l.functionDefinition(n.FunctionDefinition)
		case cc.ExternalDeclarationDecl:
			l.declaration(n.Declaration)
		case cc.ExternalDeclarationAsmStmt:
			l.fail(n, noAsm)
		}
	}
	l.finishTentative()
	l.describeSymbols()
	return nil
}

const noAsm = "inline assembly is not supported: put the code in a .s file"

func (l *lowerer) errorf(where node, format string, args ...any) *Error {
	at := where.Position()
	// A fault within a macro of the library is the fault of the line that uses it.
	if !l.unit.library && l.at != nil && (!at.IsValid() || at.Filename == "" || at.Filename[0] == '<') {
		at = l.at.Position()
	}
	return l.unit.files.errorAt(at, fmt.Sprintf(format, args...))
}

func (l *lowerer) fail(where node, format string, args ...any) {
	panic(l.errorf(where, format, args...))
}

// maxDepth bounds the recursion through expressions and statements.
const maxDepth = 10000

func (l *lowerer) descend() (ascend func()) {
	if l.depth++; l.depth > maxDepth {
		l.fail(l.at, "this is nested more than %d deep", maxDepth)
	}
	return func() { l.depth-- }
}

// addStart writes the start-up code as a function, so that main can be inlined into it.
func (p *program) addStart() {
	main := p.externals["main"]
	if main == nil || main.sym.Func == nil || slices.Contains(p.linkage.Defined, "_start") {
		if main != nil {
			main.sym.Exported = true
		}
		return
	}
	sym := p.NewSymbol("_start")
	f := ssa.NewFunc(sym)
	sym.Func, sym.Exported, f.Start = f, true, true
	stack := f.NewSlot(0)
	stack.Incoming = true
	b := f.Blocks[0]
	args := []*ssa.Value{f.Addr(main.sym, 0), b.Append(ssa.Load, ssa.Word, f.Local(stack, 0)), f.Local(stack, 2)}
	call := b.Append(ssa.Call, main.sym.Func.Params, args[:1+main.sym.Func.Params]...)
	b.Kind, b.Controls = ssa.Halt, []*ssa.Value{b.Append(ssa.Result, 0, call)}
}
