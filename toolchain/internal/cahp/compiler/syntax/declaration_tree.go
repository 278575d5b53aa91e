package syntax

import "github.com/vsp/vsp/toolchain/internal/cahp/compiler/source"

// Declaration declares variables, functions, types or members. With a Body, it defines its one function.
type Declaration struct {
	*Specifiers
	Declarators []*Declarator
	Body        *Block
}

// StaticAssert is _Static_assert(Test, Message).
type StaticAssert struct {
	source.Place
	Test    Expr
	Message string
}

// Qualifiers are those that have an effect.
type Qualifiers struct{ Const, Volatile bool }

// Specifiers are what the declarators of a declaration share.
type Specifiers struct {
	source.Place
	Qualifiers
	Storage    Token // typedef, extern, static, auto or register
	Inline     bool
	Attributes []Attribute

	// At most one of these gives the type.
	Words   []Token // such as unsigned long int
	Typedef Token
	Record  *Record
	Enum    *Enum
	Typeof  Expr // may be a *TypeName
	Auto    bool // __auto_type
}

// Attribute is one of GNU's or C23's, without the underscores that may surround its name.
// _Alignas and _Noreturn are read as the attributes aligned and noreturn.
type Attribute struct {
	source.Place
	Name string
	Args []Expr // only of aligned and section
}

// Record is a struct or a union. Its Members are each a *Declaration or a *StaticAssert.
type Record struct {
	source.Place
	Union      bool
	Tag        string
	Defined    bool
	Members    []Statement
	Attributes []Attribute
}

// Enum has no Constants where it is only mentioned.
type Enum struct {
	source.Place
	Tag        string
	Constants  []Enumerator
	Attributes []Attribute
}

// Enumerator may lack a Value.
type Enumerator struct {
	Token
	Value Expr
}

// Declarator gives a name, if it has one, a type that is derived from that of the specifiers.
type Declarator struct {
	source.Place // of the name, if there is one
	Name         string
	// Derivations apply in order: for *a[3] they are "pointer to", then "array of".
	Derivations []Derivation
	Attributes  []Attribute

	Width Expr // of a bit-field
	Init  *Initializer
}

// Derivation is a *Pointer, an *Array or a *Function.
type Derivation interface{ Node }

// The derivations.
type (
	// Pointer is a * and its qualifiers.
	Pointer struct {
		source.Place
		Qualifiers
	}
	// Array is [Length]. Only a parameter may have Qualifiers, or be [*].
	Array struct {
		source.Place
		Qualifiers
		Length Expr
		Star   bool
	}
	// Function is a list of parameters. An empty one is not Prototyped.
	Function struct {
		source.Place
		Params               []*TypeName
		Prototyped, Variadic bool

		scope map[string]bool // what the list declares, which a body sees too
	}
)

// TypeName is a type as a cast spells it, or a parameter, which may have a name.
type TypeName struct {
	*Specifiers
	Declarator *Declarator
}

// Initializer is a Value or, without one, Items in braces.
type Initializer struct {
	source.Place
	Designators []Designator // within another initializer
	Value       Expr
	Items       []*Initializer
}

// Designator is .Member, [First] or GNU's [First ... Last].
type Designator struct {
	source.Place
	Member      Token
	First, Last Expr
}
