// Package syntax parses the tokens of a C file into a tree. It knows which names are types, and nothing more of their meaning.
package syntax

import (
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/preprocess"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/source"
)

// Token is a word of the source. One that is left out, such as the tag of an anonymous struct, has no Text.
type Token = preprocess.Token

// Node is a token or a part of the tree. Its place is that of its first token.
type Node interface{ Pos() source.Place }

// Expr is one of the types in the next group.
type Expr interface{ Node }

// The expressions.
type (
	// Name is an identifier.
	Name struct{ Token }
	// Literal is a number or a character constant.
	Literal struct{ Token }
	// String is one or more string literals in a row.
	String struct {
		source.Place
		Parts []Token
	}
	// Paren is (X).
	Paren struct {
		source.Place
		X Expr
	}
	// Unary is Op X.
	Unary struct {
		source.Place
		Op Token
		X  Expr
	}
	// Postfix is X++ or X--.
	Postfix struct {
		source.Place
		X  Expr
		Op Token
	}
	// Binary is X Op Y, for any operator but the comma and the assignments.
	Binary struct {
		source.Place
		X, Y Expr
		Op   Token
	}
	// Assignment is Target = Value, or Target += Value and the like.
	Assignment struct {
		source.Place
		Target, Value Expr
		Op            Token
	}
	// Sequence is expressions with commas between them.
	Sequence struct {
		source.Place
		Items []Expr
	}
	// Conditional is Test ? Then : Else. GNU C may leave Then out.
	Conditional struct {
		source.Place
		Test, Then, Else Expr
		Op               Token
	}
	// Cast is (Type)X.
	Cast struct {
		source.Place
		Type *TypeName
		X    Expr
	}
	// Measure is sizeof or _Alignof. X may be a *TypeName.
	Measure struct {
		source.Place
		Alignment bool
		X         Expr
	}
	// Index is X[Index].
	Index struct {
		source.Place
		X, Index Expr
		Op       Token
	}
	// Call is Callee(Args). A built-in function may have a *TypeName among them.
	Call struct {
		source.Place
		Callee Expr
		Args   []Expr
	}
	// Member is X.Name or X->Name.
	Member struct {
		source.Place
		X        Expr
		Op, Name Token
	}
	// CompoundLiteral is (Type){...}.
	CompoundLiteral struct {
		source.Place
		Type *TypeName
		Init *Initializer
	}
	// StatementExpr is GNU's ({...}).
	StatementExpr struct {
		source.Place
		Body *Block
	}
	// Generic is _Generic(Control, Cases).
	Generic struct {
		source.Place
		Control Expr
		Cases   []GenericCase
	}
)

// GenericCase has no Type if it is the default.
type GenericCase struct {
	Type  *TypeName
	Value Expr
}

// Statement is a *Declaration, a *StaticAssert, or one of the types in the next group.
type Statement interface{ Node }

// The statements.
type (
	// ExprStatement is X; or, without X, a lone semicolon.
	ExprStatement struct {
		source.Place
		X Expr
	}
	// Block is {Items}.
	Block struct {
		source.Place
		Items []Statement
		End   source.Place
	}
	// If may lack an Else.
	If struct {
		source.Place
		Test       Expr
		Then, Else Statement
	}
	// Switch is switch (Value) Body.
	Switch struct {
		source.Place
		Value Expr
		Body  Statement
	}
	// Loop is a for, a while or, with BodyFirst, a do. Any part but Body may be nil.
	Loop struct {
		source.Place
		Init, Body Statement
		Test, Step Expr
		BodyFirst  bool
	}
	// Labeled is a statement with one or more labels.
	Labeled struct {
		source.Place
		Labels []Label
		Body   Statement
	}
	// Jump is a break, a continue, a goto with its Label, or a return with its Value, if any.
	Jump struct {
		Token
		Label Token
		Value Expr
	}
)

// Label is a name, "default", or "case" with a value. A GNU range of values has a High.
type Label struct {
	Token
	Low, High Expr
}
